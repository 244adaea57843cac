import type { NumericArray } from '../../binding';
import { refusal, show, showShape } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { isTypedArray, typeOf } from '../base/typed-arrays';
import { ArrowColumn, type ArrowVector, isArrowVector } from './arrow';
import { isList, readNested } from './nested';
import { type Column, detached, type Shape, sameShape, sizeOf, stridesOf, Tensor } from './tensor';

export type Scalar = number | boolean | bigint;

export type Nested<T> = T | NumericArray | readonly Nested<T>[];

/** The parts of a TensorFlow.js tensor by which one is recognised. */
export interface TfjsTensor {
  readonly shape: Shape;
  dataSync(): unknown;
}

/** Labels, predictions or weights, in any of the forms that docs/input.md describes. */
export type Input =
  | Nested<Scalar>
  | { readonly data: NumericArray | readonly Scalar[]; readonly shape: Shape }
  | { readonly data: ArrayLike<unknown>; readonly dims: Shape }
  | TfjsTensor
  | ArrowVector;

const FORMS = 'a typed array, an array, { data, shape }, a tensor or an Arrow vector';

function readFlat(data: NumericArray, name: string): NumericArray {
  if (data.length === 0) {
    // A transferred buffer looks empty, and only an operation on it tells.
    try {
      data.at(0);
    } catch {
      throw detached(name);
    }
  }
  // N-API cannot read half precision.
  if (data.BYTES_PER_ELEMENT === 2 && typeOf(data) === 'Float16Array')
    return new Float32Array(data as Float32Array);
  return data;
}

export function readShape(shape: unknown, length: number, name: string): Shape {
  if (isList(shape)) checkLimit(`the rank of ${name}`, shape.length, LIMITS.rank);
  const lengths = isList(shape)
    ? Array.from(shape, (each) => (typeof each === 'bigint' ? Number(each) : each))
    : [NaN];
  if (
    !lengths.every((each): each is number => Number.isSafeInteger(each) && (each as number) >= 0)
  ) {
    throw refusal('ERR_SHAPE', `the shape of ${name}`, 'a list of lengths', show(shape));
  }
  if (sizeOf(lengths) !== length) {
    throw refusal(
      'ERR_SHAPE',
      `${name}.data`,
      `${sizeOf(lengths)} long, for shape ${showShape(lengths)}`,
      `${length} elements`,
    );
  }
  // No data bounds these, and a set operation would make an array for each.
  const emptyRows = length === 0 ? sizeOf(lengths.slice(0, lengths.indexOf(0))) : 0;
  checkLimit(`the number of empty rows in ${name}`, emptyRows, LIMITS.rowLength);
  return lengths;
}

function readView(view: Record<string, unknown>, name: string): Tensor {
  const { data, stride = view.strides } = view;
  const flat = isTypedArray(data)
    ? readFlat(data, name)
    : Array.isArray(data) && readNested(data, `${name}.data`).data;
  // ONNX Runtime hands half precision over as its bits.
  if (!flat || (view.type === 'float16' && typeOf(flat) === 'Uint16Array')) {
    throw refusal(
      'ERR_TYPE',
      `${name}.data`,
      'numbers in an array or a typed array',
      flat ? 'float16 bits' : show(data),
    );
  }
  const shape = readShape(view.shape ?? view.dims, flat.length, name);
  if (Array.isArray(stride) && !sameShape(stride, stridesOf(shape))) {
    throw refusal('ERR_SHAPE', name, 'in row-major order', `strides ${showShape(stride)}`);
  }
  return new Tensor(name, flat, shape);
}

function readTfjs(tensor: TfjsTensor & { isDisposed?: boolean }, name: string): Tensor {
  if (tensor.isDisposed) throw refusal('ERR_TYPE', name, 'a live tensor', 'a disposed one');
  return readView({ data: tensor.dataSync(), shape: tensor.shape }, name);
}

export function readColumn(value: unknown, name: string): Column {
  if (isTypedArray(value)) return new Tensor(name, readFlat(value, name), [value.length]);
  if (Array.isArray(value) || ['number', 'boolean', 'bigint'].includes(typeof value))
    return readNested(value, name);
  if (typeof value === 'object' && value !== null) {
    if ('dataSync' in value && typeof value.dataSync === 'function')
      return readTfjs(value as TfjsTensor, name);
    if (isArrowVector(value)) return new ArrowColumn(value, name);
    if ('data' in value) return readView(value as Record<string, unknown>, name);
  }
  throw refusal('ERR_TYPE', name, FORMS, show(value));
}

export const readTensor = (value: unknown, name: string): Tensor => readColumn(value, name).whole();
