// The expected values are Keras's own: see test/fixtures/make_keras.py.
import { expect, test } from 'vitest';
import { CATALOG, EXPORTS } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { readCases } from '../support/fixtures.mjs';

const CASES = readCases('keras.json');
const CUT = 12;

/** Keras computes in float32. */
const TOLERANCE = 2e-6;

const NOT_IN_KERAS = [
  'AveragePrecision',
  'BrierScore',
  'CalibrationError',
  'CohenKappa',
  'ConfusionMatrix',
  'MatthewsCorrelation',
  'BestFScore',
  'Correlation',
  'EqualErrorRate',
  'ExplainedVariance',
  'KolmogorovSmirnov',
  'Max',
  'Min',
  'BalancedAccuracy',
  'ExactMatch',
  'GroupAUC',
  'HitRate',
  'MeanAveragePrecision',
  'MeanReciprocalRank',
  'NDCG',
  'NegativePredictiveValue',
  'Perplexity',
  'PinballLoss',
  'PrecisionAtK',
  'RecallAtK',
  'Specificity',
  'Quantile',
  'TweedieDeviance',
  'Variance',
];

function scaledGap(yTrue, yPred, { scale }) {
  const [rows, columns] = yPred.shape;
  return Array.from(
    { length: rows },
    (_, row) => scale * Math.abs(yTrue.data[row * columns] - yPred.data[row * columns]),
  );
}

test('every class is in the fixture, or is not in Keras', () => {
  const covered = [...CASES.map(([, { className }]) => className), ...NOT_IN_KERAS];
  expect(new Set(covered)).toEqual(new Set(CATALOG.map((row) => row.className)));
});

test.each(CASES)('%s', (_, { className, options, inputs, weights, plain, weighted }) => {
  const resultOf = (...batch) => {
    const metric = new EXPORTS[className](options.kwargs ? { ...options, fn: scaledGap } : options);
    metric.updateState(...batch.map((input) => input.slice(0, CUT)));
    return metric.updateState(...batch.map((input) => input.slice(CUT))).result();
  };
  const inOurForm = (value) =>
    className === 'MeanTensor'
      ? { data: value.flat(), shape: [CUT, value[0].length].filter(Boolean) }
      : value;
  expectClose(resultOf(...inputs), inOurForm(plain), TOLERANCE, 'plain');
  expectClose(resultOf(...inputs, weights), inOurForm(weighted), TOLERANCE, 'weighted');
});
