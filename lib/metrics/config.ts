import { isFloat64Array, isMap } from 'node:util/types';
import { mapFields } from '../base/fields';
import { withJsonOf } from '../base/json';
import {
  badOption,
  isPlainObject,
  oneOf,
  optional,
  type Parser,
  type Schema,
  text,
  withDefault,
} from '../base/options';
import { copyOfArray, isTypedArray } from '../base/typed-arrays';

/** Keras's configs also hold these, such as `'int'` for an IoU. They stand for `'float64'`. */
const KERAS_DTYPES = [
  'float',
  'float16',
  'bfloat16',
  'mixed_float16',
  'mixed_bfloat16',
  'int',
  'int8',
  'int16',
  'int32',
  'int64',
  'uint8',
  'uint16',
  'uint32',
  'uint64',
  'bool',
] as const;

/** The options that every metric takes. */
export interface MetricOptions {
  /** Defaults to the class name in snake case. */
  name?: string | null;
  /** `'float32'` rounds the result, and no other name does. The state is always float64. */
  dtype?: 'float64' | 'float32' | (typeof KERAS_DTYPES)[number] | null;
}

/** The options that every built-in metric takes. */
export interface BuiltInOptions extends MetricOptions {
  /** `'skip'` leaves invalid values out and counts them in `skipped`. Defaults to `'throw'`. */
  onInvalid?: 'throw' | 'skip' | null;
  /**
   * What stands for a value that does not exist, as with no data, 0/0 or an AUC of one class.
   * Defaults to `'zero'`, as in Keras. With `'nan'`, an average leaves such values out.
   */
  onUndefined?: 'zero' | 'nan' | null;
}

/** Every option of a metric, as JSON can hold it. An option that is not set is null. */
export interface MetricConfig {
  name: string;
  dtype: 'float64' | 'float32';
  [option: string]: unknown;
}

const precision = withDefault(oneOf('float64', 'float32'), 'float64');

const dtype: Parser<MetricConfig['dtype']> = (value, name) =>
  KERAS_DTYPES.some((each) => each === value) ? 'float64' : precision(value, name);

export const METRIC_SCHEMA = {
  name: optional(text),
  dtype,
} satisfies Schema<MetricOptions>;

export const BUILT_IN_SCHEMA = {
  ...METRIC_SCHEMA,
  onInvalid: withDefault(oneOf('throw', 'skip'), 'throw'),
  onUndefined: withDefault(oneOf('zero', 'nan'), 'zero'),
} satisfies Schema<BuiltInOptions>;

export const skipsInvalid = (options: BuiltInOptions): boolean => options.onInvalid === 'skip';

/** The value of a metric where it has none. */
export const undefinedAs = (options: BuiltInOptions): number =>
  options.onUndefined === 'nan' ? NaN : 0;

function defaultName(className: string): string {
  return className
    .replace('IoU', 'Iou')
    .replace('FBeta', 'Fbeta')
    .replace('LogCoshError', 'Logcosh')
    .replace(/(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_')
    .toLowerCase();
}

/** Checks the two options that all metrics have, and keeps the others as they are. */
export function readConfig(className: string, options: unknown = {}): MetricConfig {
  if (!isPlainObject(options))
    throw badOption(`the options of ${className}`, 'a plain object', options);
  return {
    ...options,
    name: METRIC_SCHEMA.name(options.name, 'name') ?? defaultName(className),
    dtype: METRIC_SCHEMA.dtype(options.dtype, 'dtype'),
  };
}

/** A deep copy of plain data, with every number passed through `map`. */
export function mapNumbers<T>(value: T, map: (number: number) => number): T {
  if (typeof value === 'number') return map(value) as T;
  if (typeof value !== 'object' || value === null) return value;
  const inner = <Item>(item: Item): Item => mapNumbers(item, map);
  const innerEntry = <Key>([key, item]: [Key, unknown]): [Key, unknown] => [key, inner(item)];
  if (Array.isArray(value)) return value.map(inner) as T;
  if (isTypedArray(value))
    return (isFloat64Array(value) ? value.map(map) : copyOfArray(value)) as T;
  if (isMap(value)) return withJsonOf(value, new Map([...value].map(innerEntry))) as T;
  if (!isPlainObject(value)) return value;
  const copy = mapFields(value, inner);
  // An estimate keeps what `check` needs under a symbol.
  for (const key of Object.getOwnPropertySymbols(value))
    Object.defineProperty(copy, key, { value: Reflect.get(value, key) });
  return withJsonOf(value, copy) as T;
}

export const copyOf = <T>(value: T): T => mapNumbers(value, (number) => number);
