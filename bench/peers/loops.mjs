// What a careful programmer would write without a library: no checks, and no branch on a label.
// Each loop is its own function, since one that took its term as a callback would be slower.
import { argMax } from '../data.mjs';

/** @typedef {(batch: import('../data.mjs').Batch) => number} Loop */

/** Keras's 200 thresholds make this many steps. */
export const STEPS = 199;
export const CELLS = 2 * (STEPS + 1);

/** @param {ArrayLike<number>} cells The negatives and the positives of each bucket, rising. */
export function areaOf(cells) {
  let negatives = 0;
  let positives = 0;
  let pairs = 0;
  for (let i = 0; i < cells.length; i += 2) {
    pairs += cells[i + 1] * (negatives + cells[i] / 2);
    negatives += cells[i];
    positives += cells[i + 1];
  }
  return pairs / (negatives * positives);
}

/**
 * @param {Float64Array} cells
 * @param {import('../data.mjs').Batch} batch
 */
export function addToHistogram(cells, { labels, scores }) {
  for (let i = 0; i < scores.length; i++) {
    cells[2 * (Math.ceil(scores[i] * STEPS) | 0) + (labels[i] | 0)]++;
  }
  return cells;
}

/** @type {Loop} */
export const auc = (batch) => areaOf(addToHistogram(new Float64Array(CELLS), batch));

/** @type {Loop} */
export function weightedAuc({ labels, scores, weights = new Float32Array() }) {
  const cells = new Float64Array(CELLS);
  for (let i = 0; i < scores.length; i++) {
    cells[2 * (Math.ceil(scores[i] * STEPS) | 0) + (labels[i] | 0)] += weights[i];
  }
  return areaOf(cells);
}

/** @type {Loop} */
export function exactAuc({ labels, scores }) {
  const negatives = scores.filter((_, i) => labels[i] === 0).sort();
  const positives = scores.filter((_, i) => labels[i] !== 0).sort();
  let below = 0;
  let notAbove = 0;
  let pairs = 0;
  for (const score of positives) {
    while (below < negatives.length && negatives[below] < score) below++;
    while (notAbove < negatives.length && negatives[notAbove] <= score) notAbove++;
    pairs += (below + notAbove) / 2;
  }
  return pairs / (negatives.length * positives.length);
}

/** @type {Loop} */
export function precision({ labels, scores }) {
  let predicted = 0;
  let right = 0;
  for (let i = 0; i < scores.length; i++) {
    const isPredicted = +(scores[i] > 0.5);
    predicted += isPredicted;
    right += isPredicted & labels[i];
  }
  return right / predicted;
}

/** @type {Loop} */
export function squaredError({ labels, scores }) {
  let sum = 0;
  for (let i = 0; i < scores.length; i++) {
    const error = labels[i] - scores[i];
    sum += error * error;
  }
  return sum / scores.length;
}

/** @type {Loop} */
export function absoluteError({ labels, scores }) {
  let sum = 0;
  for (let i = 0; i < scores.length; i++) sum += Math.abs(labels[i] - scores[i]);
  return sum / scores.length;
}

/** @type {Loop} */
export function binaryAccuracy({ labels, scores }) {
  let wrong = 0;
  for (let i = 0; i < scores.length; i++) wrong += +(scores[i] > 0.5) ^ labels[i];
  return 1 - wrong / scores.length;
}

/** @type {Loop} With labels of 0 and 1, one logarithm is enough. */
export function crossentropy({ labels, scores }) {
  let sum = 0;
  for (let i = 0; i < scores.length; i++) {
    sum -= Math.log(Math.max(Math.abs(1 - labels[i] - scores[i]), 1e-7));
  }
  return sum / scores.length;
}

/** @type {Loop} */
export function sparseAccuracy({ labels, scores, width = 1 }) {
  let hits = 0;
  for (let row = 0; row < labels.length; row++) {
    hits += +(argMax(scores, row * width, width) === labels[row]);
  }
  return hits / labels.length;
}

/** @type {Loop} */
export function topFive({ labels, scores, width = 1 }) {
  let hits = 0;
  for (let row = 0; row < labels.length; row++) {
    const start = row * width;
    const own = scores[start + (labels[row] | 0)];
    let above = 0;
    for (let i = 0; i < width && above < 5; i++) above += +(scores[start + i] > own);
    hits += +(above < 5);
  }
  return hits / labels.length;
}
