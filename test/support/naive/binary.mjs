// Naive models of the metrics that hold scores against true-or-false labels.
import { asTensor, rowsAlong, spreadWeights, sum, valuesOf } from '../tensors.mjs';
import { clip, largest, ratio, sigmoid } from './arithmetic.mjs';

const { fround } = Math;

/** The elements that count, each `{ isPositive, score, weight, column, isTop }`. */
export function samplesOf([yTrue, yPred, sampleWeight], { classId, topK, labelWeights } = {}) {
  const { shape } = asTensor(yPred);
  const labels = valuesOf(yTrue);
  const weights = spreadWeights(sampleWeight, shape);
  const ranked = (row) => [...row.keys()].sort((a, b) => fround(row[b]) - fround(row[a]) || a - b);
  const tops = topK && rowsAlong(yPred).rows.map((row) => new Set(ranked(row).slice(0, topK)));
  return valuesOf(yPred)
    .map((score, i) => {
      const column = i % shape.at(-1);
      const weight = weights[i] * (labelWeights?.[column] ?? 1);
      const isTop = !topK || tops[Math.floor(i / shape.at(-1))].has(column);
      return { isPositive: labels[i] !== 0, score, weight, column, isTop };
    })
    .filter(({ weight, column }) => weight > 0 && column === (classId ?? column));
}

const asProbability = (score, { fromLogits }) => (fromLogits ? sigmoid(score) : clip(score, 0, 1));

/** What is compared with a threshold on the grid. */
const onGrid = (score, options) => fround(asProbability(fround(score), options));

/** The score with its distance from 0 or 1 rounded up to nine significant bits. */
function inSketch(score) {
  const anchor = score > 0.5 ? 1 : 0;
  if (score === anchor) return score;
  const step = 2 ** (Math.floor(Math.log2(Math.abs(score - anchor))) - 8);
  return anchor + Math.ceil((score - anchor) / step) * step;
}

/** The confusion counts of `key(sample) > threshold`, by falling threshold. */
function sweep(samples, key, thresholds) {
  const totals = new Map();
  for (const sample of samples) {
    const score = key(sample);
    if (!totals.has(score)) totals.set(score, [0, 0]);
    totals.get(score)[+sample.isPositive] += sample.weight;
  }
  const scores = Float64Array.from(totals.keys()).sort().reverse();
  let [tp, fp, next] = [0, 0, 0];
  const takeAbove = (threshold) => {
    for (; scores[next] > threshold; next++) {
      fp += totals.get(scores[next])[0];
      tp += totals.get(scores[next])[1];
    }
    return { tp, fp };
  };
  const points = (thresholds ?? [...scores, -Infinity]).map(takeAbove);
  const all = takeAbove(-Infinity);
  return points.map(({ tp, fp }) => ({ tp, fp, fn: all.tp - tp, tn: all.fp - fp }));
}

const precision = ({ tp, fp }) => ratio(tp, tp + fp);
const recall = ({ tp, fn }) => ratio(tp, tp + fn);
const specificity = ({ tn, fp }) => ratio(tn, tn + fp);
const fallOut = ({ tn, fp }) => ratio(fp, tn + fp);

const atThresholds =
  (read) =>
  (options) =>
  (...batch) => {
    const { thresholds = options.topK ? -0.5 : 0.5 } = options;
    const list = [thresholds].flat().map(fround);
    const falling = list.toSorted((a, b) => b - a);
    const key = ({ score, isTop }) => (isTop ? onGrid(score, options) : -1);
    const points = sweep(samplesOf(batch, options), key, falling);
    const values = list.map((threshold) => read(points[falling.indexOf(threshold)]));
    return Array.isArray(thresholds) ? values : values[0];
  };

function gridOf({ numThresholds = 200, thresholds }, isClosed) {
  if (numThresholds === 1) return [0.5];
  const even = Array.from({ length: numThresholds }, (_, i) => i / (numThresholds - 1));
  const grid = isClosed ? [-1, ...(thresholds ?? even.slice(1, -1)), 2] : even;
  return grid.map(fround).sort((a, b) => b - a);
}

const overCurve =
  (read, { isClosed, defaultMode = 'grid' }) =>
  (options) =>
  (...batch) => {
    const { mode = defaultMode, multiLabel, labelWeights } = options;
    const valueOn = (samples) => {
      const points =
        mode === 'grid'
          ? sweep(samples, ({ score }) => onGrid(score, options), gridOf(options, isClosed))
          : sweep(samples, ({ score }) => (mode === 'sketch' ? inSketch(score) : score));
      return samples.length === 0 ? 0 : read(points, options);
    };
    if (!multiLabel) return valueOn(samplesOf(batch, options));
    const weights = labelWeights ?? new Array(batch[1].shape.at(-1)).fill(1);
    const samples = samplesOf(batch);
    const valueAt = (label) => valueOn(samples.filter(({ column }) => column === label));
    return sum(weights, (weight, label) => weight * valueAt(label)) / sum(weights);
  };

const overSegments = (points, area) => sum(points.slice(1), (to, i) => area(points[i], to));

