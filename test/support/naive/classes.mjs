// Naive models of the metrics that count by class.
import { asTensor, rowsAlong, spreadWeights, sum, valuesOf } from '../tensors.mjs';
import { argmax, largest, ratio } from './arithmetic.mjs';

const { fround } = Math;

function classesOf(input, isSparse, axis) {
  if (isSparse) return { ids: valuesOf(input), shape: asTensor(input).shape };
  const { rows, shape } = rowsAlong(input, axis);
  return { ids: rows.map(argmax), shape };
}

/** `read` gets the matrix with its row sums and column sums. */
const overMatrix = (read, defaults) => (given) => (yTrue, yPred, weights) => {
  const options = { sparseYTrue: true, sparseYPred: true, ...defaults, ...given };
  const { numClasses, ignoreClass, axis, threshold } = options;
  const { ids: actual, shape } = classesOf(yTrue, options.sparseYTrue, axis);
  const { ids: predicted } = classesOf(yPred, options.sparseYPred, axis);
  const matrix = Array.from({ length: numClasses }, () => new Array(numClasses).fill(0));
  for (const [i, weight] of spreadWeights(weights, shape).entries()) {
    if (weight === 0 || actual[i] === ignoreClass) continue;
    const id =
      threshold === undefined ? predicted[i] : +(fround(predicted[i]) >= fround(threshold));
    matrix[actual[i]][id] += weight;
  }
  const rows = matrix.map((row) => sum(row));
  const columns = matrix.map((_, j) => sum(matrix, (row) => row[j]));
  return read({ matrix, rows, columns }, options);
};

function meanIoU({ matrix, rows, columns }, { targetClassIds = [...matrix.keys()] }) {
  const seen = targetClassIds.filter((id) => rows[id] + columns[id] > 0);
  const iou = (id) => matrix[id][id] / (rows[id] + columns[id] - matrix[id][id]);
  return ratio(sum(seen, iou), seen.length);
}

const sumOverCells = (matrix, value) =>
  sum(matrix, (row, i) => sum(row, (cell, j) => value(cell, i, j)));

function matthews({ matrix, rows, columns }) {
  const spread = (totals) => sumOverCells(matrix, (_, i, j) => (i !== j) * totals[i] * totals[j]);
  const total = sum(rows);
  const covariance = sum(matrix, (row, i) => row[i] * total - rows[i] * columns[i]);
  return ratio(covariance, Math.sqrt(spread(rows) * spread(columns)));
}

function kappa({ matrix, rows, columns }, { weighting }) {
  const cost = (i, j) =>
    ({ linear: Math.abs(i - j), quadratic: (i - j) ** 2 })[weighting] ?? +(i !== j);
  const observed = sumOverCells(matrix, (cell, i, j) => cell * cost(i, j));
  const byChance = sumOverCells(matrix, (_, i, j) => rows[i] * columns[j] * cost(i, j));
  return byChance === 0 ? 0 : 1 - (observed * sum(rows)) / byChance;
}

const fScore =
  ({ average, threshold, beta = 1 }) =>
  (yTrue, yPred, sampleWeight) => {
    const { rows, shape } = rowsAlong(yPred);
    const labels = rowsAlong(yTrue).rows;
    const classes = rows[0].map(() => ({ hits: 0, predicted: 0, actual: 0 }));
    for (const [nth, weight] of spreadWeights(sampleWeight, shape).entries()) {
      if (weight === 0) continue;
      const top = largest(rows[nth]);
      for (const [i, score] of rows[nth].entries()) {
        const isPredicted = threshold
          ? fround(score) > fround(threshold)
          : score === top && Math.abs(score) > 1e-9;
        classes[i].hits += weight * isPredicted * labels[nth][i];
        classes[i].predicted += weight * isPredicted;
        classes[i].actual += weight * labels[nth][i];
      }
    }
    const scoreOf = ({ hits, predicted, actual }) => {
      const [precision, recall] = [ratio(hits, predicted), ratio(hits, actual)];
      return ratio((1 + beta ** 2) * precision * recall, beta ** 2 * precision + recall);
    };
    const total = (key) => sum(classes, (each) => each[key]);
    if (!average) return classes.map(scoreOf);
    if (average === 'macro') return sum(classes, scoreOf) / classes.length;
    if (average === 'weighted')
      return ratio(
        sum(classes, (each) => scoreOf(each) * each.actual),
        total('actual'),
      );
    return scoreOf({ hits: total('hits'), predicted: total('predicted'), actual: total('actual') });
  };

const ONE_HOT = { sparseYTrue: false, sparseYPred: false };

export const CLASSES = {
  IoU: overMatrix(meanIoU),
  MeanIoU: overMatrix(meanIoU),
  OneHotIoU: overMatrix(meanIoU, ONE_HOT),
  OneHotMeanIoU: overMatrix(meanIoU, ONE_HOT),
  BinaryIoU: overMatrix(meanIoU, { numClasses: 2, threshold: 0.5 }),
  ConfusionMatrix: overMatrix(({ matrix }) => matrix),
  MatthewsCorrelation: overMatrix(matthews),
  CohenKappa: overMatrix(kappa),
  BalancedAccuracy: overMatrix(({ matrix, rows }) =>
    ratio(
      sum(rows, (total, i) => ratio(matrix[i][i], total)),
      rows.filter(Boolean).length,
    ),
  ),
  F1Score: fScore,
  FBetaScore: fScore,
};
