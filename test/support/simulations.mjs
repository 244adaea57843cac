// Draws many samples from a known population, and counts how often intervals and tests are right.
import * as s from 'streamscore';
import { seeded } from './random.mjs';

export const normal = (random) =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

const sigmoid = (x) => 1 / (1 + Math.exp(-x));
const DOCUMENTS = 8;

/**
 * `row(random, unit)` gives a label and the predictions of two equally good models. `unit` holds
 * three normal values that a unit's rows share: one for the label, and one for each model's error.
 */
export const TASKS = {
  binary: {
    smooth: () => ({
      auc: new s.AUC({ mode: 'sketch' }),
      averagePrecision: new s.AveragePrecision(),
      f1: new s.F1Score({ average: 'micro', threshold: 0.5 }),
      accuracy: new s.BinaryAccuracy(),
      logLoss: new s.BinaryCrossentropy(),
    }),
    jumpy: () => ({
      recallAtPrecision: new s.RecallAtPrecision({ precision: 0.7, mode: 'sketch' }),
      precisionAtRecall: new s.PrecisionAtRecall({ recall: 0.8 }),
      sensitivityAtSpecificity: new s.SensitivityAtSpecificity({
        specificity: 0.9,
        mode: 'sketch',
      }),
      specificityAtSensitivity: new s.SpecificityAtSensitivity({ sensitivity: 0.9 }),
    }),
    row(random, [shared, ...errors]) {
      const label = +(0.6 * shared + 0.8 * normal(random) > 0.5);
      const signal = 1.6 * label - 1.2 + 0.6 * normal(random);
      return [
        label,
        ...errors.map((error) => sigmoid(signal + 0.5 * error + 0.6 * normal(random))),
      ];
    },
  },
  regression: {
    smooth: () => ({ mse: new s.MeanSquaredError() }),
    jumpy: () => ({
      median: new s.Quantile({ q: 0.5, of: 'absoluteError' }),
      exactMedian: new s.Quantile({ q: 0.5, of: 'absoluteError', mode: 'exact' }),
    }),
    row(random, [shared, ...errors]) {
      const value = shared + normal(random);
      const common = value + 0.5 * normal(random);
      return [value, ...errors.map((error) => common + 0.6 * error + 0.6 * normal(random))];
    },
  },
  ranking: {
    smooth: () => ({ ndcg: new s.NDCG({ k: 5 }) }),
    jumpy: () => ({}),
    width: DOCUMENTS,
    row(random, [, ...errors]) {
      const grade = Math.floor(3 * random());
      return [grade, ...errors.map((error) => grade + 4 * Math.exp(error) * random())];
    },
  },
};

export function sampleOf({ row, width = 1 }, random, rows, rowsEach = 1) {
  const units = new Int32Array(rows).map((_, i) => i / rowsEach);
  const columns = [0, 1, 2].map(() => new Float32Array(rows * width));
  let unit;
  for (let at = 0; at < rows * width; at++) {
    if (at % (rowsEach * width) === 0) unit = [normal(random), normal(random), normal(random)];
    const values = row(random, unit);
    for (let i = 0; i < 3; i++) columns[i][at] = values[i];
  }
  return { units, columns: columns.map((data) => ({ data, shape: [rows, width] })) };
}

/**
 * For each member: the share of intervals that cover its value on `population` rows, and the share
 * of comparisons of the equal models that reject at 5%.
 */
export function simulate(task, members, { trials, population, rowsEach = 1, byUnit, rows = 2000 }) {
  const random = seeded(rows + rowsEach);
  const set = new s.MetricSet(members);
  const [labels, predictions] = sampleOf(task, random, population).columns;
  const truth = set.clone().updateState(labels, predictions).result();
  const rates = Object.fromEntries(set.keys().map((name) => [name, { covered: 0, rejected: 0 }]));
  for (let trial = 0; trial < trials; trial++) {
    const { units, columns } = sampleOf(task, random, rows, rowsEach);
    const leading = byUnit ? [units] : [];
    const estimates = new s.Resampled(set, { byUnit })
      .updateState(...leading, ...columns.slice(0, 2))
      .result();
    const comparisons = new s.Compared(set, { byUnit })
      .updateState(...leading, ...columns)
      .result();
    for (const [name, rate] of Object.entries(rates)) {
      const { lower, upper } = estimates[name];
      rate.covered += (lower <= truth[name] && truth[name] <= upper) / trials;
      rate.rejected += (comparisons[name].pValue < 0.05) / trials;
    }
  }
  return rates;
}
