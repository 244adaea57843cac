import { describe, expect, test } from 'vitest';
import { CATALOG, EXPORTS } from '../support/catalog.mjs';
import { refusal } from '../support/expect.mjs';

const make = (className, options) => new EXPORTS[className](options);

describe('options', () => {
  test.each([
    ['AUC', { num_thresholds: 10 }, 'Did you mean numThresholds?'],
    ['Precision', { threshold: 0.5 }, 'Did you mean thresholds?'],
    ['MeanIoU', { numClasses: 2, ignore_index: 255 }, 'Did you mean ignoreClass?'],
    ['Recall', { zero_division: 0 }, 'Did you mean onUndefined?'],
    ['CalibrationError', { n_bins: 5 }, 'Did you mean numBins?'],
    ['TopKCategoricalAccuracy', { top_k: 1 }, 'Did you mean k?'],
    ['AUC', { mdoe: 'exact' }, 'Did you mean mode?'],
    ['MeanSquaredError', { ignore_index: 0 }, 'Its options are'],
    ['AUC', { task: 'binary' }, 'Its options are'],
    ['AUC', { numClasses: 3 }, 'Its options are'],
    ['Precision', { top_k: 1 }, 'Did you mean topK?'],
    ['RowCount', { verbosity: 1 }, 'Its options are name, dtype, onInvalid, onUndefined.'],
    ['Precision', 0.5, 'a plain object'],
    ['Precision', { thresholds: [0.5, 1.5] }, 'thresholds[1]'],
    ['Precision', { thresholds: [] }, 'not empty'],
    ['Precision', { topK: 0 }, 'topK'],
    ['Precision', { classId: -1 }, 'classId'],
    ['Mean', { dtype: 'float23' }, "one of 'float64', 'float32'"],
    ['Mean', { onInvalid: 'ignore' }, "one of 'throw', 'skip'"],
    ['AUC', { numThresholds: 1 }, 'at least 2'],
    ['AUC', { fromLogits: 1 }, "true, false or 'softmax'"],
    ['AUC', { curve: 'DET' }, "'ROC', 'PR', 'PRGAIN'"],
    ['AUC', { mode: 'exact', thresholds: [0.5] }, "mode: 'grid'"],
    ['AUC', { numLabels: 2 }, 'only with multiLabel'],
    ['AUC', { labelWeights: [1, -1] }, 'labelWeights[1]'],
    ['AUC', { multiLabel: true, classId: 0 }, 'classId'],
    ['RecallAtPrecision', undefined, 'precision'],
    ['RecallAtPrecision', 80, 'from 0 to 1'],
    ['MeanIoU', { numClasses: 0 }, 'numClasses'],
    ['IoU', { numClasses: 2, targetClassIds: [2] }, 'below 2'],
    ['FBetaScore', { beta: 0 }, 'beta'],
    ['MeanRelativeError', { normalizer: [NaN] }, 'normalizer'],
    ['MeanMetricWrapper', {}, 'fn to be a function'],
  ])('%s refuses %o', (className, options, message) => {
    expect(() => make(className, options)).toThrow(refusal('ERR_OPTION', message));
  });

  test('every class refuses an unknown one', () => {
    for (const row of CATALOG)
      expect(() => row.make({ dtpe: 'float32' })).toThrow(
        refusal('ERR_OPTION', `of ${row.className}. Did you mean dtype?`),
      );
  });

  test("Keras's positional options are refused, not dropped", () => {
    expect(() => new EXPORTS.RecallAtPrecision(0.8, 100)).toThrow(
      refusal('ERR_OPTION', 'one object'),
    );
  });

  test.each([
    ['AUC', { numThresholds: 1e9 }],
    ['AUC', { multiLabel: true, numLabels: 1e5, numThresholds: 1e5 }],
    ['Precision', { thresholds: new Float32Array(2 ** 20 + 1) }],
    ['MeanIoU', { numClasses: 1e6 }],
    ['CalibrationError', { numBins: 1e9 }],
  ])('%s refuses one past a limit (%#)', (className, options) => {
    expect(() => make(className, options)).toThrow(refusal('ERR_LIMIT', 'at most'));
  });

  test.each([
    ['Precision', { thresholds: 0.4 }],
    ['Precision', { topK: 1 }],
    ['Precision', { classId: 0 }],
    ['Precision', { fromLogits: true }],
    ['AUC', { numThresholds: 100 }],
    ['AUC', { mode: 'sketch' }],
    ['AveragePrecision', { fromLogits: true }],
    ['BinaryAccuracy', { threshold: 0 }],
    ['BinaryCrossentropy', { labelSmoothing: 0.1 }],
    ['TopKCategoricalAccuracy', { k: 2 }],
    ['CosineSimilarity', { axis: 0 }],
    ['F1Score', { threshold: 0.5 }],
    ['CalibrationError', { numBins: 10 }],
  ])('%s does not merge with one that has %o', (className, options) => {
    expect(() => make(className).mergeState([make(className, options)])).toThrow(
      refusal('ERR_MERGE', Object.keys(options)[0]),
    );
  });

  test('those that only read the state do not hinder a merge', () => {
    const other = make('AUC', { curve: 'PR', name: 'other' }).updateState([0, 1], [0.1, 0.9]);
    expect(make('AUC').mergeState([other]).result()).toBe(1);
    expect(() => make('AUC').mergeState(other)).toThrow(refusal('ERR_MERGE', 'an iterable'));
  });
});

test.each(['int', 'float16', 'mixed_bfloat16'])("Keras's dtype %s rounds nothing", (dtype) => {
  const mean = make('Mean', { dtype }).updateState([0.1]);
  expect([mean.dtype, mean.result()]).toEqual(['float64', 0.1]);
});
