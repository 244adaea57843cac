// The ids that say which rows belong together, such as those of one user.
import type { NumericArray } from '../../binding';
import { refusal, show } from '../base/errors';
import type { ArrowVector } from './arrow';
import { readKeys, type SliceKey } from './keys';
import type { ArrayView } from './read';
import type { Column, Tensor } from './tensor';

/** One id for the whole batch, or one for each row. */
export type Units =
  SliceKey | readonly SliceKey[] | NumericArray | ArrayView<SliceKey> | ArrowVector;

const EXPECTED = 'a string or an integer';

export const isPlainUnit = (id: unknown): id is string | number =>
  typeof id === 'string' || Number.isSafeInteger(id);

export function readUnits(value: unknown): Column {
  const isList = typeof value === 'object' && value !== null;
  if (!isList && !isPlainUnit(value) && typeof value !== 'bigint' && !Number.isInteger(value))
    throw refusal('ERR_VALUE', 'units', `${EXPECTED}, or one for each row`, show(value));
  return readKeys(value, 'units');
}

/** 53 bits, from two multiplicative hashes. Saved states depend on it. */
function hashOf(text: string): number {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
    high ^= high >>> 13;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** A number that stands for a row's id in any form, as in native/groups/folds.cc. */
export function unitAt(units: Tensor, row: number): number {
  const id = units.valueAt(row);
  if (typeof id === 'string') return hashOf(id);
  if (typeof id === 'number' && Number.isSafeInteger(id) && id >= 0) return id + 0;
  if (typeof id !== 'bigint' && !Number.isInteger(id))
    throw refusal('ERR_VALUE', units.showElement(row), EXPECTED, show(id));
  const bits = BigInt.asUintN(64, BigInt(id as number | bigint));
  return Number(BigInt.asUintN(53, bits ^ (bits >> 53n)));
}

/** `unitAt` for every row. Refuses the first id that is invalid. */
export function unitNumbers(units: Tensor): Float64Array {
  const numbers = units.mapValues((_, row) => unitAt(units, row)).data as Float64Array;
  const firstNull = numbers.findIndex(Number.isNaN);
  if (firstNull >= 0) unitAt(units, firstNull);
  return numbers;
}
