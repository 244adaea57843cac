// The five ways of choosing a threshold, against a search of the grid.
import fc from 'fast-check';
import { SensitivityAtSpecificity } from 'streamscore';
import * as contrib from 'streamscore/contrib';
import * as v1 from 'streamscore/v1';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/expect.mjs';
import { once } from './cases.mjs';

const { fround } = Math;
const share = (part, rest) => (part + rest === 0 ? 0 : part / (part + rest));

function pointsOf(rows, size, top = 1 + 1e-7) {
  const inner = Array.from({ length: size - 2 }, (_, i) => (i + 1) / (size - 1));
  return [-1e-7, ...inner, top].map((threshold) => {
    const count = (label, isAbove) =>
      rows
        .filter((row) => row.label === label && fround(row.score) > fround(threshold) === isAbove)
        .reduce((sum, row) => sum + row.weight, 0);
    const [tp, fp, tn, fn] = [count(1, true), count(0, true), count(0, false), count(1, false)];
    return {
      tp,
      fp,
      fn,
      recall: share(tp, fn),
      precision: share(tp, fp),
      specificity: share(tn, fp),
    };
  });
}

/** The sort is stable, so a tie goes to the first point. */
function nearest(points, rate, target) {
  const distance = (point) => Math.abs(fround(fround(point[rate]) - fround(target)));
  return points.toSorted((a, b) => distance(a) - distance(b))[0];
}

const reaching = (points, rate, target) =>
  points.filter((point) => fround(point[rate]) >= fround(target));

const RULES = {
  sensitivity_at_specificity: {
    fn: v1.sensitivity_at_specificity,
    model: (points, target) => nearest(points, 'specificity', target).recall,
  },
  specificity_at_sensitivity: {
    fn: v1.specificity_at_sensitivity,
    top: 1 - 1e-7,
    model: (points, target) => nearest(points.toReversed(), 'recall', target).specificity,
  },
  recall_at_precision: {
    fn: contrib.recall_at_precision,
    model: (points, target) => nearest(points, 'precision', target).recall,
  },
  'recall_at_precision in strict mode': {
    fn: contrib.recall_at_precision,
    options: { strict_mode: true },
    model: (points, target) =>
      nearest(reaching(points, 'precision', target), 'precision', target)?.recall ?? 0,
  },
  precision_at_recall: {
    fn: contrib.precision_at_recall,
    model(points, target) {
      const { tp, fp, fn, precision } = reaching(points, 'recall', target).at(-1) ?? points[0];
      if (tp + fn === 0) return 0;
      return tp + fp === 0 ? 1 : precision;
    },
  },
};

const TENTH = fc.nat(10).map((n) => n / 10);
const ROWS = fc.array(fc.record({ label: fc.nat(1), score: TENTH, weight: fc.nat(3) }));

test.each(Object.entries(RULES))('%s follows its rule', (_, { fn, top, options, model }) => {
  const property = fc.property(
    ROWS,
    TENTH,
    fc.constantFrom(2, 6, 11, 200),
    (rows, target, size) => {
      const [labels, scores, weights] = ['label', 'score', 'weight'].map((key) =>
        rows.map((row) => row[key]),
      );
      const actual = once(
        fn(labels, scores, target, { ...options, weights, num_thresholds: size }),
      );
      expectClose(actual, model(pointsOf(rows, size, top), target));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

describe('the known traps', () => {
  test('the nearest point is not the best one, which the Keras class takes', () => {
    const [labels, scores] = [
      [0, 0, 0, 1, 1],
      [0, 0.3, 0.8, 0.3, 0.8],
    ];
    expect(once(v1.sensitivity_at_specificity(labels, scores, 0.4))).toBe(1);
    expect(new SensitivityAtSpecificity(0.4).updateState(labels, scores).result()).toBe(0.5);
  });

  test('a lone positive reaches a recall and a precision of 1', () => {
    expectClose(once(contrib.precision_at_recall([1, 0, 0], [0.1, 0.9, 0.8], 1)), 1 / 3);
    expect(once(contrib.recall_at_precision([1], [0.5], 1, { strict_mode: true }))).toBe(1);
  });

  test('precision_recall_at_equal_thresholds counts a score on a threshold', () => {
    const scores = Array.from({ length: 201 }, (_, i) => i / 200);
    const { tp, thresholds } = once(
      contrib.precision_recall_at_equal_thresholds(
        scores.map(() => true),
        scores,
      ),
    );
    expect(thresholds).toEqual(scores);
    expect(tp).toEqual(scores.map((_, i) => 201 - i));
  });

  test('percentage_below rounds both sides to float32', () => {
    expect(once(v1.percentage_below(Float32Array.of(0.7, 0.5), 0.7))).toBe(0.5);
    expect(once(v1.percentage_below([0.3, 0.2], fround(0.3)))).toBe(0.5);
  });
});
