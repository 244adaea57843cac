// Large batches of a threshold histogram are counted by key without being sorted.
import { MetricSet, Precision, Sliced, TruePositives } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { scoredRows, seeded } from '../support/random.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';

const ROWS = 2 ** 20 + 40_003;
const { labels, scores } = scoredRows(ROWS);
const random = seeded(5);
// Small and hashed keys, and one that comes only at the very end.
const keys = new Int32Array(ROWS).map(() => (Math.floor(random() * 30) - 3) ** 3).fill(7, -1);
const weights = new Float32Array(ROWS).map(() => Math.floor(random() * 3) / 2);
const THRESHOLDS = [0.25, 0.5];

function naive(maxSlices, weightOf) {
  const slices = new Map();
  for (let row = 0; row < ROWS; row++) {
    const key = slices.has(keys[row]) || slices.size < maxSlices ? keys[row] : Sliced.OVERFLOW;
    if (!slices.has(key)) slices.set(key, [0, 0]);
    for (const [i, threshold] of THRESHOLDS.entries()) {
      if (labels[row] && scores[row] > threshold) slices.get(key)[i] += weightOf(row);
    }
  }
  return slices;
}

const CASES = [
  [100, undefined, naive(100, () => 1)],
  [9, weights, naive(9, (row) => weights[row])],
];

describe.each(RUNTIMES)('on $isa with $threads threads', (runtime) => {
  test.each(CASES)(
    '%i slices get their own rows, in order of arrival',
    (maxSlices, weight, expected) => {
      const metric = new TruePositives({ thresholds: THRESHOLDS });
      const sliced = new Sliced(metric, { maxSlices });
      const sets = new Sliced(
        new MetricSet({ metric, sharing: new Precision({ thresholds: THRESHOLDS }) }),
        { maxSlices },
      );
      onRuntime(runtime, () => {
        for (const each of [sliced, sets]) each.updateState(keys, labels, scores, weight);
      });
      expectClose(sliced.result(), expected, 0);
      expectClose(
        Array.from(sets.result(), ([key, result]) => [key, result.metric]),
        expected,
        0,
      );
    },
  );
});

test('a bad score or key is named by its row, and leaves no slice', () => {
  const sliced = new Sliced(new Precision());
  const row = ROWS - 9;
  expect(() => sliced.updateState(keys, labels, scores.with(row, NaN))).toThrow(
    refusal('ERR_VALUE', `yPred[${row}]`),
  );
  expect(() => sliced.updateState(Float64Array.from(keys).fill(0.5, row), labels, scores)).toThrow(
    refusal('ERR_VALUE', `keys[${row}]`),
  );
  expect(sliced.keys()).toEqual([]);
});
