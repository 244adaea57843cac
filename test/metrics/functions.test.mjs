// Bytes and configs know a function or a class only by its name, which two of them may share.
import { deserialize, MeanMetricWrapper, MetricSet, Sliced } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { bias, Tally } from '../compose/members.mjs';
import { refusal } from '../support/expect.mjs';
import { runModule } from '../support/process.mjs';

/** Closures with one source and one name. */
const scaledBy = (factor) =>
  function scaled(_, yPred) {
    return Array.from(yPred.data, (value) => factor * value);
  };
const unnamed = (factor) => (_, yPred) => Array.from(yPred.data, (value) => factor * value);

const fed = (fn, value = 1) => new MeanMetricWrapper(fn).updateState([0], [value]);
const pairOf = (a, b) =>
  new MetricSet({ a: new MeanMetricWrapper(a), b: new MeanMetricWrapper(b) });
const anyRefusal = expect.objectContaining({ name: 'ValueError' });

describe.each([
  ['one name', scaledBy],
  ['no name', unnamed],
])('two functions with %s', (_, make) => {
  const [double, triple] = [make(2), make(3)];

  test('work and clone in one metric, which cannot be serialised', () => {
    const set = pairOf(double, triple).updateState([0], [1]);
    expect(set.clone().mergeState([set]).result()).toEqual({ a: 2, b: 3 });
    for (const metric of [set, new Sliced(set)])
      expect(() => metric.serialize()).toThrow(anyRefusal);
  });

  test('cannot both be given to reopen one of them', () => {
    const metric = fed(double);
    const [bytes, config] = [metric.serialize(), metric.getConfig()];
    const revivers = { functions: [double, triple] };
    expect(() => deserialize(bytes, revivers)).toThrow(anyRefusal);
    expect(() => MeanMetricWrapper.fromConfig(config, revivers)).toThrow(anyRefusal);
  });

  test('may both be given where neither is needed', () => {
    expect(deserialize(fed(bias).serialize(), { functions: [double, bias, triple] }).result()).toBe(
      1,
    );
  });

  test('do not merge if they differ on the first rows of either', () => {
    const empty = (fn) => new MeanMetricWrapper(fn);
    const sliced = (fn) => new Sliced(empty(fn)).updateState('a', [0], [1]);
    for (const [own, other] of [
      [fed(double), fed(triple)],
      [fed(double), empty(triple)],
      [empty(double), fed(triple)],
      // They agree on 0.
      [fed(double, 0), fed(triple)],
      [fed(double), fed(triple, 0)],
      [sliced(double), sliced(triple)],
    ]) {
      const before = own.result();
      expect(() => own.mergeState([other])).toThrow(refusal('ERR_MERGE'));
      expect(own.result()).toEqual(before);
    }
  });

  test('are no trouble if they are one object', () => {
    const set = pairOf(double, double).updateState([0], [1]);
    const opened = deserialize(set.serialize(), { functions: [double, double] });
    expect(opened.updateState([0], [4]).mergeState([set]).result()).toEqual({ a: 4, b: 4 });
  });
});

test('two classes with one name cannot both be given to reopen one of them', () => {
  const namesake = { Tally: class extends Tally {} }.Tally;
  const bytes = new Tally().updateState([0], [2]).serialize();
  expect(() => deserialize(bytes, { classes: [Tally, namesake] })).toThrow(anyRefusal);
  expect(deserialize(bytes, { classes: [Tally, Tally] }).result()).toEqual({ total: 2, rows: 1 });
});

test.each([
  ['closures that agree merge with one warning', 'make()', 1],
  ['one function merges with no warning', 'shared', 0],
])('%s', (_, fn, warnings) => {
  const { stdout, stderr } = runModule(`
    import { MeanMetricWrapper } from 'streamscore';
    let warnings = 0;
    process.on('warning', () => warnings++);
    const make = () => (yTrue, yPred) => yPred.data;
    const shared = make();
    const fed = (value) => new MeanMetricWrapper(${fn}).updateState([0], [value]);
    const result = fed(1).mergeState([fed(2)]).mergeState([fed(6)]).result();
    setImmediate(() => console.log(JSON.stringify([result, warnings])));
  `);
  expect(stdout.trim(), stderr).toBe(`[3,${warnings}]`);
});
