// ROC statistics by their definitions, one pair of a positive and a negative at a time.
import { sum } from '../tensors.mjs';

/** 1 if the positive is higher, 0 if it is lower, and `tie` otherwise. */
const credit = (positive, negative, tie = 0.5) =>
  positive.score > negative.score ? 1 : positive.score < negative.score ? 0 : tie;

const weightOf = (samples) => sum(samples, ({ weight }) => weight);
const meanOf = (samples, value) =>
  sum(samples, (each, i) => each.weight * value(each, i)) / weightOf(samples);
const byClass = (samples) =>
  [true, false].map((label) => samples.filter(({ isPositive }) => isPositive === label));

export function pairAUC(samples, tie) {
  const [positives, negatives] = byClass(samples);
  const ordered = sum(positives, (p) =>
    sum(negatives, (n) => p.weight * n.weight * credit(p, n, tie)),
  );
  return ordered / (weightOf(positives) * weightOf(negatives));
}

function deviations(samples) {
  const [positives, negatives] = byClass(samples);
  const auc = pairAUC(samples);
  return [
    positives.map((p) => meanOf(negatives, (n) => credit(p, n)) - auc),
    negatives.map((n) => meanOf(positives, (p) => credit(p, n)) - auc),
  ];
}

/** DeLong's covariance of the AUCs of two models on the same rows, with weights as frequencies. */
export function delongCovariance(samplesA, samplesB = samplesA) {
  const [a, b] = [samplesA, samplesB].map(deviations);
  return sum(
    byClass(samplesA),
    (own, side) => meanOf(own, (_, i) => a[side][i] * b[side][i]) / (weightOf(own) - 1),
  );
}

/** The confusion counts that a caller gets with a plain `score > threshold`. */
export function countsAbove(samples, threshold) {
  const count = (label, isAbove) =>
    sum(samples, ({ isPositive, score, weight }) =>
      isPositive === label && score > threshold === isAbove ? weight : 0,
    );
  return {
    truePositives: count(true, true),
    falsePositives: count(false, true),
    trueNegatives: count(false, false),
    falseNegatives: count(true, false),
  };
}
