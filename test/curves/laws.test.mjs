// What holds for a curve in every mode, on scores chosen to be awkward.
import fc from 'fast-check';
import {
  AUC,
  compareAUC,
  PrecisionAtRecall,
  RecallAtPrecision,
  SensitivityAtSpecificity,
  SpecificityAtSensitivity,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/expect.mjs';
import { samplesOf } from '../support/naive/binary.mjs';
import { countsAbove, delongCovariance, pairAUC } from '../support/naive/pairs.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { neighbours } from '../support/ulps.mjs';

const nextTo = (centers) =>
  fc.tuple(centers, fc.nat(16)).map(([center, nth]) => neighbours(center)[nth]);

const probability = fc.oneof(
  fc.constantFrom(0, -0, 0.25, 0.5, 1, 1.00005, -0.00005, 1e-300, 1e-40),
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.nat(1000).map((n) => n / 1000),
  nextTo(fc.nat(199).map((n) => n / 199)),
  nextTo(fc.constantFrom(0, 0.5, 1, 0.375, 0.875)),
);

const anyScore = fc.oneof(
  probability,
  fc.constantFrom(Infinity, -Infinity, 1e300, -1e300, 3.4e38, -3.4e38, -3, 17),
  fc.double({ noNaN: true }),
  nextTo(fc.integer({ min: 1, max: 198 }).map((n) => Math.log(n / (199 - n)))),
  nextTo(fc.constantFrom(-2, 2, 65_536, 65_537, 65_792, 2 ** 24)),
);

const anyWeight = fc.nat(12).map((n) => n / 10);

/** A few batches, each of its own precision, and weighted or not. */
function batchesOf(score, weight = anyWeight) {
  const rows = fc.array(fc.tuple(fc.nat(1), score, weight), {
    minLength: 1,
    maxLength: 30,
    size: 'max',
  });
  const batch = fc
    .tuple(rows, fc.constantFrom(Float32Array, Float64Array), fc.boolean())
    .map(([list, Type, isWeighted]) => [
      Uint8Array.from(list, (row) => row[0]),
      Type.from(list, (row) => row[1]),
      isWeighted ? list.map((row) => row[2]) : undefined,
    ]);
  return fc.array(batch, { minLength: 1, maxLength: 3 });
}

function forAll(batches, body, ...others) {
  const property = fc.property(
    batches,
    fc.constantFrom(...RUNTIMES),
    ...others,
    (list, runtime, ...rest) => {
      const samples = list.flatMap((batch) => samplesOf(batch));
      fc.pre(new Set(samples.map(({ isPositive }) => isPositive)).size === 2);
      const feed = (metric) => list.reduce((fed, batch) => fed.updateState(...batch), metric);
      onRuntime(runtime, () => body(feed, samples, ...rest));
    },
  );
  fc.assert(property, { seed: 5, numRuns: 60, includeErrorInReport: true });
}

const COUNTS = ['truePositives', 'falsePositives', 'trueNegatives', 'falseNegatives'];
const countsIn = (read) => Object.fromEntries(COUNTS.map((count) => [count, read(count)]));

describe.each([
  ['grid', false, probability],
  ['grid', true, anyScore],
  ['sketch', false, probability],
  ['sketch', true, anyScore],
  ['exact', false, probability],
  ['exact', true, anyScore],
])('mode %s, fromLogits %s', (mode, fromLogits, score) => {
  const options = { mode, fromLogits };

  test('the bounds contain the exact AUC and the result', () => {
    forAll(batchesOf(score, fc.nat(5)), (feed, samples) => {
      const metric = feed(new AUC(options));
      const { lower, upper } = metric.bounds();
      for (const auc of [pairAUC(samples), metric.result()]) {
        expect(lower).toBeLessThanOrEqual(auc);
        expect(upper).toBeGreaterThanOrEqual(auc);
      }
    });
  });

  test("the bounds contain exact mode's AUC, however fractional weights round", () => {
    forAll(batchesOf(score), (feed) => {
      const { lower, upper } = feed(new AUC(options)).bounds();
      const exact = feed(new AUC({ mode: 'exact' })).result();
      expect(lower).toBeLessThanOrEqual(exact);
      expect(upper).toBeGreaterThanOrEqual(exact);
    });
  });

  test('each threshold of the curve reproduces its counts', () => {
    forAll(batchesOf(score), (feed, samples) => {
      const curve = feed(new AUC(options)).curve();
      // Nothing is below -Infinity, so the point that closes the curve takes such scores in.
      const closing = samples.map((each) => ({ ...each, score: 0 }));
      expect(curve.thresholds[0]).toBe(-Infinity);
      expect(curve.thresholds.map((t) => t + 0)).toEqual(curve.thresholds.map((t) => t + 0).sort());
      for (const [i, threshold] of curve.thresholds.entries())
        expectClose(
          countsIn((count) => curve[count][i]),
          countsAbove(i === 0 ? closing : samples, threshold),
        );
    });
  });

  test.each([
    [SensitivityAtSpecificity, 'specificity', 'specificity', 'recall'],
    [SpecificityAtSensitivity, 'sensitivity', 'recall', 'specificity'],
    [RecallAtPrecision, 'precision', 'precision', 'recall'],
    [PrecisionAtRecall, 'recall', 'recall', 'precision'],
  ])(
    'the operating point %# meets its target and reproduces its counts',
    (Class, option, held, sought) => {
      const check = (feed, samples, target) => {
        const metric = feed(new Class({ ...options, [option]: target }));
        const point = metric.operatingPoint();
        expect(metric.result()).toBe(point?.[sought] ?? 0);
        if (point === null) return;
        expect(Math.fround(point[held])).toBeGreaterThanOrEqual(Math.fround(target));
        expectClose(
          countsIn((count) => point[count]),
          countsAbove(samples, point.threshold),
        );
      };
      forAll(
        batchesOf(score),
        check,
        fc.nat(10).map((n) => n / 10),
      );
    },
  );
});

describe('exact mode', () => {
  test.each([
    ['interpolation', 0.5],
    ['minoring', 0],
    ['majoring', 1],
  ])('%s counts pairs, and a tie as %d', (summationMethod, tie) => {
    forAll(batchesOf(anyScore), (feed, samples) => {
      expectClose(
        feed(new AUC({ mode: 'exact', summationMethod })).result(),
        pairAUC(samples, tie),
      );
    });
  });

  test('has one point for each distinct score that has weight, and one below them', () => {
    forAll(batchesOf(anyScore), (feed, samples) => {
      const distinct = Float64Array.from(new Set(samples.map(({ score }) => score))).sort();
      expectClose(feed(new AUC({ mode: 'exact' })).curve().thresholds, [-Infinity, ...distinct], 0);
    });
  });

  test("gives DeLong's variance, with weights as frequencies", () => {
    forAll(batchesOf(anyScore, fc.nat(4)), (feed, samples) => {
      const expected = delongCovariance(samples);
      const { variance } = feed(new AUC({ mode: 'exact' })).confidenceInterval();
      expectClose(variance, Number.isNaN(expected) ? Infinity : expected);
    });
  });
});

test("compareAUC is DeLong's paired test", () => {
  const rows = fc.array(fc.tuple(anyScore, anyScore), { minLength: 4, maxLength: 60, size: 'max' });
  const property = fc.property(rows, fc.constantFrom(...RUNTIMES), (list, runtime) => {
    const labels = list.map((_, i) => +(i % 3 === 0));
    const models = [Float32Array, Float64Array].map((Type, i) => Type.from(list, (row) => row[i]));
    const [a, b] = models.map((scores) => samplesOf([labels, scores]));
    const variance = delongCovariance(a) + delongCovariance(b) - 2 * delongCovariance(a, b);
    const difference = pairAUC(a) - pairAUC(b);
    const isUnknown = variance < 1e-12 && Math.abs(difference) > 1e-12;
    const margin = isUnknown ? NaN : 1.959963984540054 * Math.sqrt(Math.max(0, variance));
    const { pValue, ...comparison } = onRuntime(runtime, () => compareAUC(labels, ...models));
    const [lower, upper] = [Math.max(-1, difference - margin), Math.min(1, difference + margin)];
    expectClose(comparison, { aucA: pairAUC(a), aucB: pairAUC(b), difference, lower, upper }, 1e-7);
    expect(Number.isNaN(pValue)).toBe(isUnknown);
    expect(pValue < 0.05).toBe(lower > 1e-9 || upper < -1e-9);
  });
  fc.assert(property, { seed: 5, numRuns: 200, includeErrorInReport: true });
});