/** The integral of precision over recall while both counts grow in a straight line. */
function davisGoadrich(from, to) {
  if (to.tp === from.tp) return 0;
  const [before, after] = [from.tp + from.fp, to.tp + to.fp];
  const slope = (to.tp - from.tp) / (after - before);
  const bend = before > 0 ? (to.tp - slope * after) * Math.log(after / before) : 0;
  return (slope * (to.tp - from.tp + bend)) / (to.tp + to.fn);
}

const odds = ({ tp, fp, tn, fn }) => ratio(tp + fn, fp + tn);

const AXES = {
  ROC: [fallOut, recall],
  PR: [recall, precision],
  PRGAIN: [
    (point) => (point.tp === 0 ? 0 : Math.max(0, 1 - (odds(point) * point.fn) / point.tp)),
    (point) => 1 - odds(point) * ratio(point.fp, point.tp),
  ],
};

const HEIGHTS = { interpolation: (a, b) => (a + b) / 2, minoring: Math.min, majoring: Math.max };

const hasBothClasses = ([{ tp, fp, tn, fn }]) => tp + fn > 0 && fp + tn > 0;

function partialArea(points, maxFpr) {
  const part = overSegments(points, (a, b) => {
    const width = Math.max(0, Math.min(fallOut(b), maxFpr) - fallOut(a));
    const slope = ratio(recall(b) - recall(a), fallOut(b) - fallOut(a));
    return width * (recall(a) + (slope * width) / 2);
  });
  return (1 + (part - maxFpr ** 2 / 2) / (maxFpr - maxFpr ** 2 / 2)) / 2;
}

function equalErrorRate(points) {
  const excess = (point) => fallOut(point) + recall(point) - 1;
  const at = points.findIndex((point) => excess(point) >= 0);
  const [a, b] = points.slice(at - 1);
  return (fallOut(a) * excess(b) - fallOut(b) * excess(a)) / (excess(b) - excess(a));
}

const widestGap = (points) => largest(points.map((x) => Math.abs(recall(x) - fallOut(x))));

const bestFScore = (points, { beta = 1 }) =>
  largest(points.map(({ tp, fp, fn }) => ratio(tp, tp + (beta ** 2 * fn + fp) / (1 + beta ** 2))));

const SKETCHED = { isClosed: true, defaultMode: 'sketch' };
const overRoc = (read) => overCurve((points) => +hasBothClasses(points) && read(points), SKETCHED);

function area(points, { curve = 'ROC', summationMethod = 'interpolation', maxFpr }) {
  if (maxFpr && hasBothClasses(points)) return partialArea(points, maxFpr);
  if (curve === 'PR' && summationMethod === 'interpolation')
    return overSegments(points, davisGoadrich);
  const [x, y] = AXES[curve];
  return overSegments(points, (a, b) => (x(b) - x(a)) * HEIGHTS[summationMethod](y(a), y(b)));
}

const atTarget = (sought, held, option) =>
  overCurve(
    (points, options) => {
      const meeting = points.filter((point) => fround(held(point)) >= fround(options[option]));
      return Math.max(0, largest(meeting.map(sought)));
    },
    { isClosed: false },
  );

export const BINARY = {
  KolmogorovSmirnov: overRoc(widestGap),
  EqualErrorRate: overRoc(equalErrorRate),
  BestFScore: overCurve(bestFScore, SKETCHED),
  TruePositives: atThresholds(({ tp }) => tp),
  FalsePositives: atThresholds(({ fp }) => fp),
  TrueNegatives: atThresholds(({ tn }) => tn),
  FalseNegatives: atThresholds(({ fn }) => fn),
  Precision: atThresholds(precision),
  Recall: atThresholds(recall),
  Specificity: atThresholds(specificity),
  NegativePredictiveValue: atThresholds(({ tn, fn }) => ratio(tn, tn + fn)),
  BinaryFScore: atThresholds(({ tp, fp, fn }) => ratio(2 * tp, 2 * tp + fp + fn)),
  AUC: overCurve(area, { isClosed: true }),
  AveragePrecision: overCurve(
    (points) => overSegments(points, (a, b) => (recall(b) - recall(a)) * precision(b)),
    { isClosed: true, defaultMode: 'sketch' },
  ),
  SensitivityAtSpecificity: atTarget(recall, specificity, 'specificity'),
  SpecificityAtSensitivity: atTarget(specificity, recall, 'sensitivity'),
  RecallAtPrecision: atTarget(recall, precision, 'precision'),
  PrecisionAtRecall: atTarget(precision, recall, 'recall'),

  CalibrationError:
    (options) =>
    (...batch) => {
      const { numBins = 15, norm } = options;
      const bins = Array.from({ length: numBins }, () => ({ gap: 0, weight: 0 }));
      for (const { isPositive, score, weight } of samplesOf(batch, options)) {
        const bin = bins.find((_, i) => onGrid(score, options) <= fround((i + 1) / numBins));
        bin.gap += weight * (isPositive - asProbability(score, options));
        bin.weight += weight;
      }
      if (norm === 'maximum')
        return largest(bins.map((bin) => ratio(Math.abs(bin.gap), bin.weight)));
      return ratio(
        sum(bins, (bin) => Math.abs(bin.gap)),
        sum(bins, (bin) => bin.weight),
      );
    },
};
