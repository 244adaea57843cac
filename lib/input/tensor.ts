import type { NumericArray } from '../../binding';
import { showShape, ValueError } from '../base/errors';
import { arrayTypeOf } from '../base/typed-arrays';
import { addon } from '../runtime/addon';

export type Shape = readonly number[];

/** A flat array in row-major order, and its shape. */
export interface Shaped<Data = NumericArray> {
  readonly data: Data;
  readonly shape: Shape;
}

export function sizeOf(shape: Shape): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

export function sameShape(a: Shape, b: Shape): boolean {
  if (a.length !== b.length) return false;
  for (let axis = 0; axis < a.length; axis++) {
    if (a[axis] !== b[axis]) return false;
  }
  return true;
}

export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

export function unravel(index: number, shape: Shape): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

/** What the codes of a key column stand for. */
export interface Dictionary {
  get(code: number): unknown;
}

/** One argument of an update, which may lie in several chunks. */
export interface Column {
  /** The argument's name, for errors. */
  readonly name: string;
  readonly shape: Shape;
  /** The end of the chunk that holds `row`. */
  chunkEnd(row: number): number;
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

/** A view of the caller's memory, or of a converted copy. */
export class Tensor implements Column, Shaped {
  // Declared, not defined, so that the constructor sets each field once.
  declare readonly name: string;
  declare readonly data: NumericArray;
  declare readonly shape: Shape;
  declare readonly origin: Origin | undefined;
  declare readonly dictionary: Dictionary | undefined;

  constructor(
    name: string,
    data: NumericArray,
    shape: Shape,
    origin?: Origin,
    dictionary?: Dictionary,
  ) {
    this.name = name;
    this.data = data;
    this.shape = shape;
    this.origin = origin;
    this.dictionary = dictionary;
  }

  chunkEnd(): number {
    return this.shape[0];
  }

  rows(begin: number, end: number): Tensor {
    const { data, shape, origin } = this.whole();
    const width = data.length / shape[0];
    return new Tensor(
      this.name,
      data.subarray(begin * width, end * width),
      shape.with(0, end - begin),
      {
        shape: origin?.shape ?? shape,
        firstRow: (origin?.firstRow ?? 0) + begin,
        order: origin?.order,
      },
      this.dictionary,
    );
  }

  /** An asynchronous update comes back here after JavaScript has had the chance to free the data. */
  whole(): Tensor {
    if (this.data.length !== sizeOf(this.shape)) throw detached(this.name);
    return this;
  }

  /** A copy of the rows that `order` lists. Errors still name the caller's rows. */
  reordered(order: Uint32Array): Tensor {
    const { name, data, shape, origin, dictionary } = this;
    const copy = new (arrayTypeOf(data))(data.length);
    if (data.length > 0) addon.takeRows(data, order, copy);
    const rows = origin ? order.map((row) => row + origin.firstRow) : order;
    const from = { shape: origin?.shape ?? shape, firstRow: 0, order: rows };
    return new Tensor(name, copy, shape, from, dictionary);
  }

  copy(): Tensor {
    const data = new (arrayTypeOf(this.data))(this.data.length);
    data.set(this.data as never);
    return new Tensor(this.name, data, this.shape, this.origin, this.dictionary);
  }

  showShape(): string {
    return `shape ${showShape(this.origin?.shape ?? this.shape)}`;
  }

  /** How the caller would write the element at a flat index, such as `yPred[3][1]`. */
  showElement(index: number): string {
    const position = unravel(index, this.shape);
    const { firstRow = 0, order } = this.origin ?? {};
    if (this.origin) position[0] = order?.[position[0] + firstRow] ?? position[0] + firstRow;
    return this.name + position.map((at) => `[${at}]`).join('');
  }
}

export function detached(name: string): ValueError {
  return new ValueError(
    'ERR_TYPE',
    `The buffer of ${name} was transferred or resized before it had been read.`,
  );
}
