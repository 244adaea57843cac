// How a null is held among numbers. In doubles it is a NaN with a payload of its own, as R's NA
// is: the kernels find it invalid like any NaN, and it is still a null after its row has been
// moved. JavaScript may change the bits of a NaN that it handles, so they are used as integers.
import type { NumericArray } from '../../binding';
import { checkLimit, LIMITS } from '../base/limits';
import { typeOf } from '../base/typed-arrays';

/** The code of a null, which no dictionary has. */
export const NULL_CODE = -1;

const NULL_HIGH_WORD = 0x7ff84e41;

/** The low and then the high word of each element of a 64-bit array. */
export const wordsOf = (data: NumericArray): Int32Array =>
  new Int32Array(data.buffer, data.byteOffset, 2 * data.length);

/** Gives a function that makes a range of doubles, or of codes, null. */
export function nullWriter(data: Float64Array | Int32Array): (begin: number, end: number) => void {
  if (data instanceof Int32Array) return (begin, end) => data.fill(NULL_CODE, begin, end);
  const words = wordsOf(data);
  return (begin, end) => {
    for (let at = begin; at < end; at++) {
      words[2 * at] = 0;
      words[2 * at + 1] = NULL_HIGH_WORD;
    }
  };
}

export const isNullAt = (data: NumericArray, at: number): boolean =>
  Number.isNaN(data[at]) &&
  typeOf(data) === 'Float64Array' &&
  wordsOf(data)[2 * at + 1] === NULL_HIGH_WORD;

/** A null in place of a list stands for all its elements, which no data bounds. */
export function checkNullElements(count: number, name: string): void {
  checkLimit(`the number of elements in the null rows of ${name}`, count, LIMITS.rowLength);
}
