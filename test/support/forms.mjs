// The forms that an input may take. Each is made from `{ data, shape }` with plain data.
import {
  Dictionary,
  Field,
  FixedSizeList,
  Float16,
  Float32,
  Float64,
  Int32,
  List,
  vectorFromArray,
} from 'apache-arrow';
import { sizeOf } from './tensors.mjs';

export const listOf = (size, type) => new FixedSizeList(size, new Field('item', type, true));

/** An Arrow vector whose chunks begin at `cuts`. Each is a slice from within a longer one. */
export function chunked(rows, type, ...cuts) {
  const padding = new Array(3).fill(rows.at(-1));
  const chunks = [0, ...cuts].map((begin, i) =>
    vectorFromArray([...padding, ...rows.slice(begin, cuts[i]), ...padding], type).slice(3, -3),
  );
  return chunks[0].concat(...chunks.slice(1));
}

export function nested({ data, shape }) {
  if (shape.length === 1) return Array.from(data);
  const width = sizeOf(shape.slice(1));
  return Array.from({ length: shape[0] }, (_, i) =>
    nested({ data: data.slice(i * width, (i + 1) * width), shape: shape.slice(1) }),
  );
}

/** The value of 16 bits, by the definition of a binary floating-point format. */
export function halfValue(bits, format) {
  const [exponentBits, bias] = format === 'float16' ? [5, 15] : [8, 127];
  const digits = bits.toString(2).padStart(16, '0');
  const exponent = Number.parseInt(digits.slice(1, 1 + exponentBits), 2);
  const fraction = Number.parseInt(digits.slice(1 + exponentBits), 2) / 2 ** (15 - exponentBits);
  const sign = digits[0] === '1' ? -1 : 1;
  if (exponent === 2 * bias + 1) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - bias) : fraction * 2 ** (1 - bias));
}

const BITS = Object.fromEntries(
  ['float16', 'bfloat16'].map((format) => [
    format,
    new Map(Array.from({ length: 2 ** 16 }, (_, i) => [halfValue(65535 - i, format), 65535 - i])),
  ]),
);

/** The values must be exact in the format. */
export const halfBits = (data, format) => Uint16Array.from(data, (x) => BITS[format].get(x));

/** Puts the elements where the strides say, with `filler` everywhere else. */
function scattered({ data, shape }, strides, offset, length, filler) {
  const target = new data.constructor(length).fill(filler);
  for (const [index, value] of data.entries()) {
    const steps = shape.map(
      (size, axis) => Math.floor(index / sizeOf(shape.slice(axis + 1))) % size,
    );
    target[steps.reduce((at, step, axis) => at + step * strides[axis], offset)] = value;
  }
  return target;
}

export function inFortranOrder(tensor) {
  const { data, shape } = tensor;
  const strides = shape.map((_, axis) => sizeOf(shape.slice(0, axis)));
  return { data: scattered(tensor, strides, 0, data.length, data[0]), shape, fortranOrder: true };
}

function spaced(tensor, step) {
  const { data, shape } = tensor;
  const stride = shape.map((_, axis) => step * sizeOf(shape.slice(axis + 1)));
  const length = Math.abs(step) * data.length + 9;
  const offset = step < 0 ? length - 3 : 5;
  return { data: scattered(tensor, stride, offset, length, NaN), shape, stride, offset };
}

const arrow = (leaf, list) => (tensor, random) => {
  const type = tensor.shape.slice(1).reduceRight((inner, size) => list(size, inner), leaf());
  const cuts = [random(), random()].map((at) => Math.floor(at * tensor.shape[0]));
  return chunked(nested(tensor), type, ...cuts.sort((a, b) => a - b));
};

const variableList = (_, type) => new List(new Field('item', type, true));
const typed = ({ data, shape }) => ({ data: Float32Array.from(data), shape });

/** These can hold nulls. */
export const NULLABLE_FORMS = {
  'nested arrays': nested,
  'a view of a plain array': (tensor) => tensor,
  'a plain array in Fortran order': inFortranOrder,
  'Arrow fixed-size lists': arrow(() => new Float32(), listOf),
  'Arrow lists': arrow(() => new Float64(), variableList),
  'Arrow float16': arrow(() => new Float16(), listOf),
  'an Arrow dictionary': arrow(() => new Dictionary(new Float64(), new Int32()), listOf),
};

export const FORMS = {
  ...NULLABLE_FORMS,
  'a typed view': typed,
  'Fortran order': (tensor) => inFortranOrder(typed(tensor)),
  'strides and an offset': (tensor) => spaced(typed(tensor), 3),
  'an offset alone': (tensor) => ({ ...spaced(typed(tensor), 1), stride: undefined }),
  'negative strides': (tensor) => spaced(typed(tensor), -2),
  'ONNX float16': ({ data, shape }) => ({
    type: 'float16',
    data: halfBits(data, 'float16'),
    dims: shape,
  }),
  'bfloat16 in Fortran order': ({ data, shape }) => ({
    ...inFortranOrder({ data: halfBits(data, 'bfloat16'), shape }),
    dtype: 'bfloat16',
  }),
};
