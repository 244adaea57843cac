import type { HalfFormat, NumericArray } from '../../binding';
import { refusal, show, showPath, showShape, ValueError } from '../base/errors';
import { arrayTypeOf } from '../base/typed-arrays';
import { addon } from '../runtime/addon';
import { valuesOfHalves, widenHalves } from './halves';
import { isNullAt, nullWriter } from './nulls';
import { type Shape, type Shaped, sizeOf, unravel } from './shape';
import { forEachPosition, gather, reachOf, type Strides } from './strides';

/** What the codes of a column stand for. Entries may repeat, be null or go unused. */
export interface Dictionary {
  readonly length: number;
  get(code: number): unknown;
}

/** One argument of an update, which may lie in several chunks. */
export interface Column {
  /** The argument's name, for errors. */
  readonly name: string;
  readonly shape: Shape;
  /** For ragged rows, whose shape leaves the items out. */
  readonly itemCount?: number;
  /** The end of the chunk that holds `row`. Ragged rows end sooner, at about `mostItems`. */
  chunkEnd(row: number, mostItems?: number): number;
  /** A range of the first axis, within one chunk. */
  rows(begin: number, end: number): Tensor;
  /** All of it, copied together if need be. */
  whole(): Tensor;
}

/** Where a tensor lies in the argument that the caller passed. */
export interface Origin {
  readonly shape: Shape;
  readonly firstRow: number;
  /** The caller's row for each, if they have been reordered. */
  readonly order?: Uint32Array | undefined;
}

/** How to read data that is not ordinary numbers in row-major order. */
export interface Storage {
  /** None is negative, and the first element is `data[0]`. Undefined for row-major order. */
  readonly strides?: Strides | undefined;
  readonly format?: HalfFormat | undefined;
}

export const NUMERIC = 'a number, a boolean or a bigint';

/**
 * A view of the caller's memory, or of a converted copy. Unless it `isPlain`, `data` does not hold
 * the values as they are. With `storage`, they are strided or 16-bit floats. With a `dictionary`,
 * `data` holds row-major codes: of keys, of strings, or of integers that no one typed array can hold.
 *
 * A position is an index into `data`.
 */
export class Tensor implements Column, Shaped {
  // Declared, not defined, so that the constructor sets each field once.
  declare readonly name: string;
  declare readonly data: NumericArray;
  declare readonly shape: Shape;
  declare readonly origin: Origin | undefined;
  declare readonly dictionary: Dictionary | undefined;
  declare readonly storage: Storage | undefined;

