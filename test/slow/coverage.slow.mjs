// The rates in docs/deciding.md. The comparison with SciPy runs if $PYTHON, or python3, has it.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { AUC, MetricSet, Resampled } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/random.mjs';
import { sampleOf, simulate, TASKS } from '../support/simulations.mjs';

/** A rate near 5% then has a standard error of 0.7% or 1.1%. */
const TRIALS = { smooth: 1000, jumpy: 400 };
const DESIGNS = { rows: {}, 'units of 5 rows': { rowsEach: 5, byUnit: true } };

describe.each(Object.keys(TASKS))('%s', (name) => {
  test.each(Object.keys(DESIGNS))('2,000 rows, by %s', (design) => {
    const task = TASKS[name];
    const smooth = task.smooth();
    const population = task.width ? 500_000 : 2_000_000;
    const rates = {};
    for (const [kind, trials] of Object.entries(TRIALS)) {
      const members = task[kind]();
      if (Object.keys(members).length > 0)
        Object.assign(rates, simulate(task, members, { trials, population, ...DESIGNS[design] }));
    }
    console.table(rates);
    for (const [member, { covered, rejected }] of Object.entries(rates)) {
      const isSmooth = member in smooth;
      expect.soft(covered, member).toBeGreaterThanOrEqual(isSmooth ? 0.93 : 0.9);
      expect.soft(covered, member).toBeLessThanOrEqual(isSmooth ? 0.97 : 1);
      expect.soft(rejected, member).toBeGreaterThanOrEqual(isSmooth ? 0.03 : 0);
      expect.soft(rejected, member).toBeLessThanOrEqual(0.07);
    }
  });
});

const PYTHON = process.env.PYTHON ?? 'python3';
const hasScipy = spawnSync(PYTHON, ['-c', 'import scipy']).status === 0;
const widthOf = ({ lower, upper }) => upper - lower;

test.skipIf(!hasScipy)("widths agree with SciPy's bootstrap and with DeLong's", () => {
  const random = seeded(2);
  const samples = Array.from({ length: 20 }, () =>
    sampleOf(TASKS.binary, random, 2000).columns.slice(0, 2),
  );
  const script = fileURLToPath(new URL('bootstrap.py', import.meta.url));
  const input = JSON.stringify(samples.map((sample) => sample.map(({ data }) => [...data])));
  const theirs = JSON.parse(execFileSync(PYTHON, [script], { input }));
  const set = new MetricSet(TASKS.binary.smooth());
  const gaps = {};
  const note = (name, own, other) => {
    gaps[name] = (gaps[name] ?? 0) + Math.abs(widthOf(own) / other - 1) / samples.length;
  };
  for (const [i, sample] of samples.entries()) {
    const own = new Resampled(set).updateState(...sample).result();
    for (const name of set.keys()) note(name, own[name], theirs[i][name]);
    const delong = new AUC({ mode: 'exact' }).updateState(...sample).confidenceInterval();
    note('auc, DeLong', own.auc, widthOf(delong));
  }
  console.table(gaps);
  expect(Math.max(...Object.values(gaps))).toBeLessThan(0.1);
});
