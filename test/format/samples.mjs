// A metric for every kind of state, with a result worked out by hand. Run this file to write the
// serialised form of any sample that the current format version lacks. Never change an existing one.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as s from 'streamscore';

export const FOLDER = fileURLToPath(new URL('../fixtures/states/', import.meta.url));

class Tally extends s.Metric {
  initialState() {
    return { least: Infinity, seen: new Map(), rows: 0n, $: Int16Array.of(0) };
  }
  prepare({ yPred: { data } }) {
    return {
      least: Math.min(...data),
      seen: new Map([['batches', 1]]),
      rows: BigInt(data.length),
      $: Int16Array.of(-1),
    };
  }
  commit(state, update) {
    state.least = Math.min(state.least, update.least);
    for (const [key, count] of update.seen) state.seen.set(key, (state.seen.get(key) ?? 0) + count);
    state.rows += update.rows;
    state.$[0] += update.$[0];
  }
  compute({ least, seen, rows, $ }) {
    return [least, seen.get('batches'), Number(rows), $[0]];
  }
}

const gaps = (yTrue, yPred, { scale }) =>
  Array.from(yPred.data, (value, i) => scale * (value - yTrue.data[i]));
const now = () => 2500;

export const REVIVERS = { classes: [Tally], functions: [gaps], now };

// Three of the four pairs are in order. With the weights, 10 of 12.
const LABELS = [0, 0, 1, 1];
const SCORES = [0.125, 0.625, 0.375, 0.875];
const WEIGHTS = [2, 1, 2, 2];
const ONE_HOT = LABELS.map((label) => [1 - label, label]);
const ROWS = SCORES.map((score) => [1 - score, score]);
const binary = (metric, weights) => metric.updateState(LABELS, SCORES, weights);

export const SAMPLES = {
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
  'element-sum': [() => new s.Mean({ onInvalid: 'skip' }).updateState([1, NaN, 4], [1, 1, 2]), 3],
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
  custom: [() => binary(new Tally()), [0.125, 1, 4, -1]],
  set: [
    () =>
      binary(
        new s.MetricSet({
          recall: new s.Recall(),
          precision: new s.Precision(),
          error: new s.MeanAbsoluteError(),
        }),
        WEIGHTS,
      ),
    { recall: 0.5, precision: 2 / 3, error: 2.375 / 7 },
  ],
  sliced: [
    () =>
      new s.Sliced(new s.Sum(), { maxSlices: 3 }).updateState(
        ['a', 1, 2n ** 60n, 'b', 'c'],
        [1, 2, 3, 4, 5],
      ),
    [
      ['a', 1],
      [1, 2],
      [2n ** 60n, 3],
      [s.Sliced.OVERFLOW, 9],
    ],
  ],
  windowed: [
    () =>
      new s.Windowed(new s.Sum(), { windowMs: 2000, stepMs: 1000, now })
        .updateState([1])
        .updateStateAt(1000, [2])
        .updateStateAt(999, [4]),
    3,
  ],
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, [make]] of Object.entries(SAMPLES)) {
    const bytes = make().serialize();
    const folder = `${FOLDER}${Buffer.from(bytes).readUInt32LE(4)}`;
    mkdirSync(folder, { recursive: true });
    if (!existsSync(`${folder}/${name}.bin`)) writeFileSync(`${folder}/${name}.bin`, bytes);
  }
}
