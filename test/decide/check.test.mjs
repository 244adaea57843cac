import { readFileSync } from 'node:fs';
import * as s from 'streamscore';
import { expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';

const { Compared, check, Mean, MetricSet, Sliced } = s;
const statuses = (...args) => check(...args).findings.map(({ status }) => status);

/** Adds a slice of 10 rows whose paired t statistic against 0 is `t`. */
function addSlice(duel, key, t, rows = 10) {
  const changes = Array.from({ length: rows }, (_, i) => (i % 2 ? 3 : -3) + t);
  return duel.updateState(
    key,
    changes.map(() => 0),
    changes,
  );
}

function duelOf(ts, options) {
  const duel = new Sliced(new Compared(new Mean()), options);
  for (const [key, t] of ts.entries()) addSlice(duel, key, t);
  return duel;
}

test('min and max bound each record, ends included', () => {
  const means = new Sliced(new Mean(), { by: 'shop' }).updateState(['a', 'b', 'c'], [1, 2, 3]);
  const rule = { metric: 'mean', min: 2, max: 2 };
  expect(check(means, [rule])).toEqual({
    passed: false,
    findings: ['fail', 'pass', 'fail'].map((status, i) => ({
      metric: 'mean',
      slice: { shop: 'abc'[i] },
      value: i + 1,
      rule,
      status,
    })),
  });
  expect(statuses(duelOf([-1, 1]), [{ metric: 'mean', min: 0.5 }])).toEqual(['fail', 'pass']);
});

// With 9 degrees of freedom, the one-sided critical values for 0.05, 0.05/2 and 0.05/3 are 1.833,
// 2.262 and 2.510.
test.each([
  [[1.8], ['pass']],
  [[1.9], ['fail']],
  [
    [2.2, 1.9],
    ['pass', 'pass'],
  ],
  [
    [1.9, 2.3],
    ['fail', 'fail'],
  ],
  [
    [2.6, 2.2, 1.9],
    ['fail', 'pass', 'pass'],
  ],
  [
    [2.6, 2.3, -9],
    ['fail', 'fail', 'pass'],
  ],
])("changes of t = %j are %j by Holm's test", (ts, expected) => {
  expect(statuses(duelOf(ts), [{ metric: 'mean', maxRise: 0 }])).toEqual(expected);
  const drops = duelOf(
    ts.map((t) => -t - 5),
    { dtype: 'float32' },
  );
  expect(statuses(drops, [{ metric: 'mean', maxDrop: 5 }])).toEqual(expected);
});

test('level is that of the gate', () => {
  expect(check(duelOf([1.9]), [{ metric: 'mean', maxRise: 0 }], { level: 0.99 }).passed).toBe(true);
});

test('records with too few rows are unknown, and do not dilute the test', () => {
  const duel = addSlice(duelOf([1.9]), 'small', 50, 8);
  const rules = [{ metric: 'mean', maxRise: 0 }];
  expect(statuses(duel, rules)).toEqual(['fail', 'unknown']);
  expect(check(duel, rules, { minRows: 11 })).toMatchObject({
    passed: false,
    findings: [{ status: 'unknown' }, { status: 'unknown' }],
  });
});

test('without spread, the difference itself meets the margin', () => {
  const duel = new Compared(new Mean()).updateState(
    new Array(50).fill(0.8),
    new Array(50).fill(0.7),
  );
  expect(
    statuses(
      duel,
      [0.09, 0.1].map((maxDrop) => ({ metric: 'mean', maxDrop })),
    ),
  ).toEqual(['fail', 'pass']);
});

test('a value that rests on one row is unknown', () => {
  const values = Array.from({ length: 50 }, (_, i) => i);
  const duel = new Compared(new s.Max({ onUndefined: 'nan' }));
  duel.updateState(
    values.toReversed(),
    values,
    values.map((value) => value === 0),
  );
  expect(statuses(duel, [{ metric: 'max', maxDrop: 0 }])).toEqual(['unknown']);
});

test('plain metrics and windows count their own rows', () => {
  let time = 0;
  const recent = new Sliced(
    new s.Windowed(new Mean(), { windowMs: 2, stepMs: 1, now: () => time }),
  );
  for (; time < 5; time++) recent.updateState('a', [1, 1]);
  const lone = s.deserialize(new Mean().updateState([1, 1]).serialize());
  for (const metric of [recent, lone]) {
    const at = (minRows) => statuses(metric, [{ metric: 'mean', min: 0 }], { minRows });
    expect([at(2), at(3)]).toEqual([['pass'], ['unknown']]);
  }
});

test('a state of format 1 has no row counts', () => {
  const old = s.deserialize(
    readFileSync(new URL('../fixtures/states/1/grid.bin', import.meta.url)),
  );
  const rules = [{ metric: s.records(old)[0].metric, min: -1e9 }];
  expect([0, 1].map((minRows) => check(old, rules, { minRows }).passed)).toEqual([true, false]);
});

test('a gate fails without data, and refuses rules that cannot apply', () => {
  const empty = new Sliced(new MetricSet({ mean: new Mean() }));
  expect(check(empty, [{ metric: 'mean', min: 0 }])).toEqual({ passed: false, findings: [] });
  const refused = (metric, rules, message) =>
    expect(() => check(metric, rules)).toThrow(refusal('ERR_OPTION', message));
  refused(empty, [{ metric: 'maen', min: 0 }], "one of 'mean'");
  refused(empty, [{ metric: 'mean' }], 'min, max, maxDrop or maxRise');
  refused(empty, [{ metric: 'mean', max_drop: 0 }], 'maxDrop?');
  refused(empty, [{ metric: 'mean', min: 1, max: 0 }], 'at most max');
  refused(empty, [], 'rules');
  refused(new Mean(), [{ metric: 'mean', maxDrop: 0 }], 'Compared');
});
