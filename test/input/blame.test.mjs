// An error names the argument that is at fault, and a view means what it says.
import { Accuracy, AUC, MatthewsCorrelation, MeanMetricWrapper, presets, Sum } from 'streamscore';
import { expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';

test.each([
  [presets.binary({ posLabel: 'spam' }), [0.1, 3], /yPred\[1\].*fromLogits/],
  [new AUC({ posLabel: 'spam', mode: 'exact' }), [0.1, NaN], /yPred\[1\]/],
  [new MatthewsCorrelation({ posLabel: 'spam', threshold: 0.5 }), [0.1, 3], /yPred\[1\]/],
  [new Accuracy(), ['ham', null], /yPred\[1\]/],
])('a bad prediction is not blamed on its string label, case %#', (metric, yPred, message) => {
  expect(() => metric.updateState(['ham', 'spam'], yPred)).toThrow(refusal('ERR_VALUE', message));
});

test('an offset that takes a view past its data is refused', () => {
  const view = { data: Float32Array.of(1, 2, 3, 4), shape: [4], offset: 1 };
  expect(() => new Sum().updateState(view)).toThrow(refusal('ERR_SHAPE', 'offset 1'));
});

test('a Buffer among the options is copied', () => {
  const kwargs = { bytes: Buffer.of(1) };
  const metric = new MeanMetricWrapper({ fn: (_, __, { bytes }) => bytes[0], kwargs });
  kwargs.bytes[0] = 9;
  expect(metric.updateState([0], [0]).result()).toBe(1);
});
