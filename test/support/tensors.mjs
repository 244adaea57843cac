export const sum = (items, value = (item) => item) =>
  items.reduce((total, item, i) => total + value(item, i), 0);

export const sizeOf = (shape) => shape.reduce((size, length) => size * length, 1);

/** `{ data, shape }` for a number, a flat list or `{ data, shape }`. */
export function asTensor(input) {
  if (typeof input === 'number') return { data: [input], shape: [] };
  return input.shape ? input : { data: input, shape: [input.length] };
}

export const valuesOf = (input) => Array.from(asTensor(input).data, Number);

/** The same form of input with other data. */
export function mapData(input, map) {
  return input.shape ? { data: map(input.data), shape: input.shape } : map(input);
}

/** A range of the first axis. It shares the input's memory. */
export function sliceRows(input, begin, end) {
  if (!input.shape) return input.subarray(begin, end);
  const width = sizeOf(input.shape.slice(1));
  return {
    data: input.data.subarray(begin * width, end * width),
    shape: input.shape.with(0, end - begin),
  };
}

/** The rows that run along `axis`, and the shape around them. */
export function rowsAlong(input, axis = -1) {
  const { data, shape } = asTensor(input);
  const at = axis < 0 ? axis + shape.length : axis;
  const step = sizeOf(shape.slice(at + 1));
  const outer = shape.toSpliced(at, 1);
  const rows = Array.from({ length: sizeOf(outer) }, (_, nth) => {
    const first = Math.floor(nth / step) * step * shape[at] + (nth % step);
    const row = [];
    for (let i = 0; i < shape[at]; i++) row.push(Number(data[first + i * step]));
    return row;
  });
  return { rows, shape: outer };
}

/** A weight for each element of `shape`, from weights that line up with its leading axes. */
export function spreadWeights(weights, shape) {
  const { data, shape: own } = asTensor(weights ?? 1);
  let indices = [0];
  for (const [axis, length] of shape.entries()) {
    const ownLength = own[axis] ?? 1;
    const next = [];
    for (const index of indices)
      for (let i = 0; i < length; i++) next.push(index * ownLength + (i % ownLength));
    indices = next;
  }
  return indices.map((index) => Number(data[index]));
}

/** A copy of some entries of the first axis, in the order given. */
export function pickRows(input, indices) {
  const { data, shape } = asTensor(input);
  const width = sizeOf(shape.slice(1));
  const picked = new data.constructor(indices.length * width);
  for (let row = 0; row < indices.length; row++)
    for (let i = 0; i < width; i++) picked[row * width + i] = data[indices[row] * width + i];
  return input.shape ? { data: picked, shape: shape.with(0, indices.length) } : picked;
}

/** The same values as nested plain arrays. */
export function toArrays(input) {
  const { data, shape } = asTensor(input);
  const nest = (items, length) =>
    Array.from({ length: items.length / length }, (_, i) =>
      items.slice(i * length, (i + 1) * length),
    );
  return shape.slice(1).reduceRight(nest, Array.from(data));
}
