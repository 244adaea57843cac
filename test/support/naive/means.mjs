// Naive models of the metrics that average something over elements or rows. A model takes the
// options and gives a function of `updateState`'s arguments.
import { asTensor, rowsAlong, spreadWeights, sum, valuesOf } from '../tensors.mjs';
import { argmax, clip, EPSILON, largest, ratio, sigmoid } from './arithmetic.mjs';
import { VALUES } from './values.mjs';

const { abs, exp, fround, log, log1p, max, sqrt } = Math;

const weightedSum = (values, weights) => sum(weights, (w, i) => (w === 0 ? 0 : w * values[i]));
const weightedMean = (values, weights) => ratio(weightedSum(values, weights), sum(weights));
const mean = (values) => sum(values) / values.length;
const dot = (a, b) => sum(a, (value, i) => value * b[i]);

const overElements = (term) => (options) => (yTrue, yPred, weights) => {
  const predictions = valuesOf(yPred);
  const terms = valuesOf(yTrue).map((y, i) => term(y, predictions[i], options, i));
  return weightedMean(terms, spreadWeights(weights, asTensor(yPred).shape));
};

const overRows =
  (term, readLabels = (yTrue, axis) => rowsAlong(yTrue, axis).rows) =>
  (options) =>
  (yTrue, yPred, weights) => {
    const { rows, shape } = rowsAlong(yPred, options.axis);
    const labels = readLabels(yTrue, options.axis);
    return weightedMean(
      rows.map((row, i) => term(labels[i], row, options)),
      spreadWeights(weights, shape).map((w, i) => (labels[i] === options.ignoreClass ? 0 : w)),
    );
  };

const overIds = (term) => overRows(term, valuesOf);

const awayFromEnds = (probability, epsilon = EPSILON) =>
  clip(probability, epsilon, fround(1 - epsilon));
const softplus = (x) => max(x, 0) + log1p(exp(-abs(x)));
const hinge = (y, p) => max(0, 1 - (y === 0 ? -1 : y) * p);
const isInTopK = (id, scores, { k = 5 }) => +(scores.filter((p) => p > scores[id]).length < k);

function logSoftmax(logits) {
  const top = largest(logits);
  const normalizer = top + log(sum(logits, (x) => exp(x - top)));
  return logits.map((x) => x - normalizer);
}

function normalized(row) {
  const total = sum(row);
  return row.map((p) => p / total);
}

function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return mean(a.map((value, i) => (value - meanA) * (b[i] - meanB)));
}

const MeanSquaredError = overElements((y, p) => (y - p) ** 2);

const SparseCategoricalCrossentropy = overIds((id, p, { fromLogits }) =>
  fromLogits ? -logSoftmax(p)[id] : -log(normalized(p.map((each) => awayFromEnds(each)))[id]),
);

const brierOfElements = overElements(
  (y, p, { fromLogits }) => (+(y !== 0) - (fromLogits ? sigmoid(p) : clip(p, 0, 1))) ** 2,
);
const brierOfRows = overRows((y, p) => sum(y, (label, i) => (label - p[i]) ** 2));

