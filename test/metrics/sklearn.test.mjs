// The expected values are scikit-learn's and SciPy's: see test/fixtures/make_sklearn.py.
import { AUC, CalibrationError, ConfusionMatrix, compareAUC } from 'streamscore';
import { describe, test } from 'vitest';
import { twoSidedTail } from '../../dist/curves/normal.js';
import { EXPORTS } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { readCases } from '../support/fixtures.mjs';

const CASES = readCases('sklearn.json');
const ofKind = (kind) => CASES.filter(([, each]) => each.kind === kind);

const shifted = (input, offset) =>
  Array.isArray(input) ? input.map((item) => shifted(item, offset)) : input + offset;

describe.each(['plain', 'weighted'])('%s', (variant) => {
  /** Feeds two shards and merges them. */
  function fed(metric, { inputs, weights, offset = 0 }) {
    const batch = [...shifted(inputs, offset), ...(variant === 'weighted' ? [weights] : [])];
    const shard = (...range) =>
      metric.clone().updateState(...batch.map((input) => input.slice(...range)));
    return metric.mergeState([shard(0, 47), shard(47)]);
  }

  test.each(ofKind('result'))('%s', (_, each) => {
    const metric = fed(new EXPORTS[each.className](each.options), each);
    expectClose(metric.result(), each[variant]);
  });

  test.each(ofKind('curve'))('%s', (_, each) => {
    const { thresholds, falsePositiveRate, recall, precision } = fed(
      new AUC({ mode: 'exact' }),
      each,
    ).curve();
    expectClose(
      { scores: thresholds.slice(1), falsePositiveRate, recall, precision: precision.slice(0, -1) },
      each[variant],
    );
  });

  test.each(ofKind('report'))('%s', (_, each) => {
    const { f1 } = each[variant];
    expectClose(fed(new ConfusionMatrix({ numClasses: 5 }), each).report(), {
      ...each[variant],
      classes: [0, 1, 2, 3, 4],
      iou: f1.map((score) => score / (2 - score)),
    });
  });

  test.each(ofKind('reliability'))('%s', (_, each) => {
    const [expected, maximum] = ['expected', 'maximum'].map((norm) =>
      fed(new CalibrationError({ numBins: each.numBins, norm }), each),
    );
    const { positiveRate, meanPrediction } = expected.reliabilityCurve();
    expectClose(
      { positiveRate, meanPrediction, expected: expected.result(), maximum: maximum.result() },
      each[variant],
    );
  });
});

test.each(ofKind('delong'))('%s %#', (_, { inputs, level, interval, comparison }) => {
  const auc = new AUC({ mode: 'exact' }).updateState(inputs[0], inputs[1]);
  expectClose(auc.confidenceInterval(level), interval);
  expectClose(compareAUC(...inputs, { level }), comparison);
});

test('the normal tail keeps its relative precision', () => {
  for (const [, { z, chance }] of ofKind('tail')) expectClose(twoSidedTail(z) / chance, 1);
});
