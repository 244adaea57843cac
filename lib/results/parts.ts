import type { AnySliceName } from '../compose/slice-index';
import type { Place } from '../engine/state';
import type { AnyMetric } from '../metrics/metric';

/** The key of a slice in a record. What JSON cannot hold is text. */
export type SliceLabel = Exclude<AnySliceName, symbol | bigint>;

/** The share of a wrapper's result that one metric inside it gave, and what the wrapper adds. */
export interface ResultPart {
  readonly metric: AnyMetric;
  readonly result: unknown;
  /** A state of `metric` that holds the rows behind `result`. It gives row counts and classes. */
  readonly place: Place;
  /** Joins the path that names the records. */
  readonly member?: string;
  readonly slice?: { readonly by: string | null; readonly label: SliceLabel };
  /** If present, replaces the count of the wrappers around it. See `CountedRecord`. */
  readonly rows?: number | undefined;
  /**
   * For a wrapper that has replaced the numbers in `result` with estimates: the fields that an
   * estimate gives its record, and undefined for anything else. It holds for all parts within.
   */
  readonly fieldsOf?: (item: unknown) => object | undefined;
}
