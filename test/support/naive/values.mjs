// Naive models of the statistics of values, and of the regression metrics that Keras lacks.
import { asTensor, spreadWeights, sum, valuesOf } from '../tensors.mjs';
import { largest, ratio } from './arithmetic.mjs';

const { abs, log, max, sqrt } = Math;

const QUANTITIES = {
  yTrue: (y) => y,
  yPred: (_, p) => p,
  error: (y, p) => p - y,
  absoluteError: (y, p) => abs(p - y),
};

/** The elements that have weight, each `{ y, p, w, column }`. */
function pairsOf(yTrue, yPred, sampleWeight) {
  const { shape } = asTensor(yPred);
  const [labels, weights] = [valuesOf(yTrue), spreadWeights(sampleWeight, shape)];
  const width = shape.length > 1 ? shape.at(-1) : 1;
  return valuesOf(yPred)
    .map((p, i) => ({ y: labels[i], p, w: weights[i], column: i % width }))
    .filter(({ w }) => w > 0);
}

const totalOf = (pairs, value) => sum(pairs, (each) => each.w * value(each));
const weightOf = (pairs) => totalOf(pairs, () => 1);
const meanOf = (pairs, value) => ratio(totalOf(pairs, value), weightOf(pairs));

function covariance(pairs, a, b = a) {
  const [centredA, centredB] = [a, b].map((value) => {
    const shifted = (each) => value(each) - value(pairs[0]);
    const mean = meanOf(pairs, shifted);
    return (each) => shifted(each) - mean;
  });
  return meanOf(pairs, (each) => centredA(each) * centredB(each));
}

const overQuantity =
  (read) =>
  (options) =>
  (...batch) => {
    const value = ({ y, p }) => QUANTITIES[options.of ?? 'yPred'](y, p);
    return read(options.of ? pairsOf(...batch) : pairsOf(batch[0], ...batch), value, options);
  };

/** The nearest number with eight significant bits. */
function inValueSketch(value) {
  const size = abs(Math.fround(value));
  const step = 2 ** (Math.floor(Math.log2(size)) - 7);
  return size === 0 ? 0 : Math.sign(value) * Math.round(size / step) * step;
}

function quantile(sorted, q) {
  const target = q * weightOf(sorted);
  let weight = 0;
  for (const [i, { value, w }] of sorted.entries()) {
    weight += w;
    const isTie = abs(weight - target) <= 1e-12 * target;
    if (isTie) return (value + (sorted[i + 1]?.value ?? value)) / 2;
    if (weight > target) return value;
  }
  return 0;
}

function deviance({ y, p }, power) {
  if (power !== 0 && (p <= 0 || (power >= 1 && y < 0) || (power >= 2 && y === 0))) return NaN;
  if (power === 0) return (y - p) ** 2;
  if (power === 1) return 2 * ((y === 0 ? 0 : y * log(y / p)) - y + p);
  if (power === 2) return 2 * (log(p / y) + y / p - 1);
  const [a, b] = [1 - power, 2 - power];
  return 2 * (max(y, 0) ** b / (a * b) - (y * p ** a) / a + p ** b / b);
}

const overPairs =
  (read) =>
  (options) =>
  (...batch) =>
    read(pairsOf(...batch), options, asTensor(batch[1]).shape);

const { yTrue, yPred, error } = Object.fromEntries(
  Object.entries(QUANTITIES).map(([name, of]) => [name, ({ y, p }) => of(y, p)]),
);

export const VALUES = {
  Sum: overQuantity(totalOf),
  Mean: overQuantity(meanOf),
  Min: overQuantity((pairs, value) => pairs.length && 0 - largest(pairs.map((x) => -value(x)))),
  Max: overQuantity((pairs, value) => pairs.length && largest(pairs.map(value))),
  Variance: overQuantity((pairs, value) => covariance(pairs, value)),
  Quantile: overQuantity((pairs, value, { q = 0.5, mode }) => {
    const kept = mode === 'exact' ? value : (each) => inValueSketch(value(each));
    const sorted = pairs.map((each) => ({ value: kept(each), w: each.w }));
    sorted.sort((a, b) => a.value - b.value);
    return Array.isArray(q) ? q.map((each) => quantile(sorted, each)) : quantile(sorted, q);
  }),

  PinballLoss: overPairs((pairs, { quantile: q = 0.5 }) =>
    meanOf(pairs, ({ y, p }) => q * max(y - p, 0) + (1 - q) * max(p - y, 0)),
  ),
  TweedieDeviance: overPairs((pairs, { power = 0 }) =>
    meanOf(pairs, (each) => deviance(each, power)),
  ),
  Correlation: overPairs((pairs) =>
    ratio(
      covariance(pairs, yTrue, yPred),
      sqrt(covariance(pairs, yTrue) * covariance(pairs, yPred)),
    ),
  ),
  ExplainedVariance: overPairs((pairs, { classAggregation }, shape) => {
    const scores = Array.from({ length: shape.length > 1 ? shape.at(-1) : 1 }, (_, nth) => {
      const own = pairs.filter(({ column }) => column === nth);
      const [spread, left] = [covariance(own, yTrue), covariance(own, error)];
      return spread > 0 ? 1 - left / spread : +(own.length > 0 && left === 0);
    });
    return classAggregation === null ? scores : sum(scores) / scores.length;
  }),
};
