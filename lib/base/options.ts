import { refusal, show, ValueError } from './errors';
import { checkLimit, LIMITS } from './limits';
import { suggestion } from './suggestions';

/** Checks one option and gives its value. `name` is for the error. */
export type Parser<T> = (value: unknown, name: string) => T;

/** A parser for every key of an options interface. */
export type Schema<Options> = { readonly [Key in keyof Options]-?: Parser<unknown> };

export type Parsed<S> = { readonly [Key in keyof S]: S[Key] extends Parser<infer T> ? T : never };

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not `=== Object.prototype`, as test runners and vm contexts have their own.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function badOption(
  name: string,
  expected: string,
  value: unknown,
  advice?: string,
): ValueError {
  return refusal('ERR_OPTION', name, expected, show(value), advice);
}

function unknownOption(owner: string, key: string, known: string[]): ValueError {
  const meant = suggestion(key, known);
  const advice = meant ? `Did you mean ${meant}?` : `Its options are ${known.join(', ')}.`;
  return new ValueError('ERR_OPTION', `Unknown option ${show(key)} of ${owner}. ${advice}`);
}

export function readOptions<S extends Record<string, Parser<unknown>>>(
  owner: string,
  given: unknown,
  schema: S,
): Parsed<S> {
  const options = given ?? {};
  if (!isPlainObject(options)) throw badOption(`the options of ${owner}`, 'a plain object', given);
  for (const key of Object.keys(options)) {
    if (!Object.hasOwn(schema, key)) throw unknownOption(owner, key, Object.keys(schema));
  }
  const parsed: Record<string, unknown> = {};
  for (const key in schema) parsed[key] = schema[key](options[key], key);
  return parsed as Parsed<S>;
}

export function checked<T>(expected: string, test: (value: unknown) => boolean): Parser<T> {
  return (value, name) => {
    if (!test(value)) throw badOption(name, expected, value);
    return value as T;
  };
}

/** Null means the same as a missing option, since that is how JSON holds one. */
export function withDefault<T>(parser: Parser<T>, fallback: NoInfer<T>): Parser<T> {
  return (value, name) => (value === undefined || value === null ? fallback : parser(value, name));
}

export const optional = <T>(parser: Parser<T>): Parser<T | null> =>
  withDefault<T | null>(parser, null);

export const text = checked<string>('a string', (value) => typeof value === 'string');
export const boolean = checked<boolean>('true or false', (value) => typeof value === 'boolean');
export const flag = withDefault(boolean, false);
export const finite = checked<number>('a finite number', Number.isFinite);
export const integer = checked<number>('an integer', Number.isSafeInteger);

export const callable = <F>(): Parser<F> =>
  checked<F>('a function', (value) => typeof value === 'function');

export function numberWhere(expected: string, test: (value: number) => boolean): Parser<number> {
  return checked(expected, (value) => Number.isFinite(value) && test(value as number));
}

export const proportion = numberWhere('a number from 0 to 1', (value) => value >= 0 && value <= 1);
export const positiveProportion = numberWhere(
  'a number above 0 and at most 1',
  (value) => value > 0 && value <= 1,
);
export const confidence = numberWhere(
  'a number above 0 and below 1',
  (value) => value > 0 && value < 1,
);
export const positive = numberWhere('a number above 0', (value) => value > 0);
export const nonNegative = numberWhere('a finite number of at least 0', (value) => value >= 0);

export function integerFrom(
  least: number,
  limit: number = Number.MAX_SAFE_INTEGER,
): Parser<number> {
  const parse = numberWhere(
    `an integer of at least ${least}`,
    (value) => Number.isInteger(value) && value >= least,
  );
  return (value, name) => {
    const parsed = parse(value, name);
    checkLimit(name, parsed, limit);
    return parsed;
  };
}

export function oneOf<const T extends string>(...choices: T[]): Parser<T> {
  return checked(`one of ${choices.map(show).join(', ')}`, (value) => choices.includes(value as T));
}

/** Takes an array or a typed array that is not empty, and gives a copy. */
export function listOf<T>(parser: Parser<T>, limit: number): Parser<T[]> {
  return (value, name) => {
    const list =
      Array.isArray(value) || ArrayBuffer.isView(value) ? (value as ArrayLike<unknown>) : [];
    if (!(list.length > 0)) throw badOption(name, 'a list that is not empty', value);
    checkLimit(`the length of ${name}`, list.length, limit);
    return Array.from(list, (item, i) => parser(item, `${name}[${i}]`));
  };
}

export function oneOrListOf<T>(parser: Parser<T>, limit: number): Parser<T | T[]> {
  const list = listOf(parser, limit);
  return (value, name) => (typeof value === 'object' ? list : parser)(value, name);
}

export const axis = withDefault(
  numberWhere(
    `an integer from -${LIMITS.rank} to ${LIMITS.rank - 1}`,
    (value) => Number.isInteger(value) && value >= -LIMITS.rank && value < LIMITS.rank,
  ),
  -1,
);

export const abortSignal = optional(
  checked<AbortSignal>(
    'an AbortSignal',
    (value) => typeof (value as AbortSignal).throwIfAborted === 'function',
  ),
);
