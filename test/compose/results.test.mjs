import assert from 'node:assert';
import { inspect } from 'node:util';
import { Bool, Int32, Int64, vectorFromArray } from 'apache-arrow';
import * as streamscore from 'streamscore';
import { describe, expect, test } from 'vitest';
import { countedRecords } from '../../dist/results/records.js';
import { refusal } from '../support/expect.mjs';

const { AUC, ConfusionMatrix, deserialize, F1Score, Mean, MeanTensor, Metric } = streamscore;
const { MetricSet, Precision, Recall, records, Sliced, Sum, Windowed } = streamscore;
const { MISSING, OVERFLOW } = Sliced;

const viaJson = (value) => JSON.parse(JSON.stringify(value));
const WINDOW = { windowMs: 10, stepMs: 1, now: () => 0 };

class Summary extends Metric {
  constructor({ scale = 1, ...options } = {}) {
    super({ scale, ...options });
  }
  initialState() {
    return { rows: 0 };
  }
  prepare({ yPred }) {
    return { rows: yPred.data.length };
  }
  commit(state, { rows }) {
    state.rows += rows;
  }
  compute({ rows }) {
    return { rows, note: 'text', parts: [{ isFull: true }], byName: new Map([['a', null]]) };
  }
}

describe('slice keys', () => {
  test.each([
    ['an array', [true, null, false, undefined], true, false],
    ['an array with strings', ['true', null, true, null], 'true', true],
    ['an array with numbers', [1, null, true, null], 1, true],
    ['a view', { data: [7, null, 8, null], shape: [4] }, 7, 8],
    ['Arrow booleans', vectorFromArray([true, null, false, null], new Bool()), true, false],
    ['Arrow integers', vectorFromArray([0, null, -1, null], new Int32()), 0, -1],
    ['wide integers', vectorFromArray([2n ** 60n, null, 1n, null], new Int64()), 2n ** 60n, 1],
    ['an Arrow dictionary', vectorFromArray(['a', null, 'b', null]), 'a', 'b'],
  ])('in %s may be null, and reopen', (_, keys, first, second) => {
    const sums = new Sliced(new Sum()).updateState(keys, [1, 2, 4, 8]);
    const expected = new Map().set(first, 1).set(MISSING, 10).set(second, 4);
    assert.deepStrictEqual(sums.result(), expected);
    expect(deserialize(sums.serialize()).result()).toStrictEqual(expected);
    expect([sums.get(MISSING).result(), sums.get(null).result()]).toEqual([10, 10]);
  });

  test('of tiny batches may be booleans or null, but not absent or NaN', () => {
    const sums = new Sliced(new Sum());
    for (let i = 0; i < 40; i++) sums.updateState([true, null, 1, [null]][i % 4], [1]);
    expect(() => sums.updateState(undefined, [1])).toThrow(refusal('ERR_VALUE', 'keys'));
    expect(() => sums.updateState([NaN], [1])).toThrow(refusal('ERR_VALUE', 'keys[0]'));
    expect(sums.result()).toEqual(new Map().set(true, 10).set(MISSING, 20).set(1, 10));
  });

  test('have names that differ on each way down', () => {
    const by = (name, metric = new Sum()) => new Sliced(metric, { by: name });
    const nested = by(null, by('os', by(null))).updateState('a', 'b', 'c', [1]);
    expect(records(deserialize(nested.serialize()))[0].slice).toEqual({
      key: 'a',
      os: 'b',
      key2: 'c',
    });
    const siblings = new MetricSet({ a: by('os'), b: new Windowed(by('os'), WINDOW) });
    expect(() => by('os', siblings)).toThrow(refusal('ERR_OPTION', "named 'os'"));
    expect(() => by('key', by(null))).toThrow(refusal('ERR_OPTION', "named 'key'"));
  });
});

describe('records', () => {
  test('name the items of lists, matrices and tensors', () => {
    const set = new MetricSet({
      f1: new F1Score(),
      inner: new MetricSet({ matrix: new ConfusionMatrix({ numClasses: 2 }) }),
      precision: new Precision({ thresholds: [0.5] }),
    }).updateState([[1, 0]], [[0.2, 0.8]]);
    const all = records(set);
    expect(all).toHaveLength(7);
    expect([all[1], all[3], all[6]]).toStrictEqual([
      { metric: 'f1', slice: {}, class: 1, value: 0 },
      { metric: 'inner.matrix', slice: {}, class: 0, predicted: 1, value: 1 },
      { metric: 'precision', slice: {}, index: 0, value: 0 },
    ]);
    expect(records(new MeanTensor().updateState([[5, 6]]))[1]).toStrictEqual({
      metric: 'mean_tensor',
      slice: {},
      index: 0,
      index2: 1,
      value: 6,
    });
  });

  test("flatten a user's own result", () => {
    expect(records(new Summary().updateState([1], [1]))).toStrictEqual([
      { metric: 'summary.rows', slice: {}, value: 1 },
      { metric: 'summary.parts.isFull', slice: {}, index: 0, value: 1 },
      { metric: 'summary.byName.a', slice: {}, value: NaN },
    ]);
    expect(() => records({})).toThrow(refusal('ERR_OPTION', 'a metric'));
  });

  test('see a window at one moment', () => {
    const times = [0, 0];
    const now = () => times.shift() ?? 100;
    const recent = new Windowed(new Sliced(new Sum()), { ...WINDOW, now }).updateState('a', [3]);
    expect(records(recent)).toEqual([{ metric: 'sum', slice: { key: 'a' }, value: 3 }]);
  });

  test('know the rows of a slice, without those that have left a window', () => {
    let time = 0;
    const recent = new Windowed(new Sum(), { windowMs: 10, stepMs: 5, now: () => time });
    const sliced = new Sliced(new MetricSet({ all: new Sum(), recent })).updateState('a', [1, 1]);
    time = 100;
    expect(countedRecords(sliced.updateState('a', [1])).map(({ rows }) => rows)).toEqual([3, 1]);
  });
});

