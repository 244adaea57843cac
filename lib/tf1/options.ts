import { LIMITS } from '../base/limits';
import {
  badOption,
  checked,
  integerFrom,
  oneOf,
  optional,
  type Parsed,
  type Parser,
  readOptions,
  type Schema,
  text,
  withDefault,
} from '../base/options';
import type { Input } from '../input/read';

/** Data, which is read again at each update, or a function that gives the current batch. */
export type Feed<T = Input> = T | (() => T);

export interface NameOption {
  /** Accepted, and changes nothing. */
  name?: string | null;
}

export interface WeightsOption {
  /** A scalar, or lined up with the leading axes of the data. Weight 0 masks a value. */
  weights?: Feed<Input | null | undefined>;
}

export interface CollectionOptions extends NameOption {
  /** Names of collections to which the value function is added. */
  metrics_collections?: readonly string[] | null;
  /** Names of collections to which the update function is added. */
  updates_collections?: readonly string[] | null;
}

export interface StreamingOptions extends WeightsOption, CollectionOptions {}

export interface GridOptions extends StreamingOptions {
  /** Defaults to 200. */
  num_thresholds?: number;
}

export interface CurveOption {
  /** Defaults to `'ROC'`. */
  curve?: 'ROC' | 'PR';
}

/** For an option that is checked when it is read, or that changes nothing. */
export const anything: Parser<unknown> = (value) => value;

const names = withDefault(
  checked<readonly string[]>(
    'an array of names',
    (value) => Array.isArray(value) && Array.from(value).every((name) => typeof name === 'string'),
  ),
  [],
);

export const NAME = { name: optional(text) };
export const COLLECTIONS = { ...NAME, metrics_collections: names, updates_collections: names };
export const STREAMING = { ...COLLECTIONS, weights: anything } satisfies Schema<StreamingOptions>;
export const GRID = {
  ...STREAMING,
  num_thresholds: withDefault(integerFrom(1, LIMITS.thresholds), 200),
} satisfies Schema<GridOptions>;
export const CURVE = { curve: withDefault(oneOf('ROC', 'PR'), 'ROC') };

export function read<S extends Record<string, Parser<unknown>>>(
  options: unknown,
  schema: S,
): Parsed<S> {
  // A null here is Python's `weights=None`, and whatever follows it would go unread.
  if (options === null) throw badOption('the options of this function', 'a plain object', options);
  return readOptions('this function', options, schema);
}
