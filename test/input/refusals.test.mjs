import { ValueError } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { EXPORTS } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';

const make = (className, options) => new EXPORTS[className](options);

test('an error says which value, what was expected, what arrived and what to do', () => {
  const update = () =>
    make('AUC').updateState(
      [
        [0, 1],
        [1, 0],
      ],
      [
        [0.5, 0.5],
        [2.5, -3],
      ],
    );
  expect(update).toThrow(ValueError);
  expect(update).toThrow(
    'Expected yPred[1][0] to be a probability from 0 to 1, but received 2.5. If the scores are logits, set fromLogits: true.',
  );
});

describe('values', () => {
  test.each([
    [
      'Precision',
      {},
      [
        [1, 1],
        [0.5, 0.5],
        [1, -1],
      ],
      'sampleWeight[1] to be finite and at least 0',
    ],
    ['Precision', {}, [[[1], [1]], [[0.5], [0.5]], NaN], 'sampleWeight to be finite'],
    [
      'Precision',
      { classId: 1 },
      [
        [
          [0, 1],
          [0, 1],
        ],
        [
          [9, 0],
          [0, 7],
        ],
      ],
      'yPred[1][1]',
    ],
    [
      'MeanSquaredError',
      {},
      [
        [0, Infinity],
        [0, 0],
      ],
      'yTrue[1] to be a finite number',
    ],
    [
      'MeanSquaredError',
      {},
      [
        [0, 1e200],
        [0, -1e200],
      ],
      'yPred[1]: the data there is too large',
    ],
    ['Mean', {}, [[1, -Infinity]], 'values[1]'],
    [
      'R2Score',
      {},
      [
        [1, 2],
        [1, Infinity],
      ],
      'yPred[1]',
    ],
    ['Poisson', {}, [[1], [-1]], 'yPred[0] to be a rate'],
    [
      'SparseCategoricalAccuracy',
      {},
      [
        [0, 2],
        [
          [1, 2],
          [1, 2],
        ],
      ],
      'yTrue[1] to be a class id from 0 to 1',
    ],
    ['SparseCategoricalCrossentropy', {}, [[0.5], [[0.5, 0.5]]], 'yTrue[0] to be a class id'],
    [
      'SparseCategoricalCrossentropy',
      { axis: 0 },
      [
        [0, 0],
        [
          [0.5, 2],
          [0.5, 0],
        ],
      ],
      'yPred[0][1]',
    ],
    ['CategoricalCrossentropy', {}, [[[0, 1]], [[0, 0]]], 'sums to 0'],
    ['PearsonCorrelation', {}, [[[1, 2]], [[3, 3]]], 'no variance'],
    [
      'MeanIoU',
      { numClasses: 3 },
      [
        [0, 1],
        [0, 3],
      ],
      'yPred[1] to be a class id from 0 to 2',
    ],
    [
      'MeanIoU',
      { numClasses: 3, ignoreClass: 255 },
      [
        [255, 1],
        [0, 255],
      ],
      'yPred[1]',
    ],
    ['BinaryIoU', {}, [[2], [0.5]], 'yTrue[0] to be a class id from 0 to 1'],
  ])('%s %o refuses %j', (className, options, batch, message) => {
    expect(() => make(className, options).updateState(...batch)).toThrow(
      refusal('ERR_VALUE', message),
    );
  });

  describe.each(['Precision', 'AUC', 'BinaryCrossentropy', 'BrierScore', 'CalibrationError'])(
    '%s',
    (className) => {
      const resultOf = (scores) => make(className).updateState([0, 1, 1], scores).result();

      test.each([Float32Array, Float64Array])(
        'clips an overshoot of 1e-4 in %o, and no more',
        (Type) => {
          expectClose(resultOf(Type.of(1.0001, -0.0001, 1)), resultOf(Type.of(1, 0, 1)));
          for (const score of [1.00011, -0.00011])
            expect(() => resultOf(Type.of(0, score, 1))).toThrow(
              refusal('ERR_VALUE', 'fromLogits'),
            );
        },
      );
    },
  );

  test.each([
    ['Precision', { topK: 1 }],
    ['CategoricalAccuracy', {}],
    ['F1Score', { average: 'micro' }],
    ['OneHotMeanIoU', { numClasses: 3 }],
    ['AUC', { mode: 'sketch' }],
    ['AUC', { mode: 'exact' }],
  ])('%s %o ranks any scores without clipping', (className, options) => {
    for (const scores of [
      [2, 30, -Infinity],
      [-30, -2, -40],
      [2, Infinity, 5],
    ])
      expect(
        make(className, options)
          .updateState([[0, 1, 0]], [scores])
          .result(),
      ).toBe(1);
  });
});