describe('JSON', () => {
  test.each(['float64', 'float32'])('gives each slice its own name (%s)', (dtype) => {
    const keys = [1, '1', '"1"', '(missing)', null, '__proto__', 2n ** 60n, 'late'];
    const sums = new Sliced(new Sum(), { maxSlices: 7, dtype });
    sums.updateState(keys, [0, 1, 2, 3, 4, 5, 6, 7]);
    const names = [
      '1',
      '""1""',
      '"1"',
      '"(missing)"',
      '(missing)',
      '__proto__',
      `${2n ** 60n}`,
      '(overflow)',
    ];
    expect(Object.entries(viaJson(sums.result()))).toEqual(names.map((name, i) => [name, i]));
    expect(viaJson(records(sums)).map(({ slice }) => `${slice.key}`)).toEqual(names);
    expect(sums.result().get(OVERFLOW)).toBe(7);
  });

  test('writes curves and tensors as lists', () => {
    const curve = new AUC({ mode: 'exact' }).updateState([0, 1], [0.25, 0.75]).curve();
    expect(viaJson(curve).thresholds.map(Number)).toEqual([...curve.thresholds]);
    expect(viaJson(curve).thresholds[0]).toBe('-Infinity');
    expect(viaJson(new MeanTensor().updateState([5]).result())).toEqual({ data: [5], shape: [1] });
  });
});

test('console.log shows the call that makes a metric, and its value', () => {
  const set = new MetricSet({ a: new AUC({ mode: 'exact', curve: 'ROC' }), r: new Recall() });
  const sliced = new Sliced(set, { by: 'os' }).updateState('x', [0, 1], [0.1, 0.9]);
  expect(inspect(sliced, { breakLength: Infinity })).toBe(
    "Sliced(MetricSet({ a: AUC({ mode: 'exact' }), r: Recall() }), { by: 'os' }) => Map(1) { 'x' => { a: 1, r: 1 } }",
  );
  expect(inspect(new Sliced(new Summary({ scale: 2 })))).toBe(
    'Sliced(Summary({ scale: 2 })) => Map(0) {}',
  );
  expect(inspect([[[new Sum()]]])).toBe('[ [ [ [Sum] ] ] ]');
  expect(inspect(new ConfusionMatrix({ numClasses: 30_000 }))).toContain('=> <ValueError');
});

test.each([
  ['a mean', () => new Mean(), [[1]], [[1, 1]]],
  ['exact scores', () => new AUC({ mode: 'exact' }), [[1], [0.5]], [[1], [0.6]]],
  ["a user's own", () => new Summary(), [[1], [1]], [[], []]],
  ['a set', () => new MetricSet({ sum: new Sum() }), [[1]], [[2]]],
  ['slices', () => new Windowed(new Sliced(new Sum()), WINDOW), ['a', [1]], ['b', [1]]],
])('deep equality sees the state of %s', (_, make, batch, other) => {
  const twice = (args) =>
    make()
      .updateState(...args)
      .updateState(...args);
  const metric = twice(batch);
  for (const same of [twice(batch), metric.clone()]) {
    assert.deepStrictEqual(metric, same);
    expect(metric).toStrictEqual(same);
  }
  assert.notDeepEqual(metric, twice(other));
  assert.notDeepStrictEqual(metric, twice(other));
  expect(metric).not.toEqual(twice(other));
  expect(JSON.stringify(metric)).toBe(JSON.stringify(make()));
});

test('neither reading nor the order of exact scores bears on equality', () => {
  const of = (scores) => new AUC({ mode: 'exact' }).updateState([0, 1, 1], scores);
  const read = of([0.1, 0.9, 0.5]);
  read.result();
  assert.deepStrictEqual(read, of([0.1, 0.9, 0.5]));
  assert.deepStrictEqual(read, of([0.1, 0.5, 0.9]));
});

describe('an error from a set names', () => {
  const make = () =>
    new MetricSet({
      mse: new streamscore.MeanSquaredError(),
      rates: new Windowed(new MetricSet({ p: new Precision(), r: new Recall() }), WINDOW),
    });

  test('all members that share the state that refused a value', () => {
    expect(() => make().updateState([1], [7])).toThrow(
      refusal('ERR_VALUE', "In the members 'rates.p', 'rates.r': Expected yPred[0]"),
    );
  });

  test('the member that refused a shape or a merge', () => {
    expect(() => make().updateState([1], [1, 1])).toThrow(refusal('ERR_SHAPE', "member 'mse': "));
    const of = (values) => new MetricSet({ each: new MeanTensor() }).updateState(values);
    expect(() => of([1]).mergeState([of([1, 2])])).toThrow(refusal('ERR_MERGE', "member 'each': "));
  });

  test('no member for input that none can read', () => {
    expect(() => make().updateState({}, [1])).toThrow(refusal('ERR_TYPE', /^Expected yTrue/));
  });
});