  constructor(
    name: string,
    data: NumericArray,
    shape: Shape,
    origin?: Origin,
    dictionary?: Dictionary,
    storage?: Storage,
  ) {
    this.name = name;
    this.data = data;
    this.shape = shape;
    this.origin = origin;
    this.dictionary = dictionary;
    this.storage = storage;
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /** Whether `data` is the values themselves, in row-major order. */
  get isPlain(): boolean {
    return this.storage === undefined && this.dictionary === undefined;
  }

  /** The same argument with other row-major data. */
  withData(data: NumericArray, dictionary?: Dictionary): Tensor {
    return new Tensor(this.name, data, this.shape, this.origin, dictionary);
  }

  /** Without `storage`, so that rows can be moved. Codes stay codes. Copies only if it must. */
  rowMajor(): Tensor {
    if (!this.storage) return this;
    const { strides, format } = this.storage;
    const data = strides ? gather(this.data, this.shape, strides) : this.data;
    return this.withData(format ? widenHalves(data as Uint16Array, format) : data);
  }

  /** As row-major numbers, with NaN for a null. Copies only if it must, and refuses strings. */
  plain(): Tensor {
    if (!this.dictionary) return this.rowMajor();
    return this.mapValues((value, position) => {
      if (typeof value !== 'string') return Number(value);
      throw refusal('ERR_TYPE', this.showElement(position), NUMERIC, show(value));
    });
  }

  /** The value as the caller gave it, except that a boolean may be a number; or null. */
  valueAt(position: number): unknown {
    const { data, dictionary, storage } = this;
    if (dictionary) {
      const code = Number(data[position]);
      return code >= 0 && code < dictionary.length ? (dictionary.get(code) ?? null) : null;
    }
    if (storage?.format) return valuesOfHalves(storage.format)[data[position] as number];
    return isNullAt(data, position) ? null : data[position];
  }

  /** What a kernel reads there. */
  numberAt(position: number): number {
    return Number(this.valueAt(position) ?? NaN);
  }

  /** A plain copy with a number for each value. Nulls stay, and a code may be mapped only once. */
  mapValues(map: (value: unknown, position: number) => number): Tensor {
    if (this.storage) return this.rowMajor().mapValues(map);
    const { data, dictionary } = this;
    const numbers = new Float64Array(data.length);
    const writeNull = nullWriter(numbers);
    // A table for a dictionary that is longer than the data would cost more than it saves.
    const codes = dictionary && dictionary.length < data.length ? dictionary.length : 0;
    const known = new Float64Array(codes).fill(NaN);
    for (let at = 0; at < data.length; at++) {
      const code = codes > 0 ? Number(data[at]) : -1;
      const hasSlot = code >= 0 && code < codes;
      if (hasSlot && !Number.isNaN(known[code])) {
        numbers[at] = known[code];
        continue;
      }
      const value = this.valueAt(at);
      if (value === null) writeNull(at, at + 1);
      else numbers[at] = map(value, at);
      if (hasSlot) known[code] = numbers[at];
    }
    return this.withData(numbers);
  }

  chunkEnd(_row?: number, _mostItems?: number): number {
    return this.shape[0];
  }

  rows(begin: number, end: number): Tensor {
    const { data, shape, origin, storage } = this.whole();
    const part = shape.with(0, end - begin);
    const first = begin * (storage?.strides?.[0] ?? data.length / shape[0]);
    return new Tensor(
      this.name,
      data.subarray(first, first + spanOf(part, storage)),
      part,
      {
        shape: origin?.shape ?? shape,
        firstRow: (origin?.firstRow ?? 0) + begin,
        order: origin?.order,
      },
      this.dictionary,
      storage,
    );
  }

  /** An asynchronous update comes back here after JavaScript has had the chance to free the data. */
  whole(): Tensor {
    if (this.data.length !== spanOf(this.shape, this.storage)) throw detached(this.name);
    return this;
  }

  /** A copy of the rows that `order` lists. Errors still name the caller's rows. */
  reordered(order: Uint32Array): Tensor {
    const { name, data, shape, origin, dictionary } = this.rowMajor();
    const copy = new (arrayTypeOf(data))(data.length);
    if (data.length > 0) addon.takeRows(data, order, copy);
    const rows = origin ? order.map((row) => row + origin.firstRow) : order;
    const from = { shape: origin?.shape ?? shape, firstRow: 0, order: rows };
    return new Tensor(name, copy, shape, from, dictionary);
  }

  showShape(): string {
    return `shape ${showShape(this.origin?.shape ?? this.shape)}`;
  }

  /** How the caller would write the element at a position, such as `yPred[3][1]`. */
  showElement(position: number): string {
    let index = position;
    const strides = this.storage?.strides;
    if (strides) {
      // Any strides are allowed, so no formula inverts them.
      forEachPosition(this.shape, strides, 0, (each, nth) => {
        if (each === position) index = nth;
      });
    }
    const { firstRow = 0, order } = this.origin ?? {};
    const path = unravel(index, this.shape);
    if (this.origin) path[0] = order?.[path[0] + firstRow] ?? path[0] + firstRow;
    return showPath(this.name, path);
  }
}

/** The length of a tensor's `data`. */
function spanOf(shape: Shape, storage: Storage | undefined): number {
  const size = sizeOf(shape);
  return storage?.strides && size > 0 ? reachOf(shape, storage.strides)[1] + 1 : size;
}

export function detached(name: string): ValueError {
  return new ValueError(
    'ERR_TYPE',
    `The buffer of ${name} was transferred or resized before it had been read.`,
  );
}
