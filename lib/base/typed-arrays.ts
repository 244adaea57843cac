import type { NumericArray } from '../../binding';

export function isTypedArray(value: unknown): value is NumericArray {
  return ArrayBuffer.isView(value) && (value as NumericArray).length !== undefined;
}

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || isTypedArray(value);

/** The name of a typed array's class, whichever realm made it. */
export const typeOf = (data: NumericArray): string => data[Symbol.toStringTag];

export interface ArrayType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): NumericArray;
}

/** Not `data.constructor`, which for a Buffer is no plain typed array. */
export const arrayTypeOf = (data: NumericArray): ArrayType =>
  Reflect.get(globalThis, typeOf(data)) as ArrayType;

/** Not `slice()`, which for a Buffer copies nothing. */
export function copyOfArray(data: NumericArray): NumericArray {
  const copy = new (arrayTypeOf(data))(data.length);
  copy.set(data as never);
  return copy;
}
