import {
  AUC,
  Mean,
  MeanMetricWrapper,
  MeanSquaredError,
  MetricSet,
  Precision,
  PrecisionAtRecall,
  Recall,
  RecallAtPrecision,
  RootMeanSquaredError,
  SensitivityAtSpecificity,
  Sliced,
  SpecificityAtSensitivity,
  Sum,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { scoredRows } from '../support/random.mjs';
import { Tally } from './members.mjs';

const { labels, scores } = scoredRows(1000);
const mapValues = (record, map) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

describe('sharing', () => {
  const curves = () => ({
    roc: new AUC(),
    pr: new AUC({ curve: 'PR' }),
    a: new PrecisionAtRecall(0.5),
    b: new RecallAtPrecision(0.5),
    c: new SensitivityAtSpecificity(0.5),
    d: new SpecificityAtSensitivity(0.5),
  });

  /** What data adds to the bytes is the size of the states. */
  function stateBytes(members) {
    const set = new MetricSet(members);
    const before = set.serialize().length;
    return set.updateState(labels, scores).serialize().length - before;
  }

  test('curve metrics on one grid keep one state, and on another grid a second', () => {
    const one = stateBytes({ roc: new AUC() });
    expect(stateBytes(curves())).toBeLessThan(1.1 * one);
    expect(stateBytes({ ...curves(), fine: new AUC({ numThresholds: 201 }) })).toBeGreaterThan(
      1.9 * one,
    );
  });

  test('every member gives what it gives alone, however alike their options', () => {
    const scaledBy = (factor) =>
      new MeanMetricWrapper((_, yPred) => yPred.data.map((p) => p * factor));
    const members = {
      ...curves(),
      logits: new AUC({ fromLogits: true }),
      sketch: new AUC({ mode: 'sketch' }),
      exact: new AUC({ mode: 'exact' }),
      rounded: new AUC({ dtype: 'float32' }),
      precision: new Precision(),
      top: new Precision({ topK: 3 }),
      recall: new Recall(),
      recalls: new Recall({ thresholds: [0.5, 0.2] }),
      reversed: new Recall({ thresholds: [0.2, 0.5] }),
      mse: new MeanSquaredError(),
      rmse: new RootMeanSquaredError(),
      twice: scaledBy(2),
      thrice: scaledBy(3),
    };
    const set = new MetricSet(members).updateState(labels, scores);
    expectClose(
      set.result(),
      mapValues(members, (metric) => metric.updateState(labels, scores).result()),
    );
    expect(Object.keys(set.result())).toEqual(Object.keys(members));
  });

  test('a member that skips does not share with one that throws, though their data is the same', () => {
    const set = new MetricSet({ lax: new Recall({ onInvalid: 'skip' }), strict: new Recall() });
    set.updateState([1], [0.9]);
    expect(() => set.updateState([1, 1], [0.1, NaN])).toThrow(refusal('ERR_VALUE', 'yPred[1]'));
    expect([set.result(), set.skipped]).toEqual([{ lax: 1, strict: 1 }, 0]);
  });
});

test('a batch that any member refuses reaches none', async () => {
  const set = new MetricSet({ a: new MeanSquaredError(), b: new AUC(), c: new Tally() });
  const before = set.updateState(labels, scores).serialize();
  expect(() => set.updateState([0, 1], [0.5, 7])).toThrow(refusal('ERR_VALUE', 'yPred[1]'));
  expect(() => set.updateState([9], [0.5])).toThrow('No nines.');
  await expect(set.updateStateAsync([9], [0.5])).rejects.toThrow('No nines.');
  expect(set.serialize()).toEqual(before);
});

test('get gives a live view that cannot be changed', () => {
  const set = new MetricSet({ recall: new Recall(), precision: new Precision() });
  const view = set.get('recall');
  set.updateState([1, 1], [0.9, 0.1]);
  expect([view.constructor, view.result(), set.keys()]).toEqual([
    Recall,
    0.5,
    ['recall', 'precision'],
  ]);
  expect(() => view.updateState([1], [1])).toThrow(refusal('ERR_OPTION', 'view'));
  expect(() => view.resetState()).toThrow(refusal('ERR_OPTION', 'view'));
  view.clone().updateState([1], [1]);
  expect(view.result()).toBe(0.5);
  expect(() => set.get('toString')).toThrow(refusal('ERR_OPTION', 'recall, precision'));
});

test('sets merge by member name, in any order, and all or nothing', () => {
  const set = new MetricSet({ sum: new Sum(), mean: new Mean() }).updateState([1]);
  const same = new MetricSet({ mean: new Mean(), sum: new Sum() }).updateState([3], 3);
  for (const members of [{ sum: new Sum() }, { sum: new Mean(), mean: new Sum() }])
    expect(() => set.mergeState([same, new MetricSet(members)])).toThrow(
      refusal('ERR_MERGE', 'others[1]'),
    );
  expect(set.mergeState([same]).result()).toEqual({ sum: 10, mean: 2.5 });
});

test('a member may have any name', () => {
  const set = new MetricSet({ ['__proto__']: new Sum() }).updateState([2]);
  expect(Object.entries(set.clone().result())).toEqual([['__proto__', 2]]);
});

test('refuses members that cannot take the same batch', () => {
  for (const members of [{}, [new AUC()], undefined, { a: new AUC(), b: new Sliced(new Mean()) }])
    expect(() => new MetricSet(members)).toThrow(refusal('ERR_OPTION', 'members'));
});

test("sets that differ only in a member's onInvalid merge, and each keeps its own rule", () => {
  const make = (onInvalid) =>
    new MetricSet({
      recall: new Recall({ onInvalid }),
      precision: new Precision({ onInvalid: 'skip' }),
    });
  const strict = () => make('throw').updateState([1, 0], [0.9, 0.9]);
  const lax = () => make('skip').updateState([1, 1, 1], [0.1, 0.1, NaN]);
  const merged = [strict().mergeState([lax()]), lax().mergeState([strict()])];
  for (const set of merged) expect(set.result()).toEqual({ recall: 1 / 3, precision: 0.5 });
  expect(() => merged[0].updateState([1], [NaN])).toThrow(refusal('ERR_VALUE', 'yPred[0]'));
  expect(merged[1].updateState([1], [NaN]).get('recall').skipped).toBe(2);
});
