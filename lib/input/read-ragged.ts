// Labels and predictions for the metrics whose rows may differ in length.

import type { NumericArray } from '../../binding';
import { LIMITS } from '../base/limits';
import { isList } from '../base/typed-arrays';
import { isArrowVector } from './arrow';
import { ArrowLists, holdsLists } from './arrow-lists';
import { isNullIn } from './nested';
import { Ragged } from './ragged';
import { readOffsetView, readRows } from './ragged-lists';
import { type Labels, readLabels, type Scalar } from './read';
import { sizeOf } from './shape';
import { type Column, Tensor } from './tensor';

/** Rows end to end. Row `i` is `data` from `offsets[i]` up to `offsets[i + 1]`. */
export interface RaggedView<T> {
  readonly data: NumericArray | readonly (T | null | undefined)[];
  /** One more than there are rows: from 0, never falling, to the length of `data`. */
  readonly offsets: NumericArray | readonly number[];
  /** `'float16'` or `'bfloat16'` if `data` is a Uint16Array of those. */
  readonly dtype?: unknown;
}

export type ItemId = string | number | bigint;

/** What is relevant to one query: ids, or the grade of each id. */
export type Judgments =
  | NumericArray
  | readonly (ItemId | null | undefined)[]
  | ReadonlySet<ItemId>
  | ReadonlyMap<ItemId, Scalar>
  | Readonly<Record<string, Scalar | undefined>>;

/** A row for each query, of any length: scores or grades, or with `fromSortedIds` ids. */
export type Queries = Labels | RaggedView<Scalar | string>;

/** As `Queries`, or with `fromSortedIds` the judgments of each query. */
export type QueryLabels = Queries | readonly (Judgments | null | undefined)[];

/** Whether rows of these lengths fill a table, in which a null stands for a whole row of them. */
function areEven(lengths: Iterable<number | null>): boolean {
  let width: number | undefined;
  let nulls = 0;
  for (const length of lengths) {
    if (length === null) nulls++;
    else width ??= length;
    if (length !== null && !(length === width && length > 0)) return false;
  }
  return width !== undefined && (nulls + 1) * width <= LIMITS.rowLength;
}

function* lengthsOf(rows: readonly unknown[]): Generator<number | null> {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    yield isList(row) ? row.length : isNullIn(rows, i) ? null : NaN;
  }
}

function holdsRows(list: readonly unknown[]): boolean {
  let first = 0;
  while (isNullIn(list, first)) first++;
  return list.length > 0 && (first === list.length || typeof list[first] === 'object');
}

/**
 * As `readLabels`, but rows that fill no table give a `Ragged` or a column of them. Those that do
 * are read by `readLabels`, so that any other metric in a set can take them too.
 */
export function readRagged(value: unknown, name: string, otherSide: unknown): Column {
  const readEvenly = (): Column => readLabels(value, name, otherSide);
  const more = { readEvenly: () => readEvenly().whole() };
  if (Array.isArray(value)) {
    if (holdsRows(value) && !areEven(lengthsOf(value))) return readRows(value, name, more);
  } else if (typeof value === 'object' && value !== null) {
    if (isArrowVector(value) && holdsLists(value.type)) {
      const lists = new ArrowLists(value, name, more);
      if (!areEven(lists.lengths())) return lists;
    } else if ('offsets' in value && 'data' in value) {
      return readOffsetView(value, name, more);
    }
  }
  const column = readEvenly();
  // Rows with no items are still rows.
  if (column.shape.length < 2 || column.shape.at(-1) !== 0) return column;
  const shape = column.shape.slice(0, -1);
  const offsets = new Float64Array(sizeOf(shape) + 1);
  return new Ragged(new Tensor(name, new Float64Array(0), [0]), { shape, offsets });
}
