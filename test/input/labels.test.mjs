// Labels and predictions as users hold them. The catalog has the same options on random data.
import * as s from 'streamscore';
import { describe, expect, test } from 'vitest';
import { EXPORTS } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { snapshot } from '../support/snapshot.mjs';

const IDS = [0, 1, 2, 1];
const ROWS = [
  [0.7, 0.2, 0.1],
  [0.1, 0.6, 0.3],
  [0.2, 0.5, 0.3],
  [0.5, 0.4, 0.1],
];
const PETS = [
  ['cat', 'dog', 'dog'],
  ['cat', 'dog', 'cat'],
];
const nan = { onUndefined: 'nan' };

test.each(
  [
    ['F1Score', { average: 'macro' }, IDS, ROWS, (2 / 3 + 1 / 2 + 0) / 3],
    ['Recall', { average: null }, IDS, ROWS, [1, 0.5, 0]],
    ['AUC', { average: null, mode: 'exact' }, IDS, ROWS, [1, 0.75, 5 / 6]],
    ['Accuracy', {}, ...PETS, 2 / 3],
    [
      'ConfusionMatrix',
      { classes: ['dog', 'cat'] },
      ...PETS,
      [
        [1, 1],
        [0, 1],
      ],
    ],
    ['Precision', { posLabel: 'cat' }, ...PETS, 0.5],
    ['Recall', { posLabel: false }, [false, false, true], [false, true, true], 0.5],
    ['F1Score', { average: 'binary' }, [0, 1, 1], [0.6, 0.7, 0.9], 0.8],
    ['MatthewsCorrelation', { threshold: 0.5 }, [0, 0, 1, 1], [0.1, 0.6, 0.7, 0.9], 3 ** -0.5],
    ['AUC', { posLabel: 2 }, [1, 2, 2], [0.2, 0.7, 0.9], 1],
    ['AUC', { posLabel: 2n ** 60n }, [2n ** 60n + 1n, 2n ** 60n], [0.2, 0.7], 1],
    ['AUC', nan, [1, 1], [0.2, 0.7], NaN],
    ['F1Score', { average: 'macro', numClasses: 10, ...nan }, [0, 3, 3], [0, 3, 3], 1],
    [
      'Precision',
      { classId: 0, fromLogits: 'softmax' },
      [0, 1],
      [
        [5, 1],
        [5, 9],
      ],
      1,
    ],
    ['Mean', { of: 'yTrue', posLabel: 'dog' }, ...PETS, 2 / 3],
    ['Max', { of: 'yTrue', ignoreClass: 255 }, [3, 255], [0, 0], 3],
    ['BrierScore', { multiClass: true }, [0], [[0.75, 0.25]], 0.0625],
  ].map(([name, ...rest]) => [name, rest[0], rest]),
)('%s %o', (name, _, [options, yTrue, yPred, expected]) => {
  expectClose(new EXPORTS[name](options).updateState(yTrue, yPred).result(), expected, 1e-7);
});

test('the averages of a report leave out classes that never occur', () => {
  const report = new s.MeanIoU({ numClasses: 10 }).updateState([0, 3, 3], [0, 3, 3]).report();
  expect(report.macro).toEqual({ precision: 1, recall: 1, f1: 1 });
});

test('compareAUC takes posLabel and ignoreClass', () => {
  const scores = [
    [0.1, 0.2, 0.8, 0.9, 1],
    [0.1, 0.6, 0.4, 0.9, 0],
  ];
  const options = { posLabel: 'y', ignoreClass: '?' };
  expect(s.compareAUC(['n', 'n', 'y', 'y', '?'], ...scores, options)).toMatchObject({
    aucA: 1,
    aucB: 0.75,
  });
});

describe('classes that are found in the data', () => {
  const matrixOf = (...batch) => new s.ConfusionMatrix().updateState(...batch);

  test('are sorted, by value or by code point', () => {
    expect(matrixOf([10, 9], [-1, 9]).classes).toEqual([-1, 9, 10]);
    expect(matrixOf(['\u{1F600}', 'a'], ['\uFF21', 'B']).classes).toEqual([
      'B',
      'a',
      '\uFF21',
      '\u{1F600}',
    ]);
  });

  test('are united by a merge, also of saved states', () => {
    const merged = matrixOf(['c'], ['b']).mergeState([
      s.deserialize(matrixOf(['a'], ['c']).serialize()),
    ]);
    expect(merged.classes).toEqual(['a', 'b', 'c']);
    expect(merged.result()).toEqual([
      [0, 0, 1],
      [0, 0, 0],
      [0, 1, 0],
    ]);
  });

  test("are each slice's own, and name its records", () => {
    const sliced = new s.Sliced(new s.Recall({ average: null }));
    sliced.updateState([1, 1, 2], ['b', 'a', 'c'], ['b', 'b', 'c']);
    expect(s.records(sliced).map((each) => [each.slice.key, each.class, each.value])).toEqual([
      [1, 'a', 0],
      [1, 'b', 1],
      [2, 'c', 1],
    ]);
  });

  test('leave out those of masked rows', () => {
    expect(matrixOf(['a', 'b'], ['a', 'c'], [1, 0]).classes).toEqual(['a']);
  });

  test.each([
    ['too many', 'ERR_LIMIT', Array.from({ length: 8192 }, (_, i) => i + 2)],
    ['strings after numbers', 'ERR_TYPE', ['a']],
    ['a fraction', 'ERR_VALUE', [0.5]],
    ['a null', 'ERR_VALUE', [7, null]],
  ])('refuse %s, and stay as they were', (_, code, labels) => {
    const matrix = matrixOf([0], [1]);
    const before = snapshot(matrix);
    expect(() => matrix.updateState(labels, labels)).toThrow(refusal(code));
    expect(snapshot(matrix)).toEqual(before);
    expect(matrix.classes).toEqual([0, 1]);
  });
});

