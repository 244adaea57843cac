import { expect, test } from 'vitest';
import { runModule } from '../support/process.mjs';

function warningsOf(body) {
  const { stdout, stderr, status } = runModule(`
      import * as streamscore from 'streamscore';
      Object.assign(globalThis, streamscore);
      process.on('warning', (warning) => console.log(warning.message));
      ${body}`);
  expect(status, stderr).toBe(0);
  return stdout.split('\n').filter(Boolean);
}

test.each(['Precision()', "AUC({ mode: 'sketch' })", "AUC({ mode: 'exact' })", 'BrierScore()'])(
  '%s warns once of negative labels',
  (call) => {
    const body = `const metric = new ${call}.updateState([1], [0.5]);
      for (let i = 0; i < 3; i++) metric.updateState(Int8Array.of(1, -1), Float32Array.of(0.9, 0.1));`;
    expect(warningsOf(body)).toEqual([expect.stringContaining('map -1 to 0')]);
  },
);

test('a masked label, -0 and a hinge label give none', () => {
  expect(
    warningsOf(
      'new AUC().updateState([-1, -0], [0, 0], [0, 1]); new Hinge().updateState([-1], [0]);',
    ),
  ).toEqual([]);
});

test.each([
  ['new AUC().updateState([1, 2], [0.1, 0.9])', 'set posLabel'],
  ['new BinaryAccuracy().updateState([0, 255], [0.1, 0.9])', 'set posLabel'],
  ['new BinaryCrossentropy().updateState([-1, 1], [0.1, 0.9])', 'set posLabel: 1'],
  ['new Accuracy().updateState([0, 1], [0.1, 0.9])', 'use BinaryAccuracy'],
  ['new CategoricalAccuracy().updateState([[0], [1]], [[0.1], [0.9]])', 'always 1'],
  ['new Recall({ posLabel: 0 }).updateState([0, 1], [0, 1])', 'read as scores'],
])('%s warns once', (call, message) => {
  expect(warningsOf(`${call}.result(); ${call}.result();`)).toEqual([
    expect.stringContaining(message),
  ]);
});

test('soft labels of a cross-entropy, and labels that posLabel or ignoreClass explain, give none', () => {
  const body = `new BinaryCrossentropy().updateState([0.3], [0.5]).result();
    new AUC({ posLabel: 2 }).updateState([1, 2], [0.1, 0.9]).result();
    new AUC({ ignoreClass: -100 }).updateState([-100, 1], [0.1, 0.9]).result();
    new Accuracy().updateState([0.5, 1], [0.5, 0.9]).result();`;
  expect(warningsOf(body)).toEqual([]);
});

test('resetStates resets, and warns once', () => {
  const body = `const metric = new Precision().updateState([1], [1]);
      metric.resetStates(); metric.resetStates(); console.log(metric.result());`;
  expect(warningsOf(body)).toEqual(['0', expect.stringContaining('resetState')]);
});
