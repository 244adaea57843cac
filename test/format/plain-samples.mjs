// A metric for every kind of state.
import * as s from 'streamscore';
import { binary, gaps, LABELS, ONE_HOT, ROWS, SCORES, Tally, WEIGHTS } from './ingredients.mjs';

export const PLAIN = {
  empty: [() => new s.AUC({ multiLabel: true, numLabels: 2 }), 0],
  grid: [() => binary(new s.AUC({ numThresholds: 5 }), WEIGHTS), 10 / 12],
  'grid-logits': [
    () => new s.AUC({ numThresholds: 5, fromLogits: true }).updateState(LABELS, [-2, 0.5, -0.5, 2]),
    0.75,
  ],
  'grid-multi-label': [
    () => new s.AUC({ numThresholds: 5, multiLabel: true }).updateState(ONE_HOT, ROWS),
    0.75,
  ],
  thresholds: [() => binary(new s.TruePositives({ thresholds: [0.5, 0.25, 0.5] })), [1, 2, 1]],
  'top-k': [() => new s.Precision({ topK: 1 }).updateState(ONE_HOT, ROWS), 0.5],
  sketch: [
    () => new s.AUC({ mode: 'sketch' }).updateState(LABELS, [-1e9, 1.5, 1e-9, 1e9], WEIGHTS),
    10 / 12,
  ],
  'sketch-multi-label': [
    () => new s.AUC({ mode: 'sketch', multiLabel: true }).updateState(ONE_HOT, ROWS),
    0.75,
  ],
  'exact-float32': [
    () => new s.AUC({ mode: 'exact' }).updateState(LABELS, Float32Array.from(SCORES)),
    0.75,
  ],
  'exact-weighted': [() => binary(new s.AUC({ mode: 'exact' }), WEIGHTS), 10 / 12],
  calibration: [() => binary(new s.CalibrationError({ numBins: 2 })), 0.25],
  'element-sum': [
    () => new s.Mean({ onInvalid: 'skip' }).updateState([1, NaN, 4], [1, 1, 2]),
    3,
    { skipped: 1 },
  ],
  'row-sum': [() => new s.SparseCategoricalAccuracy().updateState(LABELS, ROWS, WEIGHTS), 4 / 7],
  'normalized-sum': [() => binary(new s.MeanRelativeError({ normalizer: 0.5 })), 0.75],
  function: [
    () => new s.MeanMetricWrapper({ fn: gaps, kwargs: { scale: 3 } }).updateState([1, 2], [2, 5]),
    6,
  ],
  'class-sums': [() => new s.F1Score().updateState(ONE_HOT, ROWS, WEIGHTS), [4 / 7, 4 / 7]],
  'tensor-sums': [
    () => new s.MeanTensor().updateState([[1, 2]]).updateState([[3, 6]]),
    { data: [2, 4], shape: [1, 2] },
  ],
  moments: [() => new s.R2Score().updateState([11, 12, 13], [11, 12, 14]), 0.5],
  confusion: [
    () => new s.ConfusionMatrix({ numClasses: 2 }).updateState(LABELS, ROWS, WEIGHTS),
    [
      [2, 1],
      [2, 2],
    ],
  ],
  'found-classes': [
    () => new s.ConfusionMatrix().updateState(['dog', 'cat'], ['cat', 'cat'], [2, 1]),
    [
      [1, 0],
      [2, 0],
    ],
  ],
  'found-integers': [
    () => new s.Recall({ average: null }).updateState([2n ** 60n, -1], [-1, -1]),
    [1, 0],
  ],
  'found-width': [() => new s.BalancedAccuracy().updateState(LABELS, ROWS), 0.5],
  'sample-scores': [
    () =>
      new s.Recall({ average: 'samples' }).updateState(
        [
          [1, 1],
          [0, 1],
        ],
        [
          [1, 0],
          [0, 1],
        ],
      ),
    0.75,
  ],
  'named-curves': [
    () => new s.AUC({ classes: [0, 1], average: null, mode: 'sketch' }).updateState(LABELS, ROWS),
    [0.75, 0.75],
  ],
  extremes: [() => new s.Min().updateState([-3, -2, 5], [0, 1, 1]), -2],
  'value-moments': [() => new s.Variance({ of: 'error' }).updateState([1, 2], [2, 7]), 4],
  'value-sketch': [
    () => new s.Quantile({ q: [0, 0.5, 1] }).updateState([-0.9, 0, 1001], [1, 0.5, 1]),
    [-0.8984375, 0, 1000],
  ],
  'kept-values': [() => new s.Quantile({ mode: 'exact' }).updateState([7, -1, 2], [3, 1, 2]), 4.5],
  'row-count': [() => new s.RowCount().updateState(ROWS, WEIGHTS), 4],
  queries: [
    () => new s.MeanReciprocalRank().updateState([[0, 1], [1], [0]], [[2, 1], [1], [1]], [2, 1, 1]),
    0.5,
  ],
  custom: [() => binary(new Tally()), [0.125, 1, 4, -1]],
};
