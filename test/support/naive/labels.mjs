// Naive models of the options that read labels and scores. Each rewrites a batch into what the plain
// metric takes: labels as 0 and 1 or as one-hot rows, scores as probabilities, masks as weights.
import { asTensor, rowsAlong, spreadWeights, sum, valuesOf } from '../tensors.mjs';
import { argmax, largest, ratio, sigmoid } from './arithmetic.mjs';

const withData = (input, data) => ({ data, shape: asTensor(input).shape });

export function softmax(logits) {
  const top = largest(logits);
  const total = sum(logits, (x) => Math.exp(x - top));
  return logits.map((x) => Math.exp(x - top) / total);
}

const oneHotRows = (ids, width) => ({
  data: valuesOf(ids).flatMap((id) => Array.from({ length: width }, (_, i) => +(i === id))),
  shape: [...asTensor(ids).shape, width],
});

/**
 * `model` on a rewritten batch. `form` says what that needs: `oneHot` for labels as rows, and
 * `predicted` if the predictions are classes too.
 */
export const readingLabels = (model, form) => (given) => (yTrue, yPred, sampleWeight) => {
  const { classes, posLabel, ignoreClass = [], ...options } = given;
  const idOf = (name) => {
    if (posLabel !== undefined) return +(name === posLabel);
    return classes ? classes.indexOf(name) : name;
  };
  const names = valuesOf(yTrue);
  const isIgnored = (i) => [ignoreClass].flat().includes(names[i]);
  const spread = spreadWeights(sampleWeight, asTensor(yTrue).shape);
  const weights = withData(
    yTrue,
    spread.map((weight, i) => (isIgnored(i) ? 0 : weight)),
  );
  const ids = withData(yTrue, names.map(idOf));

  let scores = form.predicted ? withData(yPred, valuesOf(yPred).map(idOf)) : yPred;
  if (options.fromLogits === 'softmax') {
    scores = withData(yPred, rowsAlong(yPred).rows.flatMap(softmax));
    options.fromLogits = false;
  }
  if (classes) options.numClasses = classes.length;
  if (options.classId !== undefined) options.classId = idOf(options.classId);
  if (options.targetClassIds) options.targetClassIds = options.targetClassIds.map(idOf);
  const labels = form.oneHot ? oneHotRows(ids, yPred.shape.at(-1)) : ids;
  return model(options)(labels, scores, weights);
};

/** Both sides as rows of truth values. A row of scores predicts its first highest column. */
function truthRows(yTrue, yPred, { threshold, thresholds = threshold, fromLogits, numClasses }) {
  if (asTensor(yPred).shape.length === 1)
    return [yTrue, yPred].map((ids) => rowsAlong(oneHotRows(ids, numClasses)).rows);
  const isAbove = (score) =>
    Math.fround(fromLogits ? sigmoid(score) : score) > Math.fround(thresholds);
  const predict = (row) =>
    row.map((score, i) => +(thresholds === undefined ? i === argmax(row) : isAbove(score)));
  return [rowsAlong(yTrue).rows, rowsAlong(yPred).rows.map(predict)];
}

/** scikit-learn's averages of `score`, a function of `{ hits, predicted, actual }`. */
export const overClasses = (score) => (options) => (yTrue, yPred, sampleWeight) => {
  const [labels, predictions] = truthRows(yTrue, yPred, options);
  const weights = spreadWeights(sampleWeight, [labels.length]);
  const cells = labels.map((row, nth) =>
    row.map((actual, i) => ({ actual, predicted: predictions[nth][i], weight: weights[nth] })),
  );
  const scoreOf = (some) => {
    const counted = some.filter(({ weight }) => weight > 0);
    const hits = sum(counted, (cell) => cell.weight * cell.actual * cell.predicted);
    const predicted = sum(counted, (cell) => cell.weight * cell.predicted);
    const actual = sum(counted, (cell) => cell.weight * cell.actual);
    return { value: score({ hits, predicted, actual }, options), actual };
  };
  const { average = null } = options;
  if (average === 'micro') return scoreOf(cells.flat()).value;
  const meanOf = (scores, weightOf) =>
    ratio(
      sum(scores, (each, i) => each.value * weightOf(each, i)),
      sum(scores, weightOf),
    );
  if (average === 'samples') return meanOf(cells.map(scoreOf), (_, i) => weights[i]);
  const byClass = cells[0].map((_, i) => scoreOf(cells.map((row) => row[i])));
  if (average === null) return byClass.map(({ value }) => value);
  return meanOf(byClass, ({ actual }) => (average === 'macro' ? 1 : actual));
};

export const precision = ({ hits, predicted }) => ratio(hits, predicted);
export const recall = ({ hits, actual }) => ratio(hits, actual);
export const fBeta = ({ hits, predicted, actual }, { beta = 1 }) =>
  ratio((1 + beta ** 2) * hits, beta ** 2 * actual + predicted);

/** One class against the rest, with `model` for each. */
export const againstRest =
  (model) =>
  ({ average, ...options }) =>
  (yTrue, yPred, weights) => {
    if (average === 'micro') return model(options)(yTrue, yPred, weights);
    const { rows } = rowsAlong(yTrue);
    const values = rows[0].map((_, classId) =>
      model({ ...options, classId })(yTrue, yPred, weights),
    );
    if (average === null) return values;
    const spread = spreadWeights(weights, [rows.length]);
    const shareOf = (_, i) => (average === 'macro' ? 1 : sum(rows, (row, n) => row[i] * spread[n]));
    return ratio(
      sum(values, (value, i) => value * shareOf(value, i)),
      sum(values, shareOf),
    );
  };

/** `model` on each row's highest score, and whether that is at the label. */
export const ofTopLabel = (model) => (options) => (yTrue, yPred, weights) => {
  const { rows } = rowsAlong(yPred);
  const isRight = valuesOf(yTrue).map((id, i) => +(id === argmax(rows[i])));
  return model(options)(isRight, rows.map(largest), weights);
};

/** `model` on the classes that a threshold makes of the scores. */
export const aboveThreshold =
  (model) =>
  ({ threshold = 0.5, fromLogits, ...options }) =>
  (yTrue, yPred, weights) => {
    const isAbove = (x) => +(Math.fround(fromLogits ? sigmoid(x) : x) > Math.fround(threshold));
    return model({ ...options, numClasses: 2 })(yTrue, valuesOf(yPred).map(isAbove), weights);
  };
