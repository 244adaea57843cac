import { Dictionary, Int32, Utf8, vectorFromArray } from 'apache-arrow';
import * as contrib from 'streamscore/contrib';
import * as v1 from 'streamscore/v1';
import { describe, expect, test, vi } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { runModule } from '../support/process.mjs';
import { once } from './cases.mjs';

process.noDeprecation = true;

const LABELS = [0, 0, 1, 1];
const SCORES = [0.1, 0.6, 0.4, 0.9];
const WEIGHTS = [1, 2, 3, 4];

/** Each with its predictions, and its values by hand without and with WEIGHTS. */
const PAIRED = [
  ['streaming_auc', (l, p, o) => contrib.streaming_auc(p, l, o), SCORES, 3 / 4, 15 / 21],
  ['streaming_recall', (l, p, o) => contrib.streaming_recall(p, l, o), [1, 1, 0, 1], 1 / 2, 4 / 7],
  [
    'streaming_accuracy',
    (l, p, o) => contrib.streaming_accuracy(p, l, o),
    [0, 1, 1, 1],
    3 / 4,
    0.8,
  ],
  [
    'streaming_mean_absolute_error',
    (l, p, o) => contrib.streaming_mean_absolute_error(p, l, o),
    SCORES,
    0.35,
    0.35,
  ],
  [
    'precision_at_recall',
    (l, p, o) => contrib.precision_at_recall(l, p, 0.9, o),
    SCORES,
    2 / 3,
    7 / 9,
  ],
  [
    'sensitivity_at_specificity',
    (l, p, o) => v1.sensitivity_at_specificity(l, p, 1, o),
    SCORES,
    1 / 2,
    4 / 7,
  ],
];

describe.each(PAIRED)('%s', (_, make, predictions, plain, weighted) => {
  test('starts at 0, and its update gives its value, which reading does not change', () => {
    const [value, update] = make(LABELS, predictions, { name: 'mine' });
    expectClose([value(), update(), value(), value()], [0, plain, plain, plain], 1e-5);
  });

  test('takes weights for each value, for all, or none', () => {
    const values = [WEIGHTS, () => WEIGHTS, 2, null, () => undefined].map((weights) =>
      once(make(LABELS, predictions, { weights })),
    );
    expectClose(values, [weighted, weighted, plain, plain, plain], 1e-5);
  });

  test('masks a NaN by weight 0, and otherwise refuses it at the update and keeps its state', () => {
    let weights = [1, 1, 1, 1, 0];
    const [value, update] = make([...LABELS, 1], [...predictions, NaN], { weights: () => weights });
    update();
    weights = [...WEIGHTS, 1];
    expect(update).toThrow(refusal('ERR_VALUE', 'predictions[4]'));
    weights = [1, -2, 3, 4, 0];
    expect(update).toThrow(refusal('ERR_VALUE', 'weights[1]'));
    expectClose(value(), plain, 1e-5);
  });

  test('refuses mismatched shapes at the call, or for functions at the update', () => {
    const weights = [1, 2, 3];
    expect(() => make([0, 1], predictions)).toThrow(refusal('ERR_SHAPE', 'labels'));
    expect(() => make(LABELS, predictions, { weights })).toThrow(refusal('ERR_SHAPE', 'weights'));
    expect(() => make(() => LABELS, predictions, { weights })).toThrow(
      refusal('ERR_SHAPE', 'weights'),
    );
    expect(make(() => [0, 1], predictions)[1]).toThrow(refusal('ERR_SHAPE', 'labels'));
    expect(make(LABELS, predictions, { weights: () => weights })[1]).toThrow(
      refusal('ERR_SHAPE', 'weights'),
    );
  });

  test('calls each function once an update, and never earlier', () => {
    const feeds = [LABELS, predictions, WEIGHTS].map((data) => vi.fn(() => data));
    const calls = () => feeds.map((feed) => feed.mock.calls.length);
    const ops = make(feeds[0], feeds[1], { weights: feeds[2] });
    ops[0]();
    ops.reset();
    expect(calls()).toEqual([0, 0, 0]);
    once(ops);
    once(ops);
    expect(calls()).toEqual([2, 2, 2]);
  });

  test('joins collections, which must be arrays of names', () => {
    v1.reset_default_graph();
    const options = { metrics_collections: ['m'], updates_collections: ['u'] };
    const [value, update] = make(LABELS, predictions, options);
    expect(['m', 'u'].map(v1.get_collection)).toEqual([[value], [update]]);
    for (const key in options) {
      for (const names of ['m', new Set(['m']), [1], {}])
        expect(() => make(LABELS, predictions, { [key]: names })).toThrow(
          refusal('ERR_OPTION', key),
        );
    }
  });

  test("refuses options that are not an object of Python's keys", () => {
    for (const options of [WEIGHTS, Float32Array.from(WEIGHTS), 0, () => WEIGHTS, null])
      expect(() => make(LABELS, predictions, options)).toThrow(
        refusal('ERR_OPTION', 'plain object'),
      );
    expect(() => make(LABELS, predictions, { metricsCollections: [] })).toThrow(
      refusal('ERR_OPTION', 'Did you mean metrics_collections?'),
    );
  });
});

