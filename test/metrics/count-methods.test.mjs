// The addon counts in a dense table, in pages or in a list, by the sizes of the batch and the state.
// These sizes follow `methodFor` in native/cells/count_table.cc, and reach each method's spill too.
import { describe, expect, test } from 'vitest';
import { runJob } from '../support/jobs.mjs';
import { seeded } from '../support/random.mjs';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';

const ANY = { low: -Infinity, high: Infinity };
const RULES = { labels: ANY, predictions: ANY, skipInvalid: true };
const SKETCH = { reduction: { kind: 'sketch' }, width: 2 * 195_074 };
const gridOf = (gridSize) => ({
  reduction: { kind: 'histogram', thresholds: { gridSize } },
  width: 2 * gridSize,
});

/** Gives the cells of all groups, as a map from `group * width + cell` to those that are not 0. */
function count({ reduction, width }, labels, scores, weights, grouping) {
  const job = [addon.createReduction(reduction, RULES), 1, labels, scores, weights, undefined];
  const { sums, index = [], bytes } = runJob(...job, grouping);
  const cells = new Map();
  sums?.forEach((amount, cell) => void (amount && cells.set(cell, amount)));
  for (let at = 0; at < index.length; at += 3) {
    const pairs = addon.readRuns(width, index.subarray(at, at + 3), bytes);
    for (let i = 0; i < pairs.length; i += 2) cells.set(index[at] * width + pairs[i], pairs[i + 1]);
  }
  return cells;
}

const PROBABILITIES = Float32Array.from({ length: 50 }, (_, i) => (i + 0.5) / 50);
/** Each lies in a page of its own. */
const SCATTERED = Float32Array.from(
  { length: 440 },
  (_, i) => (i % 2 ? -1 : 1) * 2 ** ((i >> 1) - 110),
);

describe.each([
  ['dense', gridOf(64), 300_000, 7, PROBABILITIES],
  ['dense, read as runs', SKETCH, 300_000, 1, SCATTERED],
  ['a list', gridOf(4096), 3000, 50, PROBABILITIES],
  ['a list that is emptied on the way', SKETCH, 1_200_000, 2000, PROBABILITIES.subarray(0, 5)],
  ['pages', SKETCH, 300_000, 7, SCATTERED],
  ['pages that spill, if they hold weights', SKETCH, 530_000, 170, SCATTERED],
])('%s', (_, state, rows, groups, values) => {
  test.each(['no weights', 'one weight', 'weights'])('counts with %s', (weighting) => {
    // A single row is counted where it belongs, as the properties of the kernels show.
    const cellOf = Array.from(values, (score) => {
      const [cell] = count(state, Uint8Array.of(0), Float32Array.of(score)).keys();
      return cell;
    });
    const random = seeded(rows);
    const [labels, scores, own] = [0, 1, 2].map(() => new Float32Array(rows));
    const keys = new Int32Array(rows).map((_, row) => row % groups);
    const totals = new Float64Array(2 * groups * values.length);
    for (let row = 0; row < rows; row++) {
      const nth = Math.floor(random() * values.length);
      labels[row] = random() < 0.5;
      scores[row] = row % 1000 === 999 ? NaN : values[nth];
      own[row] = Math.floor(random() * 4) / 2;
      const weight = weighting === 'weights' ? own[row] : weighting === 'one weight' ? 1.5 : 1;
      if (row % 1000 !== 999) totals[2 * (keys[row] * values.length + nth) + labels[row]] += weight;
    }
    const expected = new Map();
    totals.forEach((amount, at) => {
      const [group, nth] = [Math.floor(at / 2 / values.length), (at >> 1) % values.length];
      const cell = group * state.width + cellOf[nth] + (at % 2);
      if (amount) expected.set(cell, (expected.get(cell) ?? 0) + amount);
    });

    const weights = {
      'one weight': { data: Float32Array.of(1.5), offset: 0, shape: [rows], strides: [0] },
      weights: own,
    }[weighting];
    const ids = keys.subarray(0, groups);
    const grouping = { keys: [keys], firstRows: Float64Array.from(ids), ids, count: groups };
    for (const runtime of RUNTIMES.slice(0, 2)) {
      const cells = onRuntime(runtime, () => count(state, labels, scores, weights, grouping));
      expect(cells.size).toBe(expected.size);
      expect([...expected].find(([cell, amount]) => cells.get(cell) !== amount)).toBeUndefined();
    }
  });
});
