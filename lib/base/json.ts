import { isTypedArray } from './typed-arrays';

/** The method is not enumerable, so the value stays deeply equal to one without it. */
export function withJson<T extends object>(value: T, toJSON: (this: T) => unknown): T {
  return Object.defineProperty(value, 'toJSON', {
    value: toJSON,
    writable: true,
    configurable: true,
  });
}

/** Makes a copy write as its original does. */
export function withJsonOf<T extends object>(original: object, copy: T): T {
  const own = Object.getOwnPropertyDescriptor(original, 'toJSON');
  return own ? Object.defineProperty(copy, 'toJSON', own) : copy;
}

const spellInfinity = (value: unknown): unknown =>
  value === Infinity || value === -Infinity ? String(value) : value;

function columnsToJson(this: object): object {
  return Object.fromEntries(
    Object.entries(this).map(([name, field]) => [
      name,
      isTypedArray(field)
        ? Array.from<unknown, unknown>(field, spellInfinity)
        : spellInfinity(field),
    ]),
  );
}

/** Left alone, JSON would write a typed array as an object, and either infinity as null. */
export const withJsonLists = <T extends object>(columns: T): T => withJson(columns, columnsToJson);
