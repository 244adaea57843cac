import type { Grouping, NumericArray } from '../../binding';
import type { Tensor } from '../input/tensor';
import { addon } from '../runtime/addon';

export type GroupIds = ArrayLike<number>;

export const ROOT: GroupIds = [0];

/** Listing keys takes memory for each, so a batch with more distinct ones is taken in pieces. */
export const MOST_KEYS = 2 ** 20;

export class TooManyKeys extends Error {}

/** A batch's rows, in parts that have the same keys so far. Parts are in order of arrival. */
export class Partition {
  #finer: Map<Tensor, Partition> | undefined;

  private constructor(
    readonly keys: readonly NumericArray[],
    readonly firstRows: ArrayLike<number>,
    readonly sizes: ArrayLike<number>,
    /** For each part, the part that it lies in without the last key. */
    readonly parents: ArrayLike<number>,
  ) {}

  static whole(rows: number): Partition {
    return new Partition([], ROOT, [rows], ROOT);
  }

  /** Splits the parts by one more key for each row. All who ask with the same keys share the work. */
  splitBy(column: Tensor): Partition {
    this.#finer ??= new Map();
    let finer = this.#finer.get(column);
    if (!finer) {
      const keys = [...this.keys, column.data];
      const found = addon.distinctKeys(keys, MOST_KEYS);
      if (!found) throw new TooManyKeys();
      const count = found.length / 3;
      const field = (nth: number): Float64Array => found.subarray(nth * count, (nth + 1) * count);
      finer = new Partition(keys, field(0), field(1), field(2));
      this.#finer.set(column, finer);
    }
    return finer;
  }
}

/** The groups that a batch reaches, numbered from 0 for a reduction. */
export interface Reached {
  /** The state's id of each, rising. */
  readonly ids: GroupIds;
  /** Undefined if there is only one. */
  readonly grouping: Grouping | undefined;
}

function isRising(ids: GroupIds): boolean {
  for (let i = 1; i < ids.length; i++) {
    if (ids[i] <= ids[i - 1]) return false;
  }
  return true;
}

function rankOf(id: number, sorted: GroupIds): number {
  let low = 0;
  for (let size = sorted.length; size > 1; size -= size >> 1) {
    if (sorted[low + (size >> 1)] <= id) low += size >> 1;
  }
  return low;
}

function distinctOf(ids: GroupIds): Int32Array {
  const sorted = new Int32Array(ids).sort();
  let count = 1;
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  }
  return sorted.subarray(0, count);
}

/** Where a batch's rows go in one state: the part i goes to the group `ids[i]`. */
export class Groups {
  #reached: Reached | undefined;

  constructor(
    readonly partition: Partition,
    readonly ids: GroupIds,
  ) {}

  get reached(): Reached {
    this.#reached ??= this.#renumber();
    return this.#reached;
  }

  #renumber(): Reached {
    const given = this.ids;
    const ids = isRising(given) ? given : distinctOf(given);
    if (ids.length === 1) return { ids, grouping: undefined };
    const ranks = new Int32Array(given.length);
    for (let i = 0; i < ranks.length; i++) ranks[i] = ids === given ? i : rankOf(given[i], ids);
    const { keys, firstRows } = this.partition;
    return {
      ids,
      grouping: { keys, firstRows: firstRows as Float64Array, ids: ranks, count: ids.length },
    };
  }
}
