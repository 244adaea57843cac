import { setImmediate } from 'node:timers/promises';
import { Dictionary, Float32, Int32, Int64, makeVector, Utf8, vectorFromArray } from 'apache-arrow';
import {
  AUC,
  F1Score,
  MeanMetricWrapper,
  Recall,
  Sliced,
  SparseCategoricalAccuracy,
  Sum,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { scoredRows } from '../support/random.mjs';

const { OVERFLOW } = Sliced;
const sums = (maxSlices) => new Sliced(new Sum(), { maxSlices });
const entries = (metric) => [...metric.result()];
const dictionary = (keys) => vectorFromArray(keys, new Dictionary(new Utf8(), new Int32()));

describe('keys', () => {
  const INTEGERS = [7, 0, 7, 3];
  const STRINGS = ['b', '', 'b', '__proto__'];
  const TYPED = [
    Int8Array,
    Uint8Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ];

  test.each([
    ...TYPED.map((Type) => [Type.name, Type.from(INTEGERS), INTEGERS]),
    ['BigInt64Array', BigInt64Array.from(INTEGERS, BigInt), INTEGERS],
    ['numbers and bigints', [7n, -0, 7, 3n], INTEGERS],
    ['both zeros', Float64Array.of(-0, -5, 0, 2 ** 40), [0, -5, 0, 2 ** 40]],
    [
      'wide integers',
      BigUint64Array.of(2n ** 63n, 2n ** 63n + 1n, 2n ** 63n, 1n),
      [2n ** 63n, 2n ** 63n + 1n, 0, 1],
    ],
    ['strings', STRINGS, STRINGS],
    ['a number and its string', [1, '1', 1n, 2], [1, '1', 1, 2]],
    ['Arrow integers', vectorFromArray(INTEGERS.map(BigInt), new Int64()), INTEGERS],
    ['Arrow strings', vectorFromArray(STRINGS, new Utf8()), STRINGS],
    ['an Arrow dictionary', dictionary(STRINGS), STRINGS],
    ['a part of one', dictionary(['x', ...STRINGS]).slice(1), STRINGS],
    [
      'chunks with their own dictionaries',
      dictionary(['b', '']).concat(dictionary(['b', '__proto__'])),
      STRINGS,
    ],
  ])('may be %s', (_, keys, [first, second, , third]) => {
    const chunked = makeVector(Float32Array.of(1)).concat(makeVector(Float32Array.of(2, 4, 8)));
    for (const values of [[1, 2, 4, 8], chunked])
      expect(entries(sums().updateState(keys, values))).toEqual([
        [first, 5],
        [second, 2],
        [third, 8],
      ]);
  });

  test('may be one for the batch, and get finds 1 as 1n', () => {
    const metric = sums().updateState(1n, [1, 2]).updateState('1', [4]).updateState(1, 8);
    expect([metric.keys(), metric.get(1n).result(), metric.get(2)]).toEqual([
      [1, '1'],
      11,
      undefined,
    ]);
  });

  test.each([
    ['ERR_VALUE', 'keys[2]', ['a', 'a', {}]],
    ['ERR_VALUE', 'keys[1]', [1, 1.5, 2]],
    ['ERR_VALUE', 'keys[2]', Float32Array.of(1, 1, NaN)],
    ['ERR_VALUE', 'keys[0]', vectorFromArray([0.5, 1, 2], new Float32())],
    ['ERR_VALUE', 'keys', undefined],
    ['ERR_VALUE', 'keys', 0.5],
    ['ERR_SHAPE', 'keys', ['a']],
    ['ERR_SHAPE', 'keys', []],
    ['ERR_SHAPE', 'keys', { data: new Int32Array(6), shape: [3, 2] }],
    ['ERR_LIMIT', 'keys[1]', ['a', 'x'.repeat(2 ** 16 + 1), 'b']],
  ])('refusal %#: %s names %s, even past the cap', (code, name, keys) => {
    const metric = sums(1).updateState('kept', [1]);
    expect(() => metric.updateState(keys, [1, 2, 3])).toThrow(refusal(code, name));
    expect(entries(metric)).toEqual([['kept', 1]]);
  });

  test('of an empty batch get no slice', () => {
    expect(
      sums().updateState('a', []).updateState([], []).updateState(['a', 'b'], [[], []]).keys(),
    ).toEqual([]);
  });
});

describe('overflow', () => {
  test('takes every row of the late keys, and none of the early ones', () => {
    const metric = sums(2).updateState(['c', 'a', 'b', 'a', 'd', 'c'], [1, 2, 4, 8, 16, 32]);
    metric.updateState('e', [64]).updateState('a', [128]);
    expect(entries(metric)).toEqual([
      ['c', 33],
      ['a', 138],
      [OVERFLOW, 84],
    ]);
    expect(metric.get(OVERFLOW).result()).toBe(84);
    metric.resetState();
    expect(metric.updateState(['d', 'e'], [1, 1]).keys()).toEqual(['d', 'e']);
  });

  test('is first come, first served across chunks', () => {
    const keys = dictionary(['z', 'y']).concat(dictionary(['x', 'y', 'z']));
    expect(entries(sums(2).updateState(keys, [1, 2, 4, 8, 16]))).toEqual([
      ['z', 17],
      ['y', 10],
      [OVERFLOW, 4],
    ]);
  });

  test('is first come, first served across merges, whatever the cap of the sources', () => {
    const shards = [
      sums(1).updateState(['b', 'c'], [2, 4]),
      sums(9).updateState(['d', 'a', 'b'], [8, 16, 32]),
    ];
    const metric = sums(2).updateState('a', [1]).mergeState(shards);
    expect(entries(metric)).toEqual([
      ['a', 17],
      ['b', 34],
      [OVERFLOW, 12],
    ]);
  });

  test('serves inner keys in the order of the rows', () => {
    const metric = new Sliced(sums(2), { maxSlices: 1 });
    metric.updateState(['a', 'b', 'c', 'b'], ['w', 'x', 'y', 'z'], [1, 2, 4, 8]);
    expect([...metric.result().get(OVERFLOW)]).toEqual([
      ['x', 2],
      ['y', 4],
      [OVERFLOW, 8],
    ]);
  });

  test("gives a user's function all the rows of a slice at once", () => {
    const rowCount = new MeanMetricWrapper((yTrue) => yTrue.shape[0]);
    const keys = dictionary(['a', 'b']).concat(dictionary(['a', 'c', 'b']));
    const metric = new Sliced(rowCount, { maxSlices: 1 }).updateState(
      keys,
      [0, 0, 0, 0, 0],
      [0, 0, 0, 0, 0],
    );
    expect(entries(metric)).toEqual([
      ['a', 2],
      [OVERFLOW, 3],
    ]);
  });

  test('a key that also arrives during an asynchronous update takes one place', async () => {
    const rows = 2 ** 22;
    const keys = new Uint8Array(rows).fill(1, -1);
    const metric = sums(2);
    const pending = metric.updateStateAsync(keys, new Uint8Array(rows).fill(1));
    await setImmediate();
    metric.updateState(0, [1]);
    expect(entries(await pending)).toEqual([
      [0, rows],
      [1, 1],
    ]);
  });

  test('overlapping updates keep to the cap and lose no row', async () => {
    const metric = sums(3);
    await Promise.all([0, 2, 4].map((key) => metric.updateStateAsync([key, key + 1], [1, 1])));
    expect(entries(metric)).toEqual([
      [0, 1],
      [1, 1],
      [2, 1],
      [OVERFLOW, 3],
    ]);
  });
});

describe('errors', () => {
  test("point into the caller's rows, and leave no slice behind", () => {
    const metric = new Sliced(new Sliced(new Recall()));
    const [keys, ones] = [
      ['a', 'b', 'a', 'b'],
      [1, 1, 1, 1],
    ];
    expect(() => metric.updateState(keys, 0, ones, [1, NaN, NaN, 1])).toThrow(
      refusal('ERR_VALUE', 'yPred[1]'),
    );
    expect(() => metric.updateState(keys, 0, ones, ones, [1, 1, -1, 1])).toThrow(
      refusal('ERR_VALUE', 'sampleWeight[2]'),
    );
    expect(() => metric.updateState(keys, [0, 0, 0.5, 0], ones, ones)).toThrow(
      refusal('ERR_VALUE', 'keys[2]'),
    );
    expect(() => metric.updateState('a', 0, [1], [2])).toThrow(refusal('ERR_VALUE', 'yPred[0]'));
    expect(metric.keys()).toEqual([]);
  });

  test("a batch that does not fit one slice's shape reaches none", () => {
    const metric = new Sliced(new F1Score()).updateState('a', [[0, 1]], [[0, 1]]);
    const wide = [
      [0, 0, 1],
      [0, 0, 1],
    ];
    expect(() => metric.updateState(['b', 'a'], wide, wide)).toThrow(
      refusal(expect.any(String), '[2]'),
    );
    expect(entries(metric)).toEqual([['a', [0, 1]]]);
  });

  test('skipped values are counted by slice and in all', () => {
    const metric = new Sliced(new Sum({ onInvalid: 'skip' })).updateState([1, 2, 2], [NaN, NaN, 3]);
    expect([metric.skipped, metric.get(2).skipped, metric.get(2).result()]).toEqual([2, 1, 3]);
  });
});

test('rows of several values stay whole, with weights of any form', () => {
  const values = [
    [1, 2],
    [4, 8],
    [16, 32],
  ];
  const totals = (weights) => [...sums().updateState([0, 1, 0], values, weights).result().values()];
  expect(
    [
      2,
      [1, 2, 0],
      [[1, 0]],
      [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
    ].map(totals),
  ).toEqual([
    [102, 24],
    [3, 24],
    [17, 4],
    [49, 8],
  ]);
  const accuracy = new Sliced(new SparseCategoricalAccuracy()).updateState(
    [0, 1, 0],
    [1, 1, 0],
    values,
  );
  expect(entries(accuracy)).toEqual([
    [0, 0.5],
    [1, 1],
  ]);
});

describe('a batch of over 2^20 rows', () => {
  const rows = 2 ** 20 + 1001;
  const { labels, scores } = scoredRows(rows);
  // Keys 3 and 4 first come after 2^20 rows.
  const keys = new Int32Array(rows).map((_, i) => (i < 2 ** 20 ? (i * i) % 3 : 4 - (i % 5)));

  test('gives what a plain metric for each key gives', async () => {
    const placeOf = (key) => ([0, 1, 3].includes(key) ? key : OVERFLOW);
    const expected = [0, 1, 3, OVERFLOW].map((place) => {
      const mask = Uint8Array.from(keys, (key) => placeOf(key) === place);
      return [place, new AUC().updateState(labels, scores, mask).result()];
    });
    const make = () => new Sliced(new AUC(), { maxSlices: 3 });
    expect(entries(make().updateState(keys, labels, scores))).toEqual(expected);
    expect(entries(await make().updateStateAsync(keys, labels, scores))).toEqual(expected);
  });

  test('is refused whole for its last row', () => {
    const metric = new Sliced(new AUC());
    expect(() => metric.updateState(keys, labels, scores.with(-1, 2))).toThrow(
      refusal('ERR_VALUE', `yPred[${rows - 1}]`),
    );
    expect(metric.keys()).toEqual([]);
  });
});
