import { listOfLength } from '../base/lists';
import { Codebook } from './codebook';
import { canonical } from './integers';
import { isString } from './lists';

/** What a class is called. `true` equals 1, and `1n` does too. */
export type ClassName = string | number | bigint | boolean;

export function isClassName(value: unknown): value is ClassName {
  return ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isInteger(value);
}

/** Numbers by value, then strings by code point, which is the order of their UTF-8 bytes. */
export function compareNames(a: ClassName, b: ClassName): number {
  if (isString(a) && isString(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (isString(a) || isString(b)) return isString(a) ? 1 : -1;
  return a < b ? -1 : 1;
}

/** Numbers names in the order given. */
export function bookOf(names: Iterable<ClassName>): Codebook {
  const book = new Codebook();
  for (const name of names) book.codeOf(canonical(name));
  return book;
}

export const placeOf = (name: ClassName, names: readonly ClassName[]): number =>
  names.findIndex((each) => canonical(each) === canonical(name));

export const idsUpTo = (count: number): number[] => listOfLength(count, (id) => id);
