// `{ data, shape }` and its relatives, from ONNX Runtime, transformers.js, ndarray and npyjs.
import type { HalfFormat, NumericArray } from '../../binding';
import { refusal, show, showShape } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { isList, isTypedArray, typeOf } from '../base/typed-arrays';
import { isScalar, type ListReader } from './lists';
import { checkEmptyLists, type Shape, sizeOf, stridesOf } from './shape';
import { gather, reachOf, type Strides } from './strides';
import { detached, Tensor } from './tensor';

type View = Readonly<Record<string, unknown>>;

function asHalves(data: NumericArray, name: string, format: HalfFormat): Tensor {
  const bits = new Uint16Array(data.buffer, data.byteOffset, data.length);
  return new Tensor(name, bits, [bits.length], undefined, undefined, { format });
}

export function readTypedArray(data: NumericArray, name: string): Tensor {
  if (data.length === 0) {
    // A transferred buffer looks empty, and only an operation on it tells.
    try {
      data.at(0);
    } catch {
      throw detached(name);
    }
  }
  // N-API cannot read a Float16Array, but can read its bits.
  if (data.BYTES_PER_ELEMENT === 2 && typeOf(data) === 'Float16Array')
    return asHalves(data, name, 'float16');
  return new Tensor(name, data, [data.length]);
}

const FLOAT16 = /^(float16|fp?16|half|[<=]?f2)$/i;
const BFLOAT16 = /^(bfloat16|bf16)$/i;
/** Types that JavaScript has no array for. NumPy's `i4` counts bytes, and is not among them. */
const PACKED = /^(u?int[124]$|(float|fp)[468]|f[468]_e|>f2$)/i;

/** Codes, as `readBatches` gives strings. One that the dictionary lacks is a null. */
function withDictionary(codes: Tensor, given: readonly unknown[]): Tensor {
  const { name, data } = codes;
  if (typeOf(data) !== 'Int32Array')
    throw refusal('ERR_TYPE', `${name}.data`, 'codes in an Int32Array', typeOf(data));
  checkLimit(`the length of ${name}.dictionary`, given.length, LIMITS.convertedElements);
  const odd = given.findIndex((value) => value !== null && !isScalar(value));
  if (odd >= 0) {
    const expected = 'a string, a number, a boolean or null';
    throw refusal('ERR_TYPE', `${name}.dictionary[${odd}]`, expected, show(given[odd]));
  }
  // A copy, as what is learnt of a dictionary may be kept for the next batch that has it.
  const values = [...given];
  return codes.withData(data, { length: values.length, get: (code) => values[code] });
}

/** An array of integers may hold the bits of another type, which only the view's label tells. */
export function readData(view: View, name: string, readList: ListReader): Tensor {
  const { data, type, dtype, dictionary } = view;
  if (Array.isArray(data)) return readList(data, `${name}.data`);
  if (!isTypedArray(data))
    throw refusal('ERR_TYPE', `${name}.data`, 'numbers in an array or a typed array', show(data));
  const flat = readTypedArray(data, name);
  if (Array.isArray(dictionary)) return withDictionary(flat, dictionary);
  for (const label of [type, dtype]) {
    if (typeof label !== 'string' || typeOf(data).startsWith('Float')) continue;
    const format = FLOAT16.test(label) ? 'float16' : BFLOAT16.test(label) && 'bfloat16';
    if (format && data.BYTES_PER_ELEMENT === 2) return asHalves(data, name, format);
    if (format || PACKED.test(label)) {
      throw refusal(
        'ERR_TYPE',
        `${name}.data`,
        'ordinary numbers, or float16 or bfloat16 in a Uint16Array',
        `${show(label)} packed in ${typeOf(data)}`,
        'Convert it to a Float32Array.',
      );
    }
  }
  return flat;
}

