// The expected values are NumPy's, SciPy's and scikit-learn's: see test/fixtures/make_statistics.py.
import { readFileSync } from 'node:fs';
import * as s from 'streamscore';
import { describe, expect, test } from 'vitest';
import { EXPORTS } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { seeded } from '../support/random.mjs';

const FIXTURE = JSON.parse(readFileSync(new URL('../fixtures/statistics.json', import.meta.url)));
const { inputs } = FIXTURE;

test.each(FIXTURE.cases)('%s %j', (className, options, names, expected) => {
  const batch = names.split(' ').map((name) => inputs[name]);
  const metric = new EXPORTS[className](options).updateState(...batch, inputs.w);
  expectClose(metric.result(), expected, 1e-11);
});

test.each([s.Min, s.Variance, s.Quantile, s.Correlation, s.ExplainedVariance, s.BestFScore])(
  "%o is NaN without data, with onUndefined: 'nan'",
  (Class) => expect(new Class({ onUndefined: 'nan' }).result()).toBeNaN(),
);

describe('of', () => {
  test.each([s.Sum, s.Mean, s.Min, s.Max, s.Quantile])('%o reads only its own side', (Class) => {
    expect(new Class({ of: 'yPred' }).updateState(['cat'], [3]).result()).toBe(3);
    const metric = new Class({ of: 'yTrue' }).updateState([2], [[NaN, 0.5]]);
    expect(() => metric.updateState([2], [1, 2])).toThrow(refusal('ERR_SHAPE'));
    expect(() => metric.updateState([1, NaN], [1, 2])).toThrow(refusal('ERR_VALUE', 'yTrue[1]'));
    expect(metric.result()).toBe(2);
  });

  test('refuses a difference that overflows', () => {
    expect(() => new s.Max({ of: 'error' }).updateState([-1e308], [1e308])).toThrow(
      refusal('ERR_VALUE'),
    );
  });

  test('keeps the variance of small errors on large values', () => {
    const metric = new s.Variance({ of: 'error' }).updateState([0, 1e15], [1, 1e15 + 3]);
    expect(metric.result()).toBe(1);
  });
});

describe('Quantile', () => {
  const everyBucket = Float32Array.from(
    new Float32Array(Uint32Array.from({ length: 2 ** 16 }, (_, i) => i << 16).buffer),
  ).filter(Number.isFinite);

  test('has each order statistic within 0.5%', () => {
    const random = seeded(1);
    const values = Float64Array.from(
      { length: 4096 },
      (_, i) => (i % 2 ? 1 : -1) * 10 ** (75 * random() - 37),
    );
    values.set([0, 1e-37, 1e38, -1e38]);
    const q = Array.from(values, (_, i) => (i + 0.5) / values.length);
    const found = new s.Quantile({ q }).updateState(values).result();
    const off = values
      .toSorted()
      .filter((x, i) => !(Math.abs(found[i] - x) <= 0.005 * Math.abs(x)));
    expect([...off]).toEqual([]);
  });

  test('stays under 1 MB with fractional weight in every bucket', () => {
    const metric = new s.Quantile({ q: [0, 1] });
    for (const weight of [0.1, 0.7, 1e-9]) metric.updateState(everyBucket, weight);
    expect(metric.updateState([-1e300, 1e300]).serialize().length).toBeLessThan(600_000);
    expect(metric.result()).toEqual([-255 * 2 ** 120, 255 * 2 ** 120]);
  });

  test.each(['sketch', 'exact'])('%s finds a tie among fractional weights', (mode) => {
    const values = Float32Array.from({ length: 1000 }, (_, i) => +(i >= 300));
    const weights = new Float64Array(1000).fill(0.1);
    expect(new s.Quantile({ q: 0.3, mode }).updateState(values, weights).result()).toBe(0.5);
  });

  test('shares a state with others of its mode and quantity', () => {
    const sizeOf = (members) =>
      new s.MetricSet(members).updateState(everyBucket).serialize().length;
    const [a, b] = [0.5, [0.1, 0.9]].map((q) => new s.Quantile({ q }));
    expect(sizeOf({ a, b })).toBeLessThan(sizeOf({ a }) + 1000);
  });

  test.each([{ q: 95 }, { q: [] }, { q: [0.5, NaN] }, { mode: 'grid' }, { of: 'errors' }])(
    'refuses %j',
    (options) => expect(() => new s.Quantile(options)).toThrow(refusal('ERR_OPTION')),
  );
});

