import type { NumericArray } from '../../binding';
import { refusal, show } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { ArrowColumn, type ArrowVector, holdsKeys, isArrowVector } from './arrow';
import { encodeList, readMixedList } from './lists';
import { type ArrayView, readWith } from './read';
import type { Column, Tensor } from './tensor';

/** An integer is a number where that is exact, so `1n` and `1` are one key. */
export type SliceKey = string | number | bigint;

export const MISSING: symbol = Symbol.for('streamscore.missing');

/** What a row may have as its key. The symbol is `MISSING`. */
type RowKey = SliceKey | boolean | symbol;

/** One key for the whole batch, or one for each row. A null goes to the slice `Sliced.MISSING`. */
export type Keys =
  | SliceKey
  | boolean
  | null
  | readonly (SliceKey | boolean | null | undefined)[]
  | NumericArray
  | ArrayView<SliceKey>
  | ArrowVector;

export function readKey(value: unknown, name: string): RowKey {
  if (value === null || value === MISSING) return MISSING;
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') {
    checkLimit(`the length of ${name}`, value.length, LIMITS.keyLength);
    return value;
  }
  if (typeof value !== 'bigint' && !Number.isInteger(value)) {
    throw refusal('ERR_VALUE', name, 'a string or an integer, a boolean or null', show(value));
  }
  const number = Number(value) + 0;
  return Number.isSafeInteger(number) ? number : BigInt(value as number | bigint);
}

function encodeKeys(value: unknown, name: string): Tensor {
  const { length } = value as unknown[];
  checkLimit(`the size of ${name}`, length, LIMITS.convertedElements, 'Use a typed array.');
  return encodeList(value, [length], name);
}

/** Gives codes for the addon to list. Each distinct key is checked later, by `keyAt`. */
export function readKeys(value: unknown, name: string): Column {
  if (typeof value !== 'object' || value === null)
    return encodeList(readKey(value, name), [], name);
  if (Array.isArray(value)) return encodeKeys(value, name);
  if (!isArrowVector(value)) return readWith(value, name, readMixedList).whole().rowMajor();
  if (holdsKeys(value)) return new ArrowColumn(value, name, 'keys');
  return encodeKeys(Array.from(value as unknown as Iterable<unknown>), name);
}

export function keyAt(keys: Tensor, row: number): RowKey {
  const key = keys.valueAt(row);
  // Adding 0 turns -0 into 0.
  if (isPlainKey(key)) return typeof key === 'number' ? key + 0 : (key ?? MISSING);
  return readKey(key, keys.showElement(row));
}

export function isPlainKey(key: unknown): key is string | number | boolean | null {
  if (typeof key === 'string') return key.length <= LIMITS.keyLength;
  return Number.isSafeInteger(key) || typeof key === 'boolean' || key === null;
}
