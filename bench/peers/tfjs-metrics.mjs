// The metrics in tfjs's operations. They avoid comparisons and boolean tensors, which makes
// precision about ten times faster than tf.metrics.precision.
import { areaOf, CELLS, STEPS } from './loops.mjs';

/** @typedef {typeof import('@tensorflow/tfjs-core')} Tf */
/** @typedef {import('@tensorflow/tfjs-core').Tensor} Tensor */
/** @typedef {(tf: Tf, labels: Tensor, scores: Tensor, weights?: Tensor) => number} Graph */

/** @param {Tensor} scalar */
const read = (scalar) => scalar.dataSync()[0];

/** @type {(tf: Tf, scores: Tensor) => Tensor} */
const aboveHalf = (tf, scores) => tf.step(tf.sub(scores, 0.5));

/** @type {Graph} tfjs has no AUC. */
export function auc(tf, labels, scores, weights = tf.tensor1d([])) {
  const cells = tf.cast(tf.add(tf.mul(tf.ceil(tf.mul(scores, STEPS)), 2), labels), 'int32');
  const [flatCells, flatWeights] = /** @type {import('@tensorflow/tfjs-core').Tensor1D[]} */ ([
    cells,
    weights,
  ]);
  return areaOf(tf.bincount(flatCells, flatWeights, CELLS).dataSync());
}

/** @type {Graph} */
export function precision(tf, labels, scores) {
  const predicted = aboveHalf(tf, scores);
  return read(tf.sum(tf.mul(predicted, labels))) / read(tf.sum(predicted));
}

/** @type {Graph} */
export const squaredError = (tf, labels, scores) =>
  read(tf.mean(tf.squaredDifference(labels, scores)));

/** @type {Graph} */
export const absoluteError = (tf, labels, scores) => read(tf.mean(tf.abs(tf.sub(labels, scores))));

/** @type {Graph} */
export const binaryAccuracy = (tf, labels, scores) =>
  1 - squaredError(tf, labels, aboveHalf(tf, scores));

/** @type {Graph} */
export function crossentropy(tf, labels, scores) {
  const clipped = tf.clipByValue(scores, 1e-7, 1 - 1e-7);
  const ofPositives = tf.mul(labels, tf.log(clipped));
  const ofNegatives = tf.mul(tf.sub(1, labels), tf.log(tf.sub(1, clipped)));
  return -read(tf.mean(tf.add(ofPositives, ofNegatives)));
}

/** @type {(tf: Tf, labels: Tensor, classes: Tensor) => number} */
const hitsPerRow = (tf, labels, classes) =>
  read(tf.sum(tf.cast(tf.equal(tf.cast(labels, 'int32'), classes), 'float32'))) / labels.size;

/** @type {Graph} */
export const sparseAccuracy = (tf, labels, scores) => hitsPerRow(tf, labels, tf.argMax(scores, 1));

/** @type {Graph} */
export const topFive = (tf, labels, scores) =>
  hitsPerRow(tf, tf.expandDims(labels, 1), tf.topk(scores, 5, false).indices);
