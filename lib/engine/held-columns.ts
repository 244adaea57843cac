import { addon } from '../runtime/addon';
import { FEW, type HeldColumn } from './held-column';

// In bytes: `HeldRows` and `HeldColumn` in native/addon/held_rows.cc.
const HEADER = 16;
const COLUMN = 32;

const LINE = 64;
const toLines = (bytes: number): number => Math.ceil(bytes / LINE) * LINE;

const bytesOf = ({ width, isSingle }: HeldColumn, rows: number): number =>
  toLines(rows * width * (isSingle ? 4 : 8));

const NO_MEMORY = new ArrayBuffer(0);
const NO_HEADER = new Uint32Array(NO_MEMORY);

/**
 * The columns of numbers of a `SmallBatchBuffer`. They lie in one ArrayBuffer, after a header that
 * describes them, so that the addon checks them all for the price of one argument.
 */
export class HeldColumns {
  /** The values in a row of the widest. */
  readonly width: number;
  readonly #hasNames: boolean;
  #memory: ArrayBuffer;
  #header = NO_HEADER;
  #room = 0;

  /** It takes over the memory of `before`, which holds no rows. */
  constructor(
    readonly list: readonly HeldColumn[],
    before?: HeldColumns,
  ) {
    this.width = list.reduce((most, { width }) => Math.max(most, width), 1);
    this.#hasNames = list.some(({ named }) => named.length > 0);
    this.#memory = before ? before.#memory : NO_MEMORY;
  }

  /** Makes room for so many rows, and for more to come up to `most`. */
  reserve(rows: number, most: number): void {
    if (rows > this.#room) this.#layOut(Math.min(most, 4 * rows + 4));
  }

  #layOut(room: number): void {
    const { list } = this;
    let offset = toLines(HEADER + COLUMN * list.length);
    const size = list.reduce((sum, column) => sum + bytesOf(column, room), offset);
    if (this.#room > 0 || size > this.#memory.byteLength) this.#memory = new ArrayBuffer(size);
    this.#room = room;
    this.#header = new Uint32Array(this.#memory, 0, offset / 4);
    this.#header[2] = list.length;
    for (const [nth, column] of list.entries()) {
      const { width, isSingle, isWhole, low, high, values } = column;
      const at = HEADER + COLUMN * nth;
      this.#header.set([offset, width, +isSingle, +isWhole], at / 4);
      new Float64Array(this.#memory, at + 16, 2).set([low, high]);
      const Values = isSingle ? Float32Array : Float64Array;
      column.values = new Values(this.#memory, offset, room * width);
      column.values.set(values);
      offset += bytesOf(column, room);
    }
  }

  /** Whether the rows that have been written there have only values that are allowed. */
  allowRows(first: number, end: number): boolean {
    const { list } = this;
    if (this.#hasNames && !list.every((column) => column.knowsNames(first, end))) return false;
    if ((end - first) * this.width <= FEW) {
      for (let i = 0; i < list.length; i++) if (!list[i].allowsRows(first, end)) return false;
      return true;
    }
    this.#header[0] = first;
    this.#header[1] = end;
    return addon.allowsRows(this.#memory);
  }
}
