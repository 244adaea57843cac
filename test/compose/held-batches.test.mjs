// What happens to a small batch once those before it are being joined.
import {
  AUC,
  BinaryCrossentropy,
  Compared,
  ConfusionMatrix,
  F1Score,
  Mean,
  MeanIoU,
  MeanSquaredError,
  R2Score,
  Sliced,
} from 'streamscore';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { addon } from '../support/runtimes.mjs';

afterEach(() => vi.restoreAllMocks());

const filled = (Type, length, valueAt) => Type.from({ length }, (_, i) => valueAt(i));
const bits = (Type, length) => filled(Type, length, (i) => i % 2);

function repeat(times, metric, ...args) {
  for (let i = 0; i < times; i++) metric.updateState(...args);
  return metric;
}

/** Feeds the metric until it holds such batches back, and gives how many that took. */
function prime(metric, ...args) {
  repeat(3, metric, ...args);
  const reduce = vi.spyOn(addon, 'reduce');
  metric.updateState(...args);
  expect(reduce).not.toHaveBeenCalled();
  reduce.mockRestore();
  return 4;
}

describe.each([1, 8, 9, 33, 2048])('of %i rows', (rows) => {
  const places = [...new Set([0, rows >> 1, rows - 1])];

  test.each([Float32Array, Float64Array])('a bad value in a %o is refused at once', (Type) => {
    const good = [bits(Type, rows), filled(Type, rows, () => 0.25), filled(Type, rows, () => 2)];
    const bad = [[NaN], [NaN, Infinity, 1.001, -0.001], [NaN, -1, Infinity]];
    for (const [nth, name] of ['yTrue', 'yPred', 'sampleWeight'].entries()) {
      for (const [value, at] of bad[nth].flatMap((each) => places.map((place) => [each, place]))) {
        const metric = new BinaryCrossentropy();
        prime(metric, ...good);
        const args = good.with(nth, good[nth].with(at, value));
        expect(() => metric.updateState(...args)).toThrow(refusal('ERR_VALUE', `${name}[${at}]`));
        const positives = Math.floor(rows / 2);
        const loss = (positives * Math.log(4) + (rows - positives) * Math.log(4 / 3)) / rows;
        expect(metric.result()).toBeCloseTo(loss, 6);
      }
    }
  });

  test.each([0.5, 3, -1])('%d is refused at once as one of three classes', (value) => {
    const ids = bits(Float32Array, rows);
    const metric = new MeanIoU({ numClasses: 3 });
    prime(metric, ids, ids);
    expect(() => metric.updateState(ids, ids.with(-1, value))).toThrow(refusal('ERR_VALUE'));
  });

  test('an array of another type keeps all its digits', () => {
    const metric = new Mean();
    const batches = prime(metric, new Float32Array(rows));
    metric.updateState(filled(Int32Array, rows, () => 2 ** 24 + 1));
    expect(metric.result()).toBe((2 ** 24 + 1) / (batches + 1));
  });

  test.each([
    ['doubles', (weight) => filled(Float64Array, rows, () => weight)],
    ['one number', (weight) => weight],
    ['one in an array', (weight) => Float64Array.of(weight)],
  ])('weights that change from float32 to %s keep theirs', (_, write) => {
    const metric = new Mean();
    const ones = filled(Float32Array, rows, () => 1);
    const batches = prime(metric, new Float32Array(rows), ones);
    repeat(5, metric, ones, write(0.1));
    expect(metric.result()).toBeCloseTo(0.5 / (batches + 0.5), 12);
  });

  test('weights count when they begin, and when they end', () => {
    const [zeros, ones] = [0, 1].map((value) => filled(Float32Array, rows, () => value));
    const metric = new MeanSquaredError();
    const batches = prime(metric, zeros, zeros);
    repeat(
      4,
      metric,
      zeros,
      ones,
      ones.map(() => 3),
    );
    metric.updateState(zeros, ones);
    expect(metric.result()).toBeCloseTo(13 / (batches + 13), 12);
  });

  test('arrays of two lengths are refused', () => {
    const metric = new AUC();
    const labels = bits(Float32Array, rows);
    prime(metric, labels, labels);
    const longer = bits(Float32Array, rows + 1);
    expect(() => metric.updateState(labels, longer)).toThrow(refusal('ERR_SHAPE'));
    expect(() => metric.updateState(longer, labels)).toThrow(refusal('ERR_SHAPE'));
  });

  test('each argument of a sliced comparison stays in its place', () => {
    const [labels, baseline, candidate, weights] = [1, 3, 6, 2].map((value) =>
      filled(Float32Array, rows, () => value),
    );
    const metric = new Sliced(new Compared(new MeanSquaredError()));
    prime(metric, 'key', labels, baseline, candidate, weights);
    repeat(40, metric, 'key', labels, baseline, candidate, weights);
    const result = metric.result().get('key');
    expect([result.baseline, result.candidate]).toEqual([4, 25]);
  });
});

test('batches are joined again soon after a stretch in which each was read', () => {
  const metric = new Mean();
  const values = Float32Array.of(1, 2);
  for (let i = 0; i < 1000; i++) metric.updateState(values).result();
  const reduce = vi.spyOn(addon, 'reduce');
  repeat(1000, metric, values);
  expect(reduce.mock.calls.length).toBeLessThanOrEqual(64);
  expect(metric.result()).toBe(1.5);
});

test('a small confusion matrix adds up batches of every size, whichever slices they reach', () => {
  const metric = new Sliced(new ConfusionMatrix({ numClasses: 12 }));
  const empty = () => Array.from({ length: 12 }, () => Array(12).fill(0));
  const expected = new Map(['a', 'b'].map((key) => [key, empty()]));
  const sizes = [3000, 2, 3000, 500, 3000];
  for (let turn = 0; turn < 30; turn++) {
    const rows = sizes[turn % sizes.length];
    const keys = filled(Array, rows, (i) => ((turn % 4 === 3 ? i : turn) % 3 ? 'b' : 'a'));
    const labels = filled(Int32Array, rows, (i) => 1 + ((i + turn) % 11));
    const predictions = filled(Uint8Array, rows, (i) => (i * i) % 12);
    metric.updateState(keys, labels, predictions);
    for (const [i, key] of keys.entries()) expected.get(key)[labels[i]][predictions[i]]++;
    if (turn % 7 === 1) expect(metric.result()).toEqual(expected);
  }
  expect(metric.clone().result()).toEqual(expected);
});

test.each([
  ['an integer that float32 rounds', Int32Array.of(0, 2 ** 24 + 1)],
  ['a double that float32 makes whole', Float64Array.of(0, 1 + 2 ** -40)],
])('%s is no class', (_, predictions) => {
  const metric = new ConfusionMatrix({ numClasses: 2 });
  expect(() => metric.updateState(Uint8Array.of(0, 1), predictions)).toThrow(refusal('ERR_VALUE'));
});

test.each([
  ['F1Score', () => new F1Score({ average: 'macro' })],
  ['AUC', () => new AUC({ multiLabel: true })],
  ['R2Score', () => new R2Score()],
])('rows that fit the last slice of %s, but not their own, are refused at once', (_, make) => {
  const metric = new Sliced(make()).updateState('narrow', [[1, 0]], [[0.9, 0.1]]);
  const wide = [[[1, 0, 0]], [[0.9, 0.1, 0]]];
  repeat(20, metric, 'wide', ...wide).updateState('last', ...wide);
  expect(() => metric.updateState('narrow', ...wide)).toThrow(refusal('ERR_SHAPE', '[1, 3]'));
  expect(metric.keys()).toEqual(['narrow', 'wide', 'last']);
});
