import type { NumericArray } from '../../binding';
import { refusal, show } from '../base/errors';
import { isTypedArray } from '../base/typed-arrays';
import { ArrowColumn, type ArrowVector, isArrowVector } from './arrow';
import { isScalar, type ListReader, readLabelList, readNumberList } from './lists';
import type { Shape } from './shape';
import type { Column, Tensor } from './tensor';
import { readTypedArray, readView } from './view';

export type Scalar = number | boolean | bigint;

/** In a list, a null is an invalid value, or a row of them. */
export type Nested<T> = T | NumericArray | readonly (Nested<T> | null | undefined)[];

/** The parts of a TensorFlow.js tensor by which one is recognised. */
export interface TfjsTensor {
  readonly shape: Shape;
  dataSync(): unknown;
}

/** A flat array and how to read it. By default it is in row-major order. */
export interface ArrayView<T> {
  readonly data: NumericArray | readonly (T | null | undefined)[];
  readonly shape: Shape;
  /** In elements. */
  readonly strides?: unknown;
  readonly stride?: unknown;
  readonly offset?: unknown;
  readonly fortranOrder?: unknown;
  readonly order?: unknown;
  /** `'float16'` or `'bfloat16'` if `data` is a Uint16Array of those. */
  readonly dtype?: unknown;
  readonly type?: unknown;
  /** A list of values, if `data` is an Int32Array of indices into it. */
  readonly dictionary?: unknown;
}

/** Labels, predictions or weights, in any of the forms that docs/input.md describes. */
export type Input =
  | Nested<Scalar>
  | ArrayView<Scalar>
  | { readonly data: ArrayLike<unknown>; readonly dims: Shape }
  | TfjsTensor
  | ArrowVector;

/** As `Input`, or strings in the same forms. */
export type Labels = Input | Nested<string> | ArrayView<string>;

const FORMS = 'a typed array, an array, { data, shape }, a tensor or an Arrow vector';

function readTfjs(tensor: TfjsTensor, name: string, readList: ListReader): Tensor {
  if ('isDisposed' in tensor && tensor.isDisposed)
    throw refusal('ERR_TYPE', name, 'a live tensor', 'a disposed one');
  return readView({ data: tensor.dataSync(), shape: tensor.shape }, name, readList);
}

/** Reads any form. `readList` converts whatever JavaScript values it holds. */
export function readWith(value: unknown, name: string, readList: ListReader): Column {
  if (isTypedArray(value)) return readTypedArray(value, name);
  if (Array.isArray(value) || isScalar(value)) return readList(value, name);
  if (typeof value === 'object' && value !== null) {
    if ('dataSync' in value && typeof value.dataSync === 'function')
      return readTfjs(value as TfjsTensor, name, readList);
    if (isArrowVector(value)) return new ArrowColumn(value, name);
    if ('data' in value) return readView(value, name, readList);
  }
  throw refusal('ERR_TYPE', name, FORMS, show(value));
}

export const readColumn = (value: unknown, name: string): Column =>
  readWith(value, name, readNumberList);

/**
 * As `readColumn`, but strings become codes, which whatever needs numbers then refuses. A lone
 * string is one label if the batch's `otherSide` is one value too, and otherwise is a slip.
 */
export function readLabels(value: unknown, name: string, otherSide: unknown): Column {
  if (typeof value === 'string' && !isScalar(otherSide))
    throw refusal('ERR_TYPE', name, FORMS, show(value));
  return readWith(value, name, readLabelList);
}

/** All of an argument, as plain numbers. */
export const readTensor = (value: unknown, name: string): Tensor =>
  readColumn(value, name).whole().plain();