export const MEANS = {
  MeanTensor: () => (values, weights) => {
    const { shape } = asTensor(values);
    const spread = spreadWeights(weights, shape);
    return { data: valuesOf(values).map((value, i) => (spread[i] === 0 ? 0 : value)), shape };
  },
  MeanMetricWrapper:
    ({ fn, kwargs }) =>
    (yTrue, yPred, weights) =>
      VALUES.Mean({})(fn(asTensor(yTrue), asTensor(yPred), kwargs), weights),

  MeanSquaredError,
  RootMeanSquaredError:
    (options) =>
    (...batch) =>
      sqrt(MeanSquaredError(options)(...batch)),
  MeanAbsoluteError: overElements((y, p) => abs(y - p)),
  MeanAbsolutePercentageError: overElements((y, p) => (100 * abs(y - p)) / max(abs(y), EPSILON)),
  MeanSquaredLogarithmicError: overElements(
    (y, p) => (log1p(max(y, EPSILON)) - log1p(max(p, EPSILON))) ** 2,
  ),
  MeanRelativeError: overElements((y, p, { normalizer }, i) =>
    ratio(abs(y - p), normalizer[i % normalizer.length]),
  ),
  LogCoshError: overElements((y, p) => log(Math.cosh(p - y))),
  Poisson: overElements((y, p) => p - y * log(p + EPSILON)),
  Hinge: overElements(hinge),
  SquaredHinge: overElements((y, p) => hinge(y, p) ** 2),
  Accuracy: overElements((y, p) => +(y === p)),
  BinaryAccuracy: overElements(
    (y, p, { threshold = 0.5 }) => +(y === +(fround(p) > fround(threshold))),
  ),
  BrierScore: (options) => (options.multiClass ? brierOfRows : brierOfElements)(options),
  BinaryCrossentropy: overElements((label, p, { fromLogits, labelSmoothing = 0, epsilon }) => {
    const y = label * (1 - labelSmoothing) + labelSmoothing / 2;
    if (fromLogits) return y * softplus(-p) + (1 - y) * softplus(p);
    return -y * log(awayFromEnds(p, epsilon)) - (1 - y) * log(1 - awayFromEnds(p, epsilon));
  }),

  CategoricalAccuracy: overRows((y, p) => +(argmax(y) === argmax(p))),
  SparseCategoricalAccuracy: overIds((id, p) => +(id === argmax(p))),
  TopKCategoricalAccuracy: overRows((y, p, options) => isInTopK(argmax(y), p, options)),
  SparseTopKCategoricalAccuracy: overIds((id, p, options) =>
    options.fromSortedIds ? +p.slice(0, options.k).includes(id) : isInTopK(id, p, options),
  ),
  CategoricalCrossentropy: overRows((y, p, { fromLogits, labelSmoothing = 0 }) => {
    const logs = fromLogits ? logSoftmax(p) : normalized(p).map((each) => log(awayFromEnds(each)));
    return -sum(
      y,
      (label, i) => (label * (1 - labelSmoothing) + labelSmoothing / y.length) * logs[i],
    );
  }),
  SparseCategoricalCrossentropy,
  Perplexity:
    (options) =>
    (...batch) =>
      overIds(() => 1)(options)(...batch) && exp(SparseCategoricalCrossentropy(options)(...batch)),
  ExactMatch: overRows(
    (y, p, { threshold = 0.5 }) =>
      +y.every((label, i) => (label !== 0) === fround(p[i]) > fround(threshold)),
  ),
  KLDivergence: overRows((y, p) =>
    sum(y, (label, i) => {
      const truth = clip(label, EPSILON, 1);
      return truth * log(truth / clip(p[i], EPSILON, 1));
    }),
  ),
  CategoricalHinge: overRows((y, p) =>
    max(0, 1 + largest(p.map((score, i) => (1 - y[i]) * score)) - dot(y, p)),
  ),
  CosineSimilarity: overRows((y, p) => ratio(dot(y, p), sqrt(dot(y, y) * dot(p, p)))),
  PearsonCorrelation: overRows(
    (y, p) => covariance(y, p) / sqrt(covariance(y, y) * covariance(p, p)),
  ),
  ConcordanceCorrelation: overRows(
    (y, p) =>
      (2 * covariance(y, p)) /
      (covariance(y, y) + covariance(p, p) + (mean(y) - mean(p)) ** 2 + EPSILON),
  ),

  R2Score:
    ({ classAggregation = 'uniform_average', numRegressors = 0 }) =>
    (yTrue, yPred, sampleWeight) => {
      const { shape } = asTensor(yPred);
      const width = shape.length > 1 ? shape.at(-1) : 1;
      const flat = [valuesOf(yTrue), valuesOf(yPred), spreadWeights(sampleWeight, shape)];
      const outputs = Array.from({ length: width }, (_, column) => {
        const [y, p, w] = flat.map((values) => values.filter((_, i) => i % width === column));
        const kept = y.filter((_, i) => w[i] > 0);
        const center = new Set(kept).size === 1 ? kept[0] : weightedMean(y, w);
        const spread = weightedSum(
          y.map((label) => (label - center) ** 2),
          w,
        );
        const errors = weightedSum(
          y.map((label, i) => (label - p[i]) ** 2),
          w,
        );
        const isZero = kept.length === 0 || (spread === 0 && errors > 0);
        return { spread, score: isZero ? 0 : 1 - errors / spread };
      });
      const { rows } = rowsAlong({ data: flat[2], shape: [flat[2].length / width, width] });
      const freedom = rows.filter((weights) => largest(weights) > 0).length - 1;
      const adjusted = (score) =>
        numRegressors < freedom ? 1 - ((1 - score) * freedom) / (freedom - numRegressors) : score;
      const scores = outputs.map(({ score }) => score);
      if (classAggregation === null) return scores.map(adjusted);
      if (classAggregation === 'uniform_average' || freedom < 0) return adjusted(mean(scores));
      const spreads = outputs.map(({ spread }) => spread);
      return adjusted(dot(scores, spreads) / sum(spreads));
    },
};
