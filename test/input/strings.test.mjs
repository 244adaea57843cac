import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { Dictionary, Int8, LargeUtf8, Utf8, Utf8View } from 'apache-arrow';
import { Accuracy, AUC, ConfusionMatrix, MeanMetricWrapper, MetricSet, Sliced } from 'streamscore';
import * as v1 from 'streamscore/v1';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { chunked, listOf } from '../support/forms.mjs';

tf.env().set('PROD', true);

const LONG = 'a name of more than twelve bytes';
const LABELS = ['cat', 'dög', '', LONG, LONG, '1'];
const PREDICTIONS = ['dög', 'dög', '', LONG, `${LONG}!`, '1.0'];

const NULLABLE = {
  'an array': (names) => names,
  'a column': (names) => names.map((name) => [name]),
  'a reversed view': (names) => ({ data: names.toReversed(), shape: [6], stride: [-1], offset: 5 }),
  Utf8: (names) => chunked(names, new Utf8(), 2),
  LargeUtf8: (names) => chunked(names, new LargeUtf8(), 3),
  Utf8View: (names) => chunked(names, new Utf8View(), 4),
  'a dictionary': (names) => chunked(names, new Dictionary(new Utf8(), new Int8()), 1),
  'Arrow lists': (names) =>
    chunked(
      names.map((name) => [name]),
      listOf(1, new Utf8()),
      5,
    ),
};
const FORMS = Object.entries({ ...NULLABLE, 'a tfjs tensor': (names) => tf.tensor1d(names) });

describe.each(FORMS)('strings in %s', (_, form) => {
  test.each(FORMS)('are compared with those in %s', (_, other) => {
    const batch = [form(LABELS), other(PREDICTIONS)];
    expect(new Accuracy().updateState(...batch).result()).toBe(3 / 6);
    expect(v1.accuracy(...batch)[1]()).toBe(3 / 6);
    const sliced = new Sliced(new Accuracy()).updateState([0, 1, 0, 1, 0, 0], ...batch);
    expect([...sliced.result().values()]).toEqual([1 / 4, 1]);
  });

  test('are refused against numbers, and wherever numbers are needed', () => {
    const numbers = [1, 1, 1, 1, 1, 1];
    const set = new MetricSet({ accuracy: new Accuracy(), auc: new AUC() });
    expect(() => new Accuracy().updateState(form(LABELS), numbers)).toThrow(
      refusal('ERR_TYPE', 'yPred[0] to be a string'),
    );
    for (const metric of [set, new MeanMetricWrapper(() => 1)]) {
      expect(() => metric.updateState(form(LABELS), form(LABELS))).toThrow(
        refusal('ERR_TYPE', /y(True|Pred)\[0\].*'cat'/),
      );
    }
    expect(set.result().accuracy).toBe(0);
  });
});

test.each(Object.entries(NULLABLE))('a null among strings in %s equals nothing', (_, form) => {
  const batch = [form(LABELS.with(2, null)), form(PREDICTIONS.with(2, null))];
  expect(() => new Accuracy().updateState(...batch)).toThrow(
    refusal('ERR_VALUE', /yTrue\[2\].*null/),
  );
  expect(new Accuracy({ onInvalid: 'skip' }).updateState(...batch).result()).toBe(2 / 5);
});

test('a lone string is a batch of one', () => {
  expect(new Accuracy().updateState('cat', 'cat').updateState('cat', 'dog').result()).toBe(0.5);
});

test('a side that is all null has no kind', () => {
  expect(new Accuracy({ onInvalid: 'skip' }).updateState([null], ['a']).skipped).toBe(1);
});

test.each([
  [['a', 1], 'yTrue[1] to be a string, as yTrue[0] is'],
  [[true, 'a'], 'yTrue[1] to be a number, as yTrue[0] is'],
  [['a', {}], 'yTrue[1] to be a number or a string'],
])('%j is refused', (labels, message) => {
  expect(() => new Accuracy().updateState(labels, labels)).toThrow(refusal('ERR_TYPE', message));
});

test('long lists of classes that differ only in a lone surrogate do not merge', () => {
  const others = Array.from({ length: 100 }, (_, i) => `class ${i}`);
  const [a, b] = ['\ud800', '\ud801'].map(
    (name) => new ConfusionMatrix({ classes: [name, ...others] }),
  );
  expect(() => a.mergeState([b])).toThrow(refusal('ERR_MERGE'));
});
