import {
  Accuracy,
  AUC,
  deserialize,
  evaluate,
  Mean,
  MetricSet,
  RowCount,
  Sliced,
  Windowed,
} from 'streamscore';
import { expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';

const beside = (other) => new MetricSet({ count: new RowCount(), other });

test('counts entries of the first axis, whatever their values and weights', () => {
  const metric = new RowCount().updateState({ data: new Float32Array(6), shape: [2, 3] }, [0, 5]);
  expect(metric.updateState(['a', null]).updateState(NaN).updateState([]).result()).toBe(5);
});

test('takes labels and predictions when it is alone', async () => {
  const metric = new RowCount().updateState(['a'], ['b'], [2]);
  await evaluate(metric, [{ yTrue: [0, 1], yPred: [0.5, 0.5] }, { values: [7] }]);
  expect(metric.result()).toBe(4);
});

test('joins sets of one input and of two, from inside wrappers too', () => {
  expect(beside(new Mean()).updateState([1, 4], [1, 2]).result()).toEqual({ count: 2, other: 3 });
  const strings = beside(new Accuracy()).updateState(['a', 'b'], ['a', 'c']);
  expect(strings.result()).toEqual({ count: 2, other: 0.5 });
  const nested = new MetricSet({
    byKey: new Sliced(new MetricSet({ rows: new RowCount() })),
    recent: new Windowed(new RowCount(), { windowMs: 1000, stepMs: 100, now: () => 0 }),
    total: new AUC(),
  });
  expect(nested.updateState(['x', 'x'], [0, 1], [0.2, 0.8]).result()).toEqual({
    byKey: new Map([['x', { rows: 2 }]]),
    recent: 2,
    total: 1,
  });
});

test('counts skipped rows, and none of a refused batch', () => {
  const batch = [1, NaN, 3];
  expect(
    beside(new Mean({ onInvalid: 'skip' }))
      .updateState(batch)
      .result().count,
  ).toBe(3);
  const strict = beside(new Mean());
  expect(() => strict.updateState(batch)).toThrow(refusal('ERR_VALUE'));
  expect(strict.result().count).toBe(0);
});

test('is the same row by row, in pieces, merged and reopened', async () => {
  const make = () => new Sliced(beside(new Mean()), { maxSlices: 2 });
  const keys = Int32Array.from({ length: 300_000 }, (_, i) => i % 3);
  const [single, pieces] = [make(), await make().updateStateAsync(keys, keys)];
  for (let i = 0; i < 9000; i++) single.updateState(i % 3, i);
  const merged = deserialize(single.serialize()).mergeState([pieces]);
  const counts = [...merged.result().values()].map(({ count }) => count);
  expect(counts).toEqual([103_000, 103_000, 103_000]);
});
