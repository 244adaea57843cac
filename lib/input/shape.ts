import type { NumericArray } from '../../binding';
import { checkLimit } from '../base/limits';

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

/** No data bounds the lists of an empty shape, such as the six innermost and two more of [2, 3, 0]. */
export function checkEmptyLists(shape: Shape, name: string, limit: number): void {
  const depth = shape.indexOf(0);
  let lists = 0;
  for (let axis = 0; axis < depth; axis++) lists += sizeOf(shape.slice(0, axis + 1));
  checkLimit(`the number of empty rows in ${name}`, lists, limit);
}
