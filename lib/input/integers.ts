// Integers past 2^53, such as hashes and ids, which would collide as doubles.
import type { NumericArray } from '../../binding';
import { typeOf } from '../base/typed-arrays';
import { wordsOf } from './nulls';
import type { Shape } from './shape';
import { Tensor } from './tensor';

export const holdsBigints = (data: NumericArray): boolean => typeof data[0] === 'bigint';

export const isWide = (value: unknown): value is bigint =>
  typeof value === 'bigint' && !Number.isSafeInteger(Number(value));

/** One form for each value: true is 1, and an integer is a number just where that is safe. */
export function canonical<T>(value: T): T | number | bigint {
  if (typeof value === 'string' || isWide(value)) return value;
  const number = Number(value);
  return Number.isInteger(number) && !Number.isSafeInteger(number) ? BigInt(number) : number;
}

/** Whether any element may be a wide integer. It reads the high words alone, and makes no bigint. */
export function holdsWide(data: NumericArray): boolean {
  if (!holdsBigints(data)) return false;
  const words = wordsOf(data);
  const least = typeOf(data) === 'BigInt64Array' ? 1 - 2 ** 21 : 0;
  for (let at = 1; at < words.length; at += 2) {
    if (words[at] < least || words[at] >= 2 ** 21) return true;
  }
  return false;
}

interface Named {
  readonly name: string;
  readonly shape: Shape;
}

/** Codes that are just positions in `values`: exact whatever those are, with no look-up. */
export function listing({ name, shape }: Named, values: ArrayLike<unknown>): Tensor {
  const codes = new Int32Array(values.length);
  for (let at = 0; at < codes.length; at++) codes[at] = at;
  return new Tensor(name, codes, shape, undefined, {
    length: values.length,
    get: (code) => values[code],
  });
}

/** `values` with no rounding: in a 64-bit array if one type holds them all, and otherwise listed. */
export function exactly(like: Tensor, values: readonly unknown[]): Tensor {
  const allFit = (wrap: (bits: number, value: bigint) => bigint): boolean =>
    values.every((value) => typeof value === 'bigint' && wrap(64, value) === value);
  if (allFit(BigInt.asIntN)) return like.withData(new BigInt64Array(values as bigint[]));
  if (allFit(BigInt.asUintN)) return like.withData(new BigUint64Array(values as bigint[]));
  return listing(like, values);
}

/** As `to.set(from, at)`, which refuses bigints. */
export function copyNumbers(from: NumericArray, to: Float64Array | Int32Array, at: number): void {
  if (holdsBigints(from)) {
    for (let i = 0; i < from.length; i++) to[at + i] = Number(from[i]);
  } else if (from.length > 0) {
    to.set(from as Float64Array, at);
  }
}

/** Every value of row-major tensors, in order. */
export function valuesIn(parts: readonly Tensor[]): unknown[] {
  const values: unknown[] = [];
  for (const part of parts) {
    for (let at = 0; at < part.data.length; at++) values.push(part.valueAt(at));
  }
  return values;
}
