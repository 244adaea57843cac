// A small state can stand for a vast result, such as a sparse matrix in each of many slices.
import { checkLimit, LIMITS } from '../base/limits';

export function checkResultSize(size: number): void {
  checkLimit(
    'the size of the result',
    size,
    LIMITS.resultSize,
    'Read one part at a time, with get().',
  );
}

/** Of the result under way, if a wrapper is computing one. */
let listed: number | undefined;

export const isInsideResult = (): boolean => listed !== undefined;

/** Computes a result of many parts, whose calls of `willList` count together. */
export function asOneResult<Result>(compute: () => Result): Result {
  if (listed !== undefined) return compute();
  listed = 0;
  try {
    return compute();
  } finally {
    listed = undefined;
  }
}

/** For a part whose size the data decides, so that no wrapper can check it beforehand. */
export function willList(size: number): void {
  if (listed === undefined) return;
  listed += size;
  checkResultSize(listed);
}

/** Computes something that is dropped again, and so is no part of the result under way. */
export function inPassing<Result>(compute: () => Result): Result {
  const before = listed;
  try {
    return compute();
  } finally {
    listed = before;
  }
}
