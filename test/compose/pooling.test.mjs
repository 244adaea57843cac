// What a wrapper or a merge puts together must still mean what its parts did.
import {
  Compared,
  ConfusionMatrix,
  F1Score,
  Mean,
  Resampled,
  Sliced,
  Sum,
  Windowed,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';

const NAMES = [
  ['a', 'b'],
  ['a', 'b'],
];
const ROWS = [
  [0, 1],
  [
    [0.9, 0.1],
    [0.2, 0.8],
  ],
];

describe.each([
  ['strings, then columns', NAMES, ROWS],
  ['columns, then strings', ROWS, NAMES],
])('%s never pool', (_, first, second) => {
  test('in a merge', () => {
    const [own, other] = [first, second].map((batch) => new F1Score().updateState(...batch));
    expect(() => own.mergeState([other])).toThrow(refusal('ERR_MERGE', 'classes'));
    expect(own.result()).toEqual([1, 1]);
  });

  test('in the steps of a window', () => {
    const window = new Windowed(new F1Score(), { windowMs: 2, stepMs: 1, now: () => 1 });
    window.updateStateAt(0, ...first);
    expect(() => window.updateState(...second)).toThrow(/classes/);
    expect(window.result()).toEqual([1, 1]);
  });
});

test('one slice of a result that is too large can be read, though it is sliced again', () => {
  const keys = Int32Array.from({ length: 200 }, (_, i) => i);
  const ids = new Uint8Array(200);
  const nested = new Sliced(new Sliced(new ConfusionMatrix({ numClasses: 1000 })));
  nested.updateState(keys, ids, ids, ids);
  expect(() => nested.result()).toThrow(refusal('ERR_LIMIT', 'get()'));
  expect(nested.get(7).result().get(0)[0][0]).toBe(1);
});

test('float32 rounds an interval and a difference, but not what they are made from', () => {
  const values = Array.from({ length: 1000 }, (_, i) => 1e6 + (i % 2));
  const mean = () => new Mean({ dtype: 'float32' });
  const { standardError } = new Resampled(mean()).updateState(values).result();
  expect(standardError / (0.5 / Math.sqrt(1000))).toBeCloseTo(1, 0);
  expect(standardError).toBe(Math.fround(standardError));
  const lower = values.map((value) => value - 2 ** -6);
  expect(new Compared(mean()).updateState(values, lower).result().difference).toBeCloseTo(
    -(2 ** -6),
    6,
  );
});

test.each([2 ** 21, 1000])(
  'a slice sums two million terms without drift, in batches of %i',
  (size) => {
    const keys = new Uint8Array(size).map((_, i) => i === 0);
    const sums = new Sliced(new Sum());
    const batches = Math.floor(2 ** 21 / size);
    for (let i = 0; i < batches; i++) sums.updateState(keys, new Float64Array(size).fill(0.1));
    expectClose(sums.result().get(0), (batches * (size - 1)) / 10, 1e-14);
  },
);