describe('following the advice of an error gives the right value', () => {
  const scored = [
    [0, 1, 1],
    [0.6, 0.7, 0.9],
  ];
  test.each([
    ['F1Score', {}, scored, "average: 'binary'", { average: 'binary' }, 0.8],
    [
      'ConfusionMatrix',
      {},
      scored,
      'threshold',
      { threshold: 0.65 },
      [
        [1, 0],
        [0, 2],
      ],
    ],
    ['Recall', {}, [IDS, ROWS], "average: 'macro'", { average: 'macro' }, 0.5],
    ['AUC', {}, [IDS, ROWS], 'classId', { classId: 1 }, 0.75],
    ['BrierScore', {}, [[2], [[0, 0.5, 0.5]]], 'multiClass', { multiClass: true }, 0.5],
    [
      'AUC',
      {},
      [
        ['n', 'y'],
        [0.1, 0.9],
      ],
      'posLabel',
      { posLabel: 'y' },
      1,
    ],
    [
      'AUC',
      { classes: ['n', 'y'] },
      [
        ['n', 'y'],
        [0.1, 0.9],
      ],
      'posLabel',
      { posLabel: 'y' },
      1,
    ],
    ['CategoricalAccuracy', {}, [['y'], [[0.1, 0.9]]], 'classes', { classes: ['n', 'y'] }, 1],
  ])('%s %j', (name, options, batch, advice, followed, expected) => {
    expect(() => new EXPORTS[name](options).updateState(...batch)).toThrow(advice);
    expectClose(
      new EXPORTS[name]({ ...options, ...followed }).updateState(...batch).result(),
      expected,
      1e-7,
    );
  });

  test('PearsonCorrelation of flat input', () => {
    expect(() => new s.PearsonCorrelation().updateState([1, 2, 3], [1, 2, 4])).toThrow(
      /use Correlation/i,
    );
  });
});

test.each([
  [
    'Accuracy',
    { classes: ['a', 'b'] },
    ['a'],
    ['c'],
    'ERR_VALUE',
    'yPred[0] to be one of the classes',
  ],
  ['AUC', { posLabel: 1 }, ['1'], [0.5], 'ERR_TYPE', 'a number, as in posLabel'],
  ['AUC', { posLabel: '1' }, [1], [0.5], 'ERR_TYPE', 'a string, as in posLabel'],
  ['Precision', { posLabel: 2 }, [1, 2], [1, 2], 'ERR_VALUE', 'yPred[1]'],
  ['Precision', { average: 'macro' }, [0, 1], [0.2, 0.8], 'ERR_VALUE', 'yPred[0]'],
  ['AUC', { average: 'macro' }, [3], [[0.2, 0.8]], 'ERR_VALUE', 'yTrue[0]'],
  ['AUC', { average: 'macro', classes: [1, 2, 3] }, [1], [[0.2, 0.8]], 'ERR_SHAPE', '3'],
])('%s %j refuses %j against %j', (name, options, yTrue, yPred, code, message) => {
  expect(() => new EXPORTS[name](options).updateState(yTrue, yPred)).toThrow(
    refusal(code, message),
  );
});

test.each([
  ['AUC', { average: 'macro', classId: 1 }],
  ['AUC', { classes: ['a', 'b'], posLabel: 'c' }],
  ['AUC', { posLabel: 1, ignoreClass: true }],
  ['Accuracy', { classes: ['a', 1] }],
  ['Accuracy', { classes: [1, true] }],
  ['MeanIoU', { classes: ['a', 'b'], numClasses: 3 }],
  ['F1Score', { average: 'macro', posLabel: 1 }],
  ['Mean', { of: 'yPred', posLabel: 1 }],
  ['Sum', { meanOver: 'elements' }],
])('%s refuses the options %j', (name, options) => {
  expect(() => new EXPORTS[name](options)).toThrow(refusal('ERR_OPTION'));
});

test('matrices of found classes count towards the size of a result', () => {
  const ids = Int32Array.from({ length: 8192 }, (_, id) => id);
  const sliced = new s.Sliced(new s.ConfusionMatrix()).updateState('small', [0], [1]);
  for (const key of ['a', 'b', 'c', 'd']) sliced.updateState(key, ids, ids);
  expect(() => sliced.result()).toThrow(refusal('ERR_LIMIT', 'the size of the result'));
  expect(sliced.get('small').result()).toEqual([
    [0, 1],
    [0, 0],
  ]);
});