describe('drift', () => {
  const pair = (mode) => [
    new s.Quantile({ mode }).updateState(inputs.y, inputs.w),
    new s.Quantile({ mode, q: 0.9, of: 'yPred' }).updateState(inputs.y, inputs.p),
  ];

  test('equals SciPy, and nearly so in a sketch', () => {
    expectClose(s.drift(...pair('exact')), FIXTURE.drift);
    expectClose(s.drift(...pair('sketch')).wasserstein, FIXTURE.drift.wasserstein, 0.02);
  });

  test('is 0 for the same data, and NaN without any', () => {
    const [reference] = pair('sketch');
    expect(s.drift(reference, reference)).toEqual({ ks: 0, wasserstein: 0, psi: 0 });
    expect(s.drift(reference, new s.Quantile())).toEqual({ ks: NaN, wasserstein: NaN, psi: NaN });
  });

  test('refuses another mode or class', () => {
    const [reference] = pair('exact');
    expect(() => s.drift(reference, new s.Quantile())).toThrow(refusal('ERR_OPTION', 'mode'));
    expect(() => s.drift(new s.Mean(), reference)).toThrow(refusal('ERR_OPTION', 'reference'));
  });
});

describe('TweedieDeviance', () => {
  test.each([
    [-1, 1, 0, 'yPred'],
    [1, -1, 1, 'yTrue'],
    [1, 0, 0, 'yPred'],
    [1.5, 1, -2, 'yPred'],
    [2, 0, 1, 'yTrue'],
    [3, 0, 1, 'yTrue'],
    [3, 1, 0, 'yPred'],
  ])('with the power %d, (%d, %d) is invalid', (power, y, p, side) => {
    for (const Type of [Float32Array, Float64Array]) {
      const batch = [Type.of(2, y), Type.of(2, p)];
      const metric = new s.TweedieDeviance({ power }).updateState([3], [3]);
      expect(() => metric.updateState(...batch)).toThrow(refusal('ERR_VALUE', `${side}[1]`));
      expect(metric.updateState(...batch, [1, 0]).result()).toBe(0);
      const lenient = new s.TweedieDeviance({ power, onInvalid: 'skip' }).updateState(...batch);
      expect([lenient.result(), lenient.skipped]).toEqual([0, 1]);
    }
  });

  test.each([-2, 1.001, 1.5, 1.999, 3])(
    'keeps its digits in float32 with the power %d',
    (power) => {
      for (const p of [1e-20, 0.003, 7, 1e6, 1e20]) {
        for (const ratio of [1e-9, 0.1, 0.7, 0.999, 1.001, 2.5, 300]) {
          const [single, double] = [Float32Array, Float64Array].map((Type) =>
            new s.TweedieDeviance({ power })
              .updateState(Type.of(Math.fround(p * ratio)), Type.of(Math.fround(p)))
              .result(),
          );
          expectClose(single / double, 1, 5e-6, `${p} times ${ratio}`);
        }
      }
    },
  );

  test('refuses at once a small batch whose term overflows', () => {
    const metric = new s.TweedieDeviance({ power: 9 }).updateState([1], [1]);
    expect(() => metric.updateState([1], [1e-60])).toThrow(refusal('ERR_VALUE'));
    expect(metric.result()).toBe(0);
  });

  test('has no power between 0 and 1', () => {
    expect(() => new s.TweedieDeviance({ power: 0.5 })).toThrow(refusal('ERR_OPTION', 'power'));
  });
});

describe.each(['grid', 'sketch', 'exact'])('operating points in the mode %s', (mode) => {
  test.each([s.KolmogorovSmirnov, s.EqualErrorRate, s.BestFScore])('%o', (Class) => {
    const { label, score } = inputs;
    const point = new Class({ mode }).updateState(label, Float32Array.from(score)).operatingPoint();
    const above = label.filter((_, i) => Math.fround(score[i]) > point.threshold);
    const positives = above.filter(Boolean).length;
    expect(point).toMatchObject({
      truePositives: positives,
      falsePositives: above.length - positives,
    });
    const apart = new Class({ mode }).updateState([0, 1], [0.25, 0.75]).operatingPoint();
    expect(apart).toMatchObject({ recall: 1, specificity: 1 });
    expect(new Class({ mode }).updateState([0], [0.5]).operatingPoint()).toBeNull();
  });
});

test('maxFpr is only for the area under the ROC curve', () => {
  expect(() => new s.AUC({ maxFpr: 0.1, curve: 'PR' })).toThrow(refusal('ERR_OPTION', 'maxFpr'));
  expect(() => new s.AUC({ maxFpr: 0.1 }).bounds()).toThrow(refusal('ERR_OPTION', 'maxFpr'));
});