/** NaN stands for anything else. */
function integersOf(list: ArrayLike<unknown>): number[] {
  const integers = new Array<number>(list.length);
  for (let i = 0; i < integers.length; i++) {
    const each = list[i];
    integers[i] = typeof each === 'bigint' || Number.isSafeInteger(each) ? Number(each) : NaN;
  }
  return integers;
}

function readShape(given: unknown, name: string): Shape {
  if (isList(given)) checkLimit(`the rank of ${name}`, given.length, LIMITS.rank);
  const shape = isList(given) ? integersOf(given) : [NaN];
  if (!shape.every((length) => Number.isSafeInteger(length) && length >= 0))
    throw refusal('ERR_SHAPE', `the shape of ${name}`, 'a list of lengths', show(given));
  return shape;
}

/** Undefined if the view says nothing of its order. */
function readStrides(view: View, shape: Shape, name: string): Strides | undefined {
  // In transformers.js, `stride` is a method.
  const given = [view.stride, view.strides].find(isList);
  if (!given) {
    const { fortranOrder, fortran_order, order } = view;
    const isFortran = fortranOrder || fortran_order || order === 'F' || order === 'column-major';
    return isFortran ? stridesOf(shape.toReversed()).reverse() : undefined;
  }
  const strides = given.length === shape.length ? integersOf(given) : [NaN];
  if (strides.every(Number.isSafeInteger)) return strides;
  throw refusal('ERR_SHAPE', `the strides of ${name}`, 'an integer for each axis', show(given));
}

function isRowMajor(shape: Shape, strides: Strides): boolean {
  return stridesOf(shape).every((stride, axis) => shape[axis] === 1 || stride === strides[axis]);
}

/** The part of `flat` that the strides pick. Kernels step only forwards, and codes are row-major. */
function pick(flat: Tensor, name: string, shape: Shape, strides: Strides, offset: unknown): Tensor {
  const { data, dictionary, storage } = flat;
  const size = sizeOf(shape);
  if (size === 0) return new Tensor(name, data.subarray(0, 0), shape);
  const [first] = integersOf([offset ?? 0]);
  const [before, after] = reachOf(shape, strides);
  // A view that repeated its elements could be of any size, however little data it had.
  if (!(first >= before && first + after < data.length && size <= data.length)) {
    throw refusal(
      'ERR_SHAPE',
      name,
      `a view within the ${data.length} elements of its data, and of no more than those`,
      `shape ${showShape(shape)}, strides ${showShape(strides)} and offset ${show(offset ?? 0)}`,
      'Strides and offsets count elements, not bytes.',
    );
  }
  const inPlace = data.subarray(first, first + after + 1);
  if (isRowMajor(shape, strides))
    return new Tensor(name, inPlace, shape, undefined, dictionary, storage);
  if (before > 0 || dictionary) {
    const copy = gather(data, shape, strides, first);
    return new Tensor(name, copy, shape, undefined, dictionary, storage);
  }
  const forwards = strides.map((stride, axis) => (shape[axis] === 1 ? 0 : stride));
  return new Tensor(name, inPlace, shape, undefined, undefined, { ...storage, strides: forwards });
}

export function readView(view: View, name: string, readList: ListReader): Tensor {
  const flat = readData(view, name, readList);
  const { data, dictionary, storage } = flat;
  const shape = readShape(view.shape ?? view.dims, name);
  const strides = readStrides(view, shape, name);
  const fits = sizeOf(shape) === data.length;
  if (!fits && ![view.stride, view.strides].some(isList) && view.offset === undefined) {
    throw refusal(
      'ERR_SHAPE',
      `${name}.data`,
      `${sizeOf(shape)} long, for shape ${showShape(shape)}`,
      `${data.length} elements`,
    );
  }
  checkEmptyLists(shape, name, LIMITS.rowLength);
  if (fits && !view.offset && (!strides || isRowMajor(shape, strides)))
    return new Tensor(name, data, shape, undefined, dictionary, storage);
  return pick(flat, name, shape, strides ?? stridesOf(shape), view.offset);
}