describe('shapes', () => {
  const zeros = (...shape) => ({ data: new Uint8Array(shape.reduce((a, b) => a * b, 1)), shape });

  test.each([
    [
      'Precision',
      {},
      [
        [2, 3],
        [3, 2],
      ],
      'yTrue to be of shape [3, 2]',
    ],
    ['MeanSquaredError', {}, [[3], [1]], 'yTrue'],
    ['MeanSquaredError', {}, [[0], [1]], 'yTrue'],
    ['Precision', {}, [[2, 3], [2, 3], [3]], 'leading axes of [2, 3]'],
    [
      'CategoricalAccuracy',
      {},
      [
        [2, 3],
        [2, 3],
        [2, 3],
      ],
      'leading axes of [2]',
    ],
    ['CategoricalAccuracy', {}, [[3], [3]], '{ data, shape: [samples, columns] }'],
    [
      'SparseCategoricalAccuracy',
      {},
      [
        [2, 3],
        [2, 3],
      ],
      'one class id for each row',
    ],
    [
      'CosineSimilarity',
      { axis: 2 },
      [
        [2, 3],
        [2, 3],
      ],
      'axis 2',
    ],
    [
      'Precision',
      { classId: 3 },
      [
        [2, 3],
        [2, 3],
      ],
      'column 3',
    ],
    ['Precision', { classId: 0 }, [[3], [3]], 'rows of values'],
    [
      'Precision',
      { topK: 4 },
      [
        [2, 3],
        [2, 3],
      ],
      'topK = 4',
    ],
    [
      'AUC',
      { multiLabel: true, numLabels: 2 },
      [
        [2, 3],
        [2, 3],
      ],
      'ends in [2]',
    ],
    [
      'AUC',
      { labelWeights: [1, 2] },
      [
        [2, 3],
        [2, 3],
      ],
      'labelWeights',
    ],
    [
      'F1Score',
      {},
      [
        [2, 1],
        [2, 1],
      ],
      "set average: 'binary'",
    ],
    [
      'OneHotMeanIoU',
      { numClasses: 4 },
      [
        [2, 3],
        [2, 3],
      ],
      'numClasses = 4',
    ],
  ])('%s %o refuses %j', (className, options, shapes, message) => {
    const batch = shapes.map((shape) => zeros(...shape));
    expect(() => make(className, options).updateState(...batch)).toThrow(
      refusal('ERR_SHAPE', message),
    );
  });

  test.each([
    ['AUC', { multiLabel: true }],
    ['F1Score', {}],
    ['R2Score', {}],
  ])('%s keeps the width of its first batch until it is reset', async (className, options) => {
    const [narrow, wide] = [2, 3].map((width) =>
      make(className, options).updateState(zeros(1, width), zeros(1, width)),
    );
    expect(() => narrow.updateState(zeros(1, 3), zeros(1, 3))).toThrow(refusal('ERR_SHAPE', '[2]'));
    await expect(narrow.updateStateAsync(zeros(1, 3), zeros(1, 3))).rejects.toThrow(
      refusal('ERR_SHAPE', 'yPred'),
    );
    expect(() => narrow.mergeState([wide])).toThrow(refusal('ERR_MERGE', '[2]'));
    narrow.resetState();
    expect(narrow.mergeState([wide]).serialize()).toEqual(wide.serialize());
  });

  test.each([
    ['Sum', {}, [zeros(1, 1, 1, 1, 1, 1, 1, 1, 1)], 'rank'],
    ['Sum', {}, [new Array(2 ** 15).fill(new Array(2 ** 15))], 'Use a typed array'],
    ['SparseCategoricalAccuracy', {}, [[0], zeros(1, 2 ** 24 + 1)], 'the length of a row'],
    ['AUC', { multiLabel: true, numThresholds: 2 ** 20 }, [zeros(1, 100), zeros(1, 100)], 'sums'],
    ['AUC', { multiLabel: true, mode: 'sketch' }, [zeros(1, 2 ** 18), zeros(1, 2 ** 18)], 'labels'],
  ])('%s refuses a batch past a limit (%#)', (className, options, batch, message) => {
    expect(() => make(className, options).updateState(...batch)).toThrow(
      refusal('ERR_LIMIT', message),
    );
  });
});

test('a sum that would overflow is refused, in an update and in a merge', () => {
  const sum = make('Sum').updateState([1e308]);
  expect(() => sum.updateState([1e308])).toThrow(refusal('ERR_VALUE', 'overflow'));
  expect(() => sum.mergeState([sum])).toThrow(refusal('ERR_MERGE', 'overflow'));
  expect(sum.updateState([-1e308, 0]).result()).toBe(0);
});
