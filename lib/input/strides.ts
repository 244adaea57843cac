// Arrays whose elements lie in any order: one step along an axis moves by that axis's stride.
import type { NumericArray } from '../../binding';
import { arrayTypeOf } from '../base/typed-arrays';
import { type Shape, sizeOf } from './shape';

export type Strides = readonly number[];

/** How far the elements reach before and after the first one. */
export function reachOf(shape: Shape, strides: Strides): [before: number, after: number] {
  const reach: [number, number] = [0, 0];
  for (const [axis, length] of shape.entries())
    reach[strides[axis] < 0 ? 0 : 1] += (length - 1) * Math.abs(strides[axis]);
  return reach;
}

/** The strides of the same elements under a shape that adds or drops axes of length 1. */
export function restride(shape: Shape, strides: Strides, newShape: Shape): number[] {
  const moving = strides.filter((_, axis) => shape[axis] !== 1);
  return newShape.map((length) => (length === 1 ? 0 : (moving.shift() as number)));
}

/** Visits the elements in row-major order, with the position of each. */
export function forEachPosition(
  shape: Shape,
  strides: Strides,
  first: number,
  visit: (position: number, index: number) => void,
): void {
  let index = 0;
  const descend = (axis: number, start: number): void => {
    const isLast = axis >= shape.length - 1;
    const stride = strides[axis] ?? 0;
    for (let i = 0, length = shape[axis] ?? 1; i < length; i++) {
      if (isLast) visit(start + i * stride, index++);
      else descend(axis + 1, start + i * stride);
    }
  };
  descend(0, first);
}

/** A row-major copy. */
export function gather(
  data: NumericArray,
  shape: Shape,
  strides: Strides,
  first = 0,
): NumericArray {
  // Doubles move as integers, which keeps the bits that mark a null.
  const { buffer, byteOffset, length } = data;
  const isWide = data.BYTES_PER_ELEMENT === 8;
  const copy = new (arrayTypeOf(data))(sizeOf(shape));
  const from = isWide ? new BigInt64Array(buffer, byteOffset, length) : data;
  const to = isWide ? new BigInt64Array(copy.buffer) : copy;
  forEachPosition(shape, strides, first, (position, index) => {
    to[index] = from[position];
  });
  return copy;
}
