// A quick form of test/slow/coverage.slow.mjs, with bounds as wide as so few trials need.
import { AUC, Resampled } from 'streamscore';
import { expect, test } from 'vitest';
import { seeded } from '../support/random.mjs';
import { sampleOf, simulate, TASKS } from '../support/simulations.mjs';

const { binary, regression } = TASKS;
const QUICK = { trials: 120, population: 200_000, rows: 1000 };
const { auc, logLoss } = binary.smooth();

test.each([
  ['rows', binary, { auc, logLoss }, {}],
  ['correlated units', binary, { logLoss }, { rowsEach: 10, byUnit: true }],
  ['a median', regression, { median: regression.jumpy().median }, {}],
])('intervals cover, and equal models pass, for %s', (_, task, members, options) => {
  for (const { covered, rejected } of Object.values(
    simulate(task, members, { ...QUICK, ...options }),
  )) {
    expect(covered).toBeGreaterThan(0.88);
    expect(rejected).toBeLessThan(0.12);
  }
});

test('correlated units fail without byUnit, so the simulation can tell', () => {
  const rates = simulate(binary, { logLoss }, { ...QUICK, rowsEach: 25 }).logLoss;
  expect(rates.covered).toBeLessThan(0.88);
  expect(rates.rejected).toBeGreaterThan(0.12);
});

test("widths agree with DeLong's", () => {
  const random = seeded(1);
  const trials = 20;
  let gap = 0;
  for (let trial = 0; trial < trials; trial++) {
    const [labels, scores] = sampleOf(binary, random, 2000).columns;
    const [own, delong] = [
      new Resampled(auc).updateState(labels, scores).result(),
      new AUC({ mode: 'exact' }).updateState(labels, scores).confidenceInterval(),
    ].map(({ lower, upper }) => upper - lower);
    gap += Math.abs(own / delong - 1) / trials;
  }
  expect(gap).toBeLessThan(0.1);
});
