import { ValueError } from '../base/errors';
import { isPlainObject } from '../base/options';

export function damaged(what: string, cause?: unknown): ValueError {
  return new ValueError('ERR_FORMAT', `The bytes are not a valid streamscore state: ${what}.`, {
    cause,
  });
}

export function verify(condition: boolean, what: string): asserts condition {
  if (!condition) throw damaged(`bad ${what}`);
}

export function savedRecord(saved: unknown, what: string): Record<string, unknown> {
  verify(isPlainObject(saved), what);
  return saved;
}

export function savedList(saved: unknown, what: string): unknown[] {
  verify(Array.isArray(saved), what);
  return saved;
}

export function savedCount(saved: unknown, what: string): number {
  verify(Number.isSafeInteger(saved) && (saved as number) >= 0, what);
  return saved as number;
}

export const isAmount = (value: number): boolean => value >= 0;

export function savedNumbers(
  saved: unknown,
  length: number,
  isValid: (value: number, i: number) => boolean,
): Float64Array {
  verify(saved instanceof Float64Array && saved.length === length && saved.every(isValid), 'sums');
  return saved;
}

export function savedCounts(
  saved: unknown,
  length: number,
  what: string,
): Float64Array | Uint32Array {
  verify(
    (saved instanceof Float64Array || saved instanceof Uint32Array) && saved.length === length,
    what,
  );
  for (const count of saved) savedCount(count, what);
  return saved;
}
