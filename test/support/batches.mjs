// Synthetic batches. A maker takes `(random, rows)` and gives one argument of `updateState`: a
// Float32Array if it is flat, and otherwise `{ data, shape }`.
import { sizeOf } from './tensors.mjs';

export const bit = (random) => +(random() < 0.4);
export const classId = (classes) => (random) => Math.floor(random() * classes);
export const classIdOrIgnored = (classes) => (random) => classId(classes + 1)(random) - 1;

/** A fifth are round numbers, so that there are ties, zeros, ones and scores on a threshold. */
export const probability = (random) => (random() < 0.2 ? classId(11)(random) / 10 : random());
export const real = (random) => 12 * probability(random) - 5;
export const rate = (random) => 4 * probability(random);

/** Never on a round number, for the metrics that refuse a row that is constant or all zero. */
export const uniform = (random) => 0.01 + 0.98 * random();

/** Independent values, in the shape `[rows, ...inner]`. */
export const filled =
  (value, ...inner) =>
  (random, rows) => {
    const data = new Float32Array(rows * sizeOf(inner)).map(() => value(random));
    return inner.length === 0 ? data : { data, shape: [rows, ...inner] };
  };

/** One-hot along the second axis of `[rows, classes, ...inner]`. */
export const oneHot =
  (classes, ...inner) =>
  (random, rows) => {
    const step = sizeOf(inner);
    const data = new Float32Array(rows * classes * step);
    for (let row = 0; row < rows; row++)
      for (let i = 0; i < step; i++)
        data[(row * classes + classId(classes)(random)) * step + i] = 1;
    return { data, shape: [rows, classes, ...inner] };
  };

/** A quarter are 0, and the others have no short binary form. */
export const randomWeights = (random, length) =>
  new Float64Array(length).map(() => (random() < 0.25 ? 0 : 0.1 + 3 * random()));
