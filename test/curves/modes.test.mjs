import {
  AUC,
  AveragePrecision,
  compareAUC,
  PrecisionAtRecall,
  RecallAtPrecision,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { randomWeights } from '../support/batches.mjs';
import { catalogRow } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { sigmoid } from '../support/naive/arithmetic.mjs';
import { runModule } from '../support/process.mjs';
import { scoredRows, seeded } from '../support/random.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { snapshot } from '../support/snapshot.mjs';

/** Two overlapping bells of logits, mapped to scores. */
function classifier(rows, Type, toScore, positiveShare = 0.5) {
  const random = seeded(11);
  const labels = new Uint8Array(rows).map(() => random() < positiveShare);
  const bell = () => 2 * (random() + random() + random()) - 3;
  return [labels, Type.from(labels, (label) => toScore(bell() + 2 * label - 1))];
}

describe.each(['grid', 'sketch', 'exact'])('mode %s', (mode) => {
  test.each([0, 1])('with labels of %i only, ROC is 0 and has no bounds or interval', (label) => {
    const metric = new AUC({ mode }).updateState([label, label], [0.2, 0.7]);
    expect([metric.result(), metric.bounds(), metric.confidenceInterval()]).toEqual([
      0,
      null,
      null,
    ]);
  });

  test('has no operating point while empty or if the target is out of reach', () => {
    const metric = new RecallAtPrecision({ precision: 0.6, mode });
    expect(metric.operatingPoint()).toBeNull();
    expect(metric.updateState([1, 0], [0.2, 0.8]).operatingPoint()).toBeNull();
  });

  test('has bounds that allow for rounding when fractional weights have whole totals', () => {
    const batch = [
      [0, 1, 0, 1, 0, 1],
      [0.5, 0.4, 0.1, 0.2, 0.3, 0.2001],
      [0.3, 0.6, 0.8, 0.1, 0.9, 0.3],
    ];
    const { lower, upper } = new AUC({ mode }).updateState(...batch).bounds();
    const exact = new AUC({ mode: 'exact' }).updateState(...batch).result();
    expectClose(exact, 0.67);
    expect([lower <= exact, exact <= upper]).toEqual([true, true]);
  });

  test('lets a recall of 7 in 10 meet 0.7', () => {
    const labels = [1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1];
    const scores = labels.map((_, i) => 0.9 - i / 20);
    const metric = new PrecisionAtRecall({ recall: 0.7, mode }).updateState(labels, scores);
    expect(metric.operatingPoint()).toMatchObject({ precision: 1, truePositives: 7 });
  });

  test('gives each label of multiLabel the curve that its column has alone', () => {
    const batch = Object.values(scoredRows(300)).map((data) => ({ data, shape: [100, 3] }));
    const metric = new AUC({ mode, multiLabel: true }).updateState(...batch);
    for (const classId of [0, 1, 2]) {
      const alone = new AUC({ mode }).updateState(
        ...batch.map(({ data }) => data.filter((_, i) => i % 3 === classId)),
      );
      expect(metric.curve(classId)).toEqual(alone.curve());
      expect(metric.bounds(classId)).toEqual(alone.bounds());
      expect(metric.confidenceInterval(0.9, classId)).toEqual(alone.confidenceInterval(0.9));
    }
    for (const label of [undefined, 3, -1, 0.5])
      expect(() => metric.curve(label)).toThrow(refusal('ERR_OPTION', 'one of the 3 labels'));
  });

  test.each([1e-200, 1e200])('is not changed by a weight of %d for all', (weight) => {
    const { labels, scores } = scoredRows(200);
    for (const make of [
      () => new AUC({ mode }),
      () => new AUC({ mode, curve: 'PR' }),
      () => new AveragePrecision({ mode }),
    ])
      expectClose(
        make().updateState(labels, scores, weight).result(),
        make().updateState(labels, scores).result(),
      );
  });

  test.each([{ multiLabel: true }, { labelWeights: [1, 1, 1] }])(
    'names the first bad value with %o',
    (options) => {
      const scores = [
        [0.5, 0.5, NaN],
        [NaN, 0.5, 0.5],
      ];
      expect(() =>
        new AUC({ mode, ...options }).updateState(
          [
            [0, 1, 0],
            [1, 0, 1],
          ],
          scores,
        ),
      ).toThrow(refusal('ERR_VALUE', 'yPred[0][2]'));
    },
  );

  test('does not look at a pooled column whose weight is 0', () => {
    const metric = new AUC({ mode, labelWeights: [0, 1] });
    expect(() =>
      metric.updateState(
        [
          [0, 0],
          [0, 1],
        ],
        [
          [NaN, 0.2],
          [0.5, NaN],
        ],
      ),
    ).toThrow(refusal('ERR_VALUE', 'yPred[1][1]'));
    expect(
      metric
        .updateState(
          [
            [0, 0],
            [0, 1],
          ],
          [
            [NaN, 0.2],
            [0.5, 0.8],
          ],
        )
        .result(),
    ).toBe(1);
  });
});

test('bounds and intervals are for ROC only, at a level between 0 and 1', () => {
  expect(() => new AUC({ curve: 'PR' }).bounds()).toThrow(
    refusal('ERR_OPTION', "'ROC' for bounds()"),
  );
  expect(() => new AUC().confidenceInterval(95)).toThrow(refusal('ERR_OPTION', 'level'));
});

describe('the sketch', () => {
  const ROWS = 100_000;

  test.each([
    ['uniform scores', () => Object.values(scoredRows(ROWS))],
    ['rare events', () => classifier(ROWS, Float32Array, (x) => sigmoid(x - 9), 0.01)],
    ['scores crowded against 1', () => classifier(ROWS, Float64Array, (x) => sigmoid(x + 20))],
    ['saturated scores', () => classifier(ROWS, Float32Array, (x) => sigmoid(5 * x))],
    ['large logits', () => classifier(ROWS, Float32Array, (x) => 40 * x)],
  ])('is near exact on %s', (_, makeBatch) => {
    const batch = makeBatch();
    const [sketch, exact] = ['sketch', 'exact'].map((mode) =>
      new AUC({ mode }).updateState(...batch),
    );
    expectClose(sketch.result(), exact.result(), 2e-5);
    const { lower, upper } = sketch.bounds();
    expect(upper - lower).toBeLessThan(1e-3);
  });

  test('holds the same bytes for any order, sharding and instruction set', () => {
    const batch = classifier(5000, Float32Array, (x) => 3 * x);
    const whole = snapshot(new AUC({ mode: 'sketch' }).updateState(...batch));
    for (const runtime of RUNTIMES) {
      const shard = (...range) =>
        new AUC({ mode: 'sketch' }).updateState(
          ...batch.map((data) => data.slice(...range).reverse()),
        );
      expect(onRuntime(runtime, () => snapshot(shard(1777).mergeState([shard(0, 1777)])))).toBe(
        whole,
      );
    }
  });

  test('serialises only the buckets in use', () => {
    const metric = new AUC({ mode: 'sketch' }).updateState([0, 1, 1], [-1e30, 0.5, 1e30]);
    expect(metric.serialize().length).toBeLessThan(1000);
  });

  test('takes a few KB until it is filled, and never more than 4 MB', () => {
    const { stdout, stderr } = runModule(
      `import { AUC } from 'streamscore';
      const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
      const kept = [];
      function bytesEach(count, ...batch) {
        const before = used();
        for (let i = 0; i < count; i++) kept.push(new AUC({ mode: 'sketch' }).updateState(...batch));
        return (used() - before) / count;
      }
      const everyFloat = new Float32Array(new Uint32Array(2 ** 18).map((_, i) => i << 14).buffer).filter((x) => x === x);
      const scores = Float64Array.from([...everyFloat, ...Array.from(everyFloat, (x) => 1 + x)]);
      const labels = new Uint8Array(scores.length).map((_, i) => i % 2);
      console.log(JSON.stringify([bytesEach(1000, [0, 1], [0.2, 0.9]), bytesEach(8, labels, scores)]));`,
      { flags: ['--expose-gc'] },
    );
    expect(stderr).toBe('');
    const [few, full] = JSON.parse(stdout);
    expect(few).toBeLessThan(8 * 1024);
    // A byte at least for each of some 200,000 buckets.
    expect(full).toBeGreaterThan(150_000);
    expect(full).toBeLessThan(4 * 2 ** 20);
  });
});

describe('exact mode', () => {
  const ROWS = 140_000;

  test.each([
    ['distinct float32 scores', Float32Array, (x) => x, false],
    ['weighted float64 scores', Float64Array, (x) => x ** 9, true],
    ['weighted ties and both zeros', Float32Array, (x) => Math.round(x * 1000), true],
    ['doubles that one float32 would hold', Float64Array, (x) => 1000 + x * 1e-9, false],
  ])('sorts %s on several threads', (_, Type, toScore, isWeighted) => {
    const rows = isWeighted ? 1.4 * ROWS : ROWS;
    const batch = [
      ...classifier(rows, Type, toScore),
      isWeighted ? randomWeights(seeded(2), rows) : undefined,
    ];
    for (const className of ['AUC', 'AveragePrecision']) {
      const { make, naive } = catalogRow(className, { mode: 'exact' }, []);
      const expected = naive(...batch);
      for (const runtime of RUNTIMES.slice(0, 2))
        expectClose(
          onRuntime(runtime, () =>
            make()
              .updateState(...batch)
              .result(),
          ),
          expected,
          1e-11,
        );
    }
  });

  test.each([4095, 4096, 4097, 8192, 9000])('lists the curve of %i distinct scores', (rows) => {
    const scores = new Float32Array(rows).map((_, i) => i);
    const labels = scores.map((score) => score % 2);
    const curve = new AUC({ mode: 'exact' }).updateState(labels, scores).curve();
    const thresholds = [-Infinity, ...scores];
    expectClose(curve.thresholds, thresholds, 0);
    expectClose(
      curve.truePositives,
      thresholds.map((_, i) => (rows >> 1) - (i >> 1)),
      0,
    );
    expectClose(
      curve.trueNegatives,
      thresholds.map((_, i) => (i + 1) >> 1),
      0,
    );
  });

  test('tells a float64 score from its float32 rounding, also after a result', () => {
    const metric = new AUC({ mode: 'exact' }).updateState([1, 0], Float32Array.of(0.1, 0));
    expect(metric.result()).toBe(1);
    expect(metric.updateState([0], Float64Array.of(0.1)).result()).toBe(1);
    expect(metric.updateState([0], Float64Array.of(Math.fround(0.1))).result()).toBe(2.5 / 3);
  });

  test('points to the sketch past its limit, in updates and merges', () => {
    const pastLimit = refusal('ERR_LIMIT', "mode: 'sketch'");
    const tooMany = new Uint8Array(2 ** 28 + 1);
    expect(() => new AUC({ mode: 'exact' }).updateState(tooMany, tooMany)).toThrow(pastLimit);
    expect(() => compareAUC(tooMany, tooMany, tooMany)).toThrow(pastLimit);

    // Merged scores are shared, so this reaches the limit in little memory.
    const shard = new AUC({ mode: 'exact' }).updateState(...Object.values(scoredRows(2 ** 16)));
    const full = new AUC({ mode: 'exact' }).mergeState(new Array(2 ** 12).fill(shard));
    expect(() => full.updateState([1], [0.5])).toThrow(pastLimit);
    expect(() => full.mergeState([shard])).toThrow(pastLimit);
  });
});

describe('compareAUC', () => {
  test('finds no difference between models that rank alike', () => {
    const { labels, scores } = scoredRows(100);
    expect(
      compareAUC(
        labels,
        scores,
        scores.map((score) => 4 * score),
      ),
    ).toMatchObject({ difference: 0, lower: 0, upper: 0, pValue: 1 });
  });

  test.each([
    ['opposite', [0, 0, 1, 1], [1, 2, 3, 4], [4, 3, 2, 1], 1],
    ['perfect and constant', [0, 0, 0, 1, 1, 1], [1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 1], 0.5],
    // Each placement is a third higher, which no float holds.
    ['evenly shifted', [0, 1, 0, 1, 0, 1], [1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 6, 5], 1 / 3],
  ])('claims nothing of %s models, whose gap has no spread', (_, labels, a, b, difference) => {
    const comparison = compareAUC(labels, a, b);
    expectClose(comparison.difference, difference);
    expect(comparison).toMatchObject({ lower: NaN, upper: NaN, pValue: NaN });
  });

  test('refuses one class, a NaN and unequal lengths', () => {
    expect(() => compareAUC([1, 1], [1, 2], [1, 2])).toThrow(refusal('ERR_VALUE', 'no negative'));
    expect(() => compareAUC([0, 1], [1, 2], [1, NaN])).toThrow(refusal('ERR_VALUE', 'scoresB[1]'));
    expect(() => compareAUC([0, 1], [1], [1, 2])).toThrow(refusal('ERR_SHAPE', 'scoresA'));
  });
});
