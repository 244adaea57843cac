import { Dictionary, Int32, Int64, Uint64, Utf8, vectorFromArray } from 'apache-arrow';
import {
  Accuracy,
  MeanMetricWrapper,
  MetricSet,
  Sliced,
  SparseTopKCategoricalAccuracy,
  Sum,
} from 'streamscore';
import * as contrib from 'streamscore/contrib';
import * as v1 from 'streamscore/v1';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { chunked } from '../support/forms.mjs';
import { seeded } from '../support/random.mjs';

const B = 2n ** 60n;
const TOP = 2n ** 63n;

const fits = (low, high) => (value) => value >= low && value < high;
const [isSigned, isUnsigned] = [fits(-TOP, TOP), fits(0n, 2n * TOP)];
const nullable = (holds) => (value) => value === null || holds(value);
const present = (holds) => (value) => value !== null && holds(value);

/** Each form, and the values that it can hold. */
const FORMS = Object.entries({
  bigints: [(values) => values, () => true],
  numbers: [
    (values) => values.map((value) => (value === null ? null : Number(value))),
    nullable((value) => BigInt(Number(value)) === value),
  ],
  BigInt64Array: [(values) => BigInt64Array.from(values), present(isSigned)],
  BigUint64Array: [(values) => BigUint64Array.from(values), present(isUnsigned)],
  strided: [
    (values) => ({
      data: BigInt64Array.from(values.flatMap((value) => [value, 0n])),
      shape: [values.length],
      strides: [2],
    }),
    present(isSigned),
  ],
  'Arrow Int64': [(values) => chunked(values, new Int64(), 3, 50), nullable(isSigned)],
  'Arrow Uint64': [(values) => chunked(values, new Uint64(), 17), nullable(isUnsigned)],
  'an Arrow dictionary': [
    (values) => chunked(values, new Dictionary(new Int64(), new Int32()), 9),
    nullable(isSigned),
  ],
});

const VALUES = [null, 0n, 5n, -1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n, -(2n ** 53n) - 1n]
  .concat([-(2n ** 53n), B, B + 1n, -B, -TOP, TOP, TOP + 1n, 2n * TOP - 1n, 2n * TOP])
  .concat([2n * TOP + 1n]);

describe.each(FORMS)('labels as %s', (_, [asLabels, holdsLabel]) => {
  test.each(FORMS)('equal just the same integers as %s', (_, [asPredictions, holdsPrediction]) => {
    const random = seeded(1);
    const pairs = VALUES.filter(holdsLabel)
      .flatMap((label) => VALUES.filter(holdsPrediction).map((prediction) => [label, prediction]))
      .map((pair) => [...pair, pair.includes(null) ? 0 : 1 + Math.floor(9 * random())]);
    const total = (some) => some.reduce((sum, pair) => sum + pair[2], 0);
    const expected = total(pairs.filter(([a, b]) => a === b)) / total(pairs);
    const yTrue = asLabels(pairs.map((pair) => pair[0]));
    const yPred = asPredictions(pairs.map((pair) => pair[1]));
    const weights = pairs.map((pair) => pair[2]);

    expect(new Accuracy().updateState(yTrue, yPred, weights).result()).toBe(expected);
    expect(v1.accuracy(yTrue, yPred, { weights })[1]()).toBe(expected);
    expect(contrib.accuracy(yPred, yTrue, { weights })).toBe(expected);
    const sliced = new Sliced(new Accuracy());
    sliced.updateState(new Uint8Array(pairs.length), yTrue, yPred, weights);
    expect(sliced.result().get(0)).toBe(expected);
  });
});

test('a null among wide integers is skipped', () => {
  const [yTrue, yPred] = [
    [B, B + 1n, null],
    [B + 1n, B + 1n, 5n],
  ].map((values) => vectorFromArray(values, new Int64()));
  const metric = new Accuracy({ onInvalid: 'skip' }).updateState(yTrue, yPred);
  expect([metric.result(), metric.skipped]).toEqual([0.5, 1]);
  expect(() => new Accuracy().updateState(yTrue, yPred)).toThrow(
    refusal('ERR_VALUE', /yTrue\[2\].*null/),
  );
  expect(new Sum({ onInvalid: 'skip' }).updateState(yTrue).result()).toBe(2 ** 61);
});

describe('ids', () => {
  const labels = [B, 7, -B - 1n];
  const ranked = [
    [B + 1n, B + 2n],
    [TOP, 7n],
    [-B, -B - 1n],
  ];

  test('are told apart with fromSortedIds', () => {
    const metric = new SparseTopKCategoricalAccuracy({ k: 2, fromSortedIds: true });
    expect(metric.updateState(labels, ranked).result()).toBe(2 / 3);
    expect(() => metric.updateState([B, 0.5, 1], ranked)).toThrow(refusal('ERR_VALUE', '0.5'));
    expect(() => metric.updateState(['a', 'b', 'c'], ranked)).toThrow(refusal('ERR_TYPE', "'a'"));
  });

  test('are told apart by the at-k functions', () => {
    expect(v1.precision_at_top_k(labels, ranked)[1]()).toBe(2 / 6);
    expect(v1.recall_at_top_k([[B, B + 1n, B + 3n], [7], []], ranked)[1]()).toBe(2 / 4);
    expect(v1.recall_at_k([[0n, B, B + 1n]], [[0.9, 0.1]], 1)[1]()).toBe(1 / 3);
  });

  test('are members of sets by value', () => {
    expect(contrib.set_size([[B, 2 ** 60, B + 1n]])).toEqual([2]);
  });
});

describe('keys', () => {
  const withFunction = () =>
    new Sliced(new MetricSet({ last: new MeanMetricWrapper((_, yPred) => yPred) }));

  test.each([
    ['Int64', new Int64()],
    ['a dictionary', new Dictionary(new Int64(), new Int32())],
  ])('in chunks of %s stay apart when the batch is read whole', (_, type) => {
    const metric = withFunction().updateState(chunked([B + 1n, B + 2n], type, 1), [0, 0], [3, 4]);
    expect([...metric.result()]).toEqual([
      [B + 1n, { last: 3 }],
      [B + 2n, { last: 4 }],
    ]);
  });

  test.each([
    ['an array', ['a', 'b', null]],
    ['an array, as undefined', ['a', 'b', undefined]],
    ['a view', { data: [1, 2, null], shape: [3] }],
    ['Int32', chunked([1, 2, null], new Int32(), 1)],
    ['Int64', chunked([B, B, null], new Int64(), 1)],
    ['Utf8', chunked(['', 'b', null], new Utf8(), 1)],
    ['a dictionary', chunked(['', 'b', null], new Dictionary(new Utf8(), new Int32()), 1)],
  ])('that are null in %s go to the missing slice', (_, keys) => {
    const values = [1, 1, 0];
    const sums = new Sliced(new Accuracy()).updateState(keys, values, [1, 1, 1]);
    expect(sums.result().get(Sliced.MISSING)).toBe(0);
    expect([...withFunction().updateState(keys, values, [3, 4, 5]).result()].at(-1)).toEqual([
      Sliced.MISSING,
      { last: 5 },
    ]);
  });
});
