import type { NumericArray } from '../../binding';
import { refusal, show } from '../base/errors';
import { KeyMap } from '../base/key-map';
import { checkLimit, LIMITS } from '../base/limits';
import { ArrowColumn, type ArrowVector, holdsCodes, isArrowVector } from './arrow';
import { readColumn } from './read';
import { type Column, Tensor } from './tensor';

/** An integer is a number where that is exact, so `1n` and `1` are one key. */
export type SliceKey = string | number | bigint;

/** One key for the whole batch, or one for each row. */
export type Keys = SliceKey | readonly SliceKey[] | NumericArray | ArrowVector;

export function readKey(value: unknown, name: string): SliceKey {
  if (typeof value === 'string') {
    checkLimit(`the length of ${name}`, value.length, LIMITS.keyLength);
    return value;
  }
  if (typeof value !== 'bigint' && !Number.isInteger(value)) {
    throw refusal('ERR_VALUE', name, 'a string or an integer', show(value));
  }
  const number = Number(value) + 0;
  return Number.isSafeInteger(number) ? number : BigInt(value as number | bigint);
}

/** Numbers values in order of arrival. */
export class Codebook {
  readonly #codes = new KeyMap<number>();
  readonly #values: unknown[] = [];

  get length(): number {
    return this.#values.length;
  }

  find(value: unknown): number | undefined {
    return this.#codes.get(value);
  }

  codeOf(value: unknown): number {
    let code = this.#codes.get(value);
    if (code === undefined) {
      code = this.#values.push(value) - 1;
      this.#codes.set(value, code);
    }
    return code;
  }

  get(code: number): unknown {
    return this.#values[code];
  }
}

function encode(values: ArrayLike<unknown>, shape: number[], name: string): Tensor {
  checkLimit(`the size of ${name}`, values.length, LIMITS.convertedElements, 'Use a typed array.');
  const book = new Codebook();
  const codes = new Int32Array(values.length);
  for (let row = 0; row < codes.length; row++) codes[row] = book.codeOf(values[row]);
  return new Tensor(name, codes, shape, undefined, book);
}

/** Gives codes for the native partition. Each distinct key is checked later, by `keyAt`. */
export function readKeys(value: unknown, name: string): Column {
  if (typeof value !== 'object' || value === null) return encode([readKey(value, name)], [], name);
  if (Array.isArray(value)) return encode(value, [value.length], name);
  if (!isArrowVector(value)) return readColumn(value, name);
  if (holdsCodes(value)) return new ArrowColumn(value, name, true);
  return encode(Array.from(value as unknown as Iterable<unknown>), [value.length], name);
}

export function keyAt(keys: Tensor, row: number): SliceKey {
  const code = keys.data[row];
  const key = keys.dictionary && !Number.isNaN(code) ? keys.dictionary.get(Number(code)) : code;
  // Adding 0 turns -0 into 0.
  if (isPlainKey(key)) return typeof key === 'number' ? key + 0 : key;
  return readKey(key, keys.showElement(row));
}

export function isPlainKey(key: unknown): key is string | number {
  return typeof key === 'string' ? key.length <= LIMITS.keyLength : Number.isSafeInteger(key);
}
