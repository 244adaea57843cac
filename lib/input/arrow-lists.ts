// An Arrow vector of lists whose lengths differ.
import { refusal } from '../base/errors';
import { addon } from '../runtime/addon';
import { ArrowColumn, type ArrowVector } from './arrow';
import { findRow } from './arrow-rows';
import { type ArrowType, type Chunk, isListType, startOf, TYPE } from './arrow-types';
import { bisect, type Lists, Ragged } from './ragged';
import type { Shape } from './shape';
import { type Column, detached, Tensor } from './tensor';

/** What stands for the items of a list that is null. */
const NULL_ITEM = { type: { typeId: TYPE.null }, length: 1 };

/** Whether it is of lists of single values, which may differ in length. */
export const holdsLists = ({ typeId, valueType }: ArrowType): boolean =>
  (typeId === TYPE.list || typeId === TYPE.largeList) && !isListType(valueType as ArrowType);

export class ArrowLists implements Column {
  readonly shape: Shape;
  readonly itemCount: number = 0;
  readonly #chunks: readonly Chunk[];
  /** The first row of each chunk, and the end of the last. */
  readonly #starts = [0];

  constructor(
    private readonly vector: ArrowVector,
    readonly name: string,
    private readonly more: Partial<Lists>,
  ) {
    this.shape = [vector.length];
    this.#chunks = (vector.data as readonly Chunk[]).filter((chunk) => chunk.length > 0);
    for (const [i, chunk] of this.#chunks.entries()) {
      this.#starts.push(this.#starts[i] + chunk.length);
      this.itemCount += startOf(chunk, chunk.length) - startOf(chunk, 0);
    }
  }

  /** The length of each list, or null for a null, for as long as it is asked for. */
  *lengths(): Generator<number | null> {
    for (const chunk of this.#chunks) {
      for (let row = 0; row < chunk.length; row++) {
        const isNull = findRow(chunk, row, row + 1, true) === row;
        yield isNull ? null : startOf(chunk, row + 1) - startOf(chunk, row);
      }
    }
  }

  #chunkOf(row: number): number {
    return bisect(0, this.#chunks.length - 1, (each) => this.#starts[each + 1] > row);
  }

  chunkEnd(row: number, mostItems = Infinity): number {
    const nth = this.#chunkOf(row);
    const [chunk, first] = [this.#chunks[nth], this.#starts[nth]];
    const limit = startOf(chunk, row - first) + mostItems;
    return first + bisect(row - first + 1, chunk.length, (end) => startOf(chunk, end + 1) > limit);
  }

  /** Any range. One that lies in one chunk and has no nulls is read in place. */
  rows(begin: number, end: number): Ragged {
    const offsets = new Float64Array(end - begin + 1);
    const parts: object[] = [];
    for (let row = begin; row < end; ) {
      const nth = this.#chunkOf(row);
      const [chunk, first] = [this.#chunks[nth], this.#starts[nth]];
      const from = row - first;
      const to = findRow(chunk, from, Math.min(chunk.length, end - first), true);
      const at = row - begin;
      if (to === from) {
        offsets[at + 1] = offsets[at] + 1;
        parts.push(NULL_ITEM);
      } else {
        parts.push(this.#itemsOf(chunk, from, to, offsets.subarray(at, at + to - from + 1)));
      }
      row += Math.max(1, to - from);
    }
    const { name, vector } = this;
    const type = (vector.type as ArrowType).valueType as ArrowType;
    const flat = { type, data: parts, length: offsets[end - begin] };
    const { data, dictionary, storage } = new ArrowColumn(flat, name).whole();
    const items = new Tensor(name, data, [flat.length], undefined, dictionary, storage);
    return new Ragged(items, { ...this.more, shape: [end - begin], offsets, firstRow: begin });
  }

  /** Also writes the lists' offsets, on from the first. */
  #itemsOf(chunk: Chunk, begin: number, end: number, offsets: Float64Array): Chunk {
    if (chunk.valueOffsets.length <= end) throw detached(this.name);
    const [items] = chunk.children;
    const [first, last] = [startOf(chunk, begin), startOf(chunk, end)];
    const rises = addon.copyOffsets(chunk.valueOffsets.subarray(begin, end + 1), offsets) < 0;
    if (!rises || first < 0 || last > items.length) {
      const expected = 'Arrow lists whose offsets rise within their items';
      throw refusal('ERR_SHAPE', this.name, expected, 'others');
    }
    return items.slice(first, last - first);
  }

  whole(): Ragged {
    return this.rows(0, this.shape[0]);
  }
}