describe('feeds', () => {
  test('data is read again at each update', () => {
    for (const values of [[1, 3], Float32Array.of(1, 3)]) {
      const [, update] = contrib.streaming_mean(values, { weights: [1, 3] });
      expect(update()).toBe(2.5);
      values.fill(4.5);
      expect(update()).toBe(3.5);
    }
  });

  test('a function that serves as two arguments is called once', () => {
    const feed = vi.fn(() => [1, 2]);
    expect(once(v1.accuracy(feed, feed, { weights: feed }))).toBe(1);
    expect(feed).toHaveBeenCalledOnce();
  });

  test('the values of direct data do not matter before an update', () => {
    const buffer = Float32Array.of(NaN, NaN);
    const ops = contrib.streaming_dynamic_auc(buffer, [1, 2]);
    buffer.set([0, 1]);
    expect(once(ops)).toBe(1);
  });

  test('direct scores are not taken for negative labels', () => {
    const { status, stderr } = runModule(`
      import { auc_using_histogram } from 'streamscore/contrib';
      auc_using_histogram(() => [0, 1], [-1, 1], [-2, 2])[1]();`);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  test('a direct normalizer says nothing of the shape of lazy data', () => {
    expect(
      once(
        v1.mean_relative_error(
          () => [1, 1],
          () => [3, 7],
          2,
          { weights: [3, 1] },
        ),
      ),
    ).toBe(1.5);
  });

  test('the accuracies take strings, from Arrow too, and wide integers', () => {
    for (const type of [new Utf8(), new Dictionary(new Utf8(), new Int32())])
      expect(contrib.accuracy(vectorFromArray(['a', 'b'], type), ['a', 'c'])).toBe(0.5);
    expect(once(v1.accuracy(['1', 'b'], [1, 'b']))).toBe(0.5);
    expect(once(v1.accuracy([2n ** 60n, 5n], [2n ** 60n + 1n, 5n]))).toBe(0.5);
  });

  test('nothing is truncated for its element type', () => {
    expect(once(v1.accuracy(Int32Array.of(0, 1), [0.9, 1]))).toBe(0.5);
  });
});

const lazy = () => [];

test.each([
  ['ERR_OPTION', 'curve', () => contrib.streaming_auc(lazy, lazy, { curve: 'roc' })],
  [
    'ERR_OPTION',
    'num_thresholds',
    () => contrib.streaming_auc(lazy, lazy, { num_thresholds: 2.5 }),
  ],
  ['ERR_OPTION', 'thresholds', () => contrib.streaming_auc(lazy, lazy, { thresholds: [0.5] })],
  ['ERR_OPTION', 'name', () => contrib.streaming_mean(lazy, { name: 1 })],
  ['ERR_OPTION', 'summation_method', () => v1.auc(lazy, lazy, { summation_method: 'sum' })],
  ['ERR_OPTION', 'thresholds[1]', () => v1.recall_at_thresholds(lazy, lazy, [0, NaN])],
  ['ERR_OPTION', 'target_recall', () => contrib.precision_at_recall(lazy, lazy, 1.1)],
  ['ERR_OPTION', 'precision', () => contrib.recall_at_precision(lazy, lazy, NaN)],
  ['ERR_OPTION', 'specificity', () => v1.sensitivity_at_specificity(lazy, lazy, -0.1)],
  ['ERR_OPTION', 'sensitivity', () => v1.specificity_at_sensitivity(lazy, lazy)],
  ['ERR_OPTION', 'score_range', () => contrib.auc_using_histogram(lazy, lazy, [1, 1])],
  ['ERR_OPTION', 'score_range', () => contrib.auc_using_histogram(lazy, lazy, [0, 1, 2])],
  ['ERR_OPTION', 'nbins', () => contrib.auc_using_histogram(lazy, lazy, [0, 1], { nbins: 0 })],
  ['ERR_OPTION', 'weights', () => contrib.auc_using_histogram(lazy, lazy, [0, 1], { weights: 1 })],
  ['ERR_OPTION', 'alpha', () => contrib.auc_with_confidence_intervals(lazy, lazy, { alpha: 1 })],
  ['ERR_OPTION', 'num_classes', () => contrib.cohen_kappa(lazy, lazy, 1)],
  ['ERR_OPTION', 'k', () => v1.average_precision_at_k(lazy, lazy, 0)],
  ['ERR_OPTION', 'dim', () => v1.mean_cosine_distance([1, 0], [1, 0], 1)],
  ['ERR_OPTION', 'dtype', () => contrib.confusion_matrix([0], [0], { dtype: 'int' })],
  ['ERR_OPTION', 'aminusb', () => contrib.set_difference([[0]], [[0]], { aminusb: 0 })],
  ['ERR_OPTION', 'value_update_tuples', () => contrib.aggregate_metrics()],
  ['ERR_OPTION', 'value_update_tuples', () => contrib.aggregate_metrics([1, 2])],
  ['ERR_OPTION', 'names_to_tuples', () => contrib.aggregate_metric_map({})],
  ['ERR_SHAPE', 'weights', () => contrib.streaming_mean([1, 2], { weights: [1, 2, 3] })],
  ['ERR_SHAPE', 'boolean_labels', () => contrib.auc_using_histogram([true], [0, 1], [0, 1])],
  ['ERR_SHAPE', 'labels', () => contrib.streaming_dynamic_auc([7], [0, 1])],
  ['ERR_SHAPE', 'k = 3', () => v1.precision_at_k(lazy, [[0, 1]], 3)],
  ['ERR_SHAPE', 'weights', () => v1.recall_at_k(lazy, [[0, 1]], 1, { weights: [1, 1] })],
  ['ERR_SHAPE', 'labels', () => v1.recall_at_k([[0], 1], lazy, 1)],
  ['ERR_SHAPE', 'labels', () => contrib.accuracy([1, 2], [1, 2, 3])],
  ['ERR_SHAPE', 'labels', () => contrib.confusion_matrix([0, 1], [0])],
  ['ERR_SHAPE', 'labels', () => contrib.confusion_matrix([[0, 1]], [[0, 1]])],
  ['ERR_SHAPE', 'rank 2', () => contrib.set_size([1, 2])],
  ['ERR_SHAPE', 'as a is', () => contrib.set_union([[1], [2]], [[1]])],
  ['ERR_TYPE', 'predictions', () => contrib.streaming_auc(undefined, lazy)],
  ['ERR_TYPE', 'values', () => once(contrib.streaming_mean(async () => [1]))],
  ['ERR_TYPE', 'predictions[0] to be a number', () => contrib.accuracy(['1'], [1])],
  ['ERR_VALUE', 'predictions[1]', () => contrib.accuracy([1, 0.5], [1, 1])],
  ['ERR_VALUE', 'predictions[1]', () => once(contrib.streaming_auc([0, 1.01], [0, 1]))],
  ['ERR_VALUE', 'predictions[0]', () => once(contrib.precision_at_recall([1], [-0.1], 0.5))],
  ['ERR_VALUE', 'values[0]', () => once(contrib.streaming_mean([Infinity]))],
  ['ERR_VALUE', 'labels[1]', () => once(contrib.streaming_dynamic_auc([0, 0.7], [0, 1]))],
  ['ERR_VALUE', 'labels[0]', () => once(contrib.auc_with_confidence_intervals([2], [0]))],
  ['ERR_VALUE', 'labels[1]', () => contrib.confusion_matrix([0, -1], [0, 0])],
  ['ERR_VALUE', 'predictions[0]', () => contrib.confusion_matrix([0], [2], { num_classes: 2 })],
  ['ERR_VALUE', 'member of a', () => contrib.set_size([[null]])],
  ['ERR_LIMIT', 'num_classes', () => contrib.confusion_matrix([1e9], [0])],
])('refusal %#: %s names %s', (code, name, call) => {
  expect(call).toThrow(refusal(code, name));
});

test('options that only mean something to a graph change nothing', () => {
  const options = { collections: ['c'], check_shape: false, name: 'h' };
  const [value, update] = contrib.auc_using_histogram(LABELS, SCORES, [0, 1], options);
  expect([value(), update(), value()]).toEqual([NaN, undefined, 0.75]);
  expect(v1.get_collection('c')).toEqual([]);
  const locking = { use_locking: true, num_thresholds: 3 };
  expect(once(contrib.precision_recall_at_equal_thresholds(LABELS, SCORES, locking)).tp).toEqual([
    2, 1, 0,
  ]);
  expect(contrib.set_size([[1, 1n, 2]], { validate_indices: false })).toEqual([2]);
});

test('the stateless functions take views, functions and empty data', () => {
  const view = { data: Int32Array.of(3, 1, 2, 2), shape: [2, 2] };
  expect(contrib.set_union(view, () => [[], [0]])).toEqual([
    [1, 3],
    [0, 2],
  ]);
  expect(contrib.accuracy(() => [true, false], [1, 1], { weights: [3, 1], name: 'a' })).toBe(0.75);
  expect(contrib.accuracy([], [])).toBeNaN();
  expect(contrib.confusion_matrix([], [])).toEqual([]);
  expect(contrib.confusion_matrix(BigInt64Array.of(1n), () => [0], { name: 'm' })).toEqual([
    [0, 0],
    [1, 0],
  ]);
});
