import { deserialize, MetricSet, presets, Sliced, Windowed } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { readCases } from '../support/fixtures.mjs';

describe.each(readCases('presets.json'))(
  '%s',
  (_, { kind, options, inputs, weights, ...expected }) => {
    const make = () => presets[kind](options);

    test("gives scikit-learn's values", () => {
      expect(make()).toBeInstanceOf(MetricSet);
      expectClose(
        make()
          .updateState(...inputs)
          .result(),
        expected.plain,
        1e-6,
      );
      expectClose(
        make()
          .updateState(...inputs, weights)
          .result(),
        expected.weighted,
        1e-6,
      );
    });

    test('gives them from saved shards, in a slice of a window', () => {
      const nested = () =>
        new Windowed(new Sliced(make()), { windowMs: 1000, stepMs: 100, now: () => 0 });
      const shards = [[0, 3], [3, 50], [50]].map((range) => {
        const shard = nested().updateState('all', ...inputs.map((input) => input.slice(...range)));
        return deserialize(shard.serialize(), { now: () => 0 });
      });
      expectClose(nested().mergeState(shards).result().get('all'), expected.plain, 1e-6);
    });

    test('has no values without data', () => {
      const { rows, confusion: _matrix, ...values } = make().result();
      expect(rows).toBe(0);
      expect(Object.values(values).filter((value) => !Number.isNaN(value))).toEqual([]);
    });
  },
);

test('k cuts every member of the ranking preset', () => {
  const metric = presets.ranking({ k: 2, fromSortedIds: true });
  metric.updateState([['b'], ['z'], []], [['a', 'b', 'c'], ['x', 'y', 'z'], ['a']]);
  const ndcg = 1 / Math.log2(3) / 2;
  expectClose(metric.result(), {
    rows: 3,
    ndcg,
    mrr: 0.25,
    map: 0.25,
    precision: 0.25,
    recall: 0.5,
  });
});

test('padding counts in no member but rows', () => {
  const scores = [
    [
      [0.9, 0.1],
      [0.2, 0.8],
    ],
    [
      [0.3, 0.7],
      [0.5, 0.5],
    ],
  ];
  const padded = presets.multiclass({ ignoreClass: -100 }).updateState(
    [
      [0, 1],
      [0, -100],
    ],
    scores,
  );
  const flat = presets.multiclass().updateState([0, 1, 0], scores.flat().slice(0, 3));
  expectClose(padded.result(), { ...flat.result(), rows: 2 });
  expect(flat.result().accuracy).toBe(2 / 3);
});

test('a certain mistake costs what it does in scikit-learn', () => {
  expectClose(presets.binary().updateState([1, 0], [0, 1]).result().logLoss, 52 * Math.LN2, 1e-6);
});

test('only keeps members, in its own order', () => {
  expect(presets.binary({ only: ['f1', 'rows'] }).keys()).toEqual(['f1', 'rows']);
});

test.each([
  ['binary', { only: ['AUC'] }, "only[0] to be one of 'rows', 'positiveRate', 'auc'"],
  ['binary', { only: [] }, 'not empty'],
  ['binary', { classes: ['ham', 'spam'] }, 'posLabel'],
  ['binary', { threshold: 2 }, 'threshold'],
  ['binary', { pos_label: 1 }, 'Did you mean posLabel?'],
  ['regression', { k: 3 }, "Unknown option 'k' of presets.regression"],
  ['regression', { mode: 'grid' }, "'sketch', 'exact'"],
])('%s refuses %j', (name, options, message) => {
  expect(() => presets[name](options)).toThrow(refusal('ERR_OPTION', message));
});
