// Holds every instruction set and thread count against the naive models.
import fc from 'fast-check';
import { AUC, Precision, TruePositives } from 'streamscore';
import { describe, expect, test } from 'vitest';
import {
  bit,
  classId,
  filled,
  oneHot,
  probability,
  randomWeights,
  real,
  uniform,
} from '../support/batches.mjs';
import { CATALOG, catalogRow } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { sigmoid } from '../support/naive/arithmetic.mjs';
import { seeded } from '../support/random.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { snapshot } from '../support/snapshot.mjs';
import { asTensor, mapData, sizeOf, sliceRows, sum } from '../support/tensors.mjs';
import { neighbours } from '../support/ulps.mjs';

const BLOCK = 1024;
const THREADED = 2 ** 17;

const TYPES = [
  Float32Array,
  Float64Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
];

const named = (rows) => rows.map((row) => [row.name, row]);
const widthOf = (row) => asTensor(row.batch(seeded(1), 1).at(-1)).data.length;
const onEveryRuntime = (body) =>
  RUNTIMES.map((runtime) => onRuntime(runtime, () => body(`${runtime.isa} × ${runtime.threads}`)));

/** Runs `body(random, ...values)` on seeded values. Each title has a seed of its own. */
function forAll(title, numRuns, arbitraries, body) {
  const seed = sum([...title], (letter, i) => letter.codePointAt(0) * (i + 1));
  const property = fc.property(fc.noShrink(fc.integer()), ...arbitraries, (dataSeed, ...values) => {
    body(seeded(dataSeed), ...values);
  });
  fc.assert(property, { seed, numRuns, includeErrorInReport: true });
}

/** A copy that starts `offset` elements into its buffer, among values that would show if read. */
function stored(input, Type, offset = 0) {
  const isFloat = Type.name.startsWith('Float');
  const whole = Type.name.includes('Uint') ? (value) => Math.abs(Math.round(value)) : Math.round;
  const convert = isFloat
    ? Number
    : Type.name.startsWith('Big')
      ? (value) => BigInt(whole(value))
      : whole;
  return mapData(input, (data) => {
    const room = new Type(offset + data.length + 17).fill(isFloat ? NaN : convert(99));
    room.set(Array.from(data, convert), offset);
    return room.subarray(offset, offset + data.length);
  });
}

function expectNaive(row, batch, tolerance = row.tolerance, expected = row.naive(...batch)) {
  return onEveryRuntime((where) => {
    const metric = row.make().updateState(...batch);
    expectClose(metric.result(), expected, tolerance, where);
    return metric;
  });
}

function expectSameBitsForAnyThreads(metrics) {
  const states = metrics.map(snapshot);
  for (const [i, { isa }] of RUNTIMES.entries()) {
    const first = RUNTIMES.findIndex((runtime) => runtime.isa === isa);
    expect(states[i] === states[first], isa).toBe(true);
  }
}

const offset = fc.nat(15);
const type = fc.constantFrom(...TYPES);

describe.each(named(CATALOG))('%s', (name, row) => {
  const width = widthOf(row);
  const nearBlock = fc
    .tuple(
      fc.constantFrom(BLOCK, Math.floor(BLOCK / width), Math.floor((2 * BLOCK) / width)),
      fc.nat(2),
    )
    .map(([rows, step]) => rows + step - 1);
  const rowCount = fc.oneof(fc.integer({ min: 1, max: 70 }), nearBlock);

  test('any length and alignment', () => {
    const floats = fc.constantFrom(Float32Array, Float64Array);
    forAll(name, 6, [rowCount, floats, offset], (random, rows, Type, at) => {
      expectNaive(
        row,
        row.batch(random, rows).map((input, i) => stored(input, Type, at + i)),
      );
    });
  });

  test('every element type', () => {
    for (const Type of TYPES) {
      forAll(name + Type.name, 1, [type, type, offset], (random, Labels, Weights, at) => {
        const rows = Math.ceil(131 / width);
        const batch = [...row.batch(random, rows), randomWeights(random, rows)];
        const types = [Labels, Type, Weights].slice(-batch.length);
        const converted = batch.map((input, i) => stored(input, types[i], at));
        const expected = row.naive(...converted);
        // Rounding to integers can leave a row constant or all zero, which some metrics refuse.
        fc.pre(!Number.isNaN(expected));
        expectNaive(row, converted, row.tolerance, expected);
      });
    }
  });

  test('broadcast weights', () => {
    const areFull = fc.array(fc.boolean(), { maxLength: 4 });
    forAll(name, 6, [rowCount, areFull, offset], (random, rows, full, at) => {
      const inputs = row.batch(random, rows);
      const finest = [...row.weightShape(inputs), 1];
      const shape = finest.slice(0, full.length).map((length, axis) => (full[axis] ? length : 1));
      const data = stored(randomWeights(random, sizeOf(shape)), Float64Array, at);
      expectNaive(row, [...inputs, { data, shape }]);
    });
  });

  // Copies of a short batch, in all, weigh as that batch does with larger weights. So the naive
  // model stays quick, while the prime length keeps the copies out of step with blocks and shards.
  describe.skipIf(row.hasFixedShape)('a batch that threads share', () => {
    const PERIOD = 1009;
    const copies = Math.ceil((1.5 * THREADED) / width / PERIOD);
    const random = seeded(3);
    const short = [...row.batch(random, PERIOD), randomWeights(random, PERIOD).fill(1, -1)];
    const tiled = (input) => {
      const { data, shape } = asTensor(input);
      const long = new data.constructor(copies * data.length);
      for (let i = 0; i < copies; i++) long.set(data, i * data.length);
      return { data: long, shape: shape.with(0, copies * PERIOD) };
    };

    test('has the same bits for any number of threads, with weights and without', () => {
      const long = short.map(tiled);
      const inputs = short.slice(0, -1);
      // Adjusted R² counts rows, whatever they weigh.
      const expected = (batch, weights) =>
        row.options.numRegressors ? row.naive(...batch) : row.naive(...inputs, weights);
      const tolerance = Math.max(row.tolerance, 1e-11);
      const scaled = short.at(-1).map((weight) => weight * copies);
      expectSameBitsForAnyThreads(expectNaive(row, long, tolerance, expected(long, scaled)));
      expectSameBitsForAnyThreads(
        expectNaive(row, long.slice(0, -1), tolerance, expected(long.slice(0, -1), copies)),
      );
    });

    test('reports its first bad value and keeps nothing', () => {
      const long = short.map(tiled);
      const badRows = [2, copies - 2, copies].map((copy) => copy * PERIOD - 1);
      for (const bad of badRows) sliceRows(long[0], bad, bad + 1).data.fill(NaN);
      onEveryRuntime(() => {
        const metric = row.make();
        expect(() => metric.updateState(...long)).toThrow(refusal('ERR_VALUE', `[${badRows[0]}]`));
        expect(snapshot(metric)).toBe(snapshot(row.make()));
      });
    });
  });
});

const WIDTHS = [2, 7, 8, 9, 15, 16, 17, 31, 33, 63, 64, 65, 200, BLOCK - 1, BLOCK, BLOCK + 1, 2500];

function rowsOfWidth(width) {
  const ids = filled(classId(width));
  const scores = filled(probability, width);
  const logits = filled(real, width);
  const varied = filled(uniform, width);
  const bits = filled(bit, width);
  const ks = [...new Set([1, 2, 15, 16, 17, 70, width - 1, width])].filter((k) => k <= width);
  return [
    ...ks.flatMap((k) => [
      catalogRow('Precision', { topK: k }, [bits, logits]),
      catalogRow('Recall', { topK: k, thresholds: [0.2, 0.9], classId: width - 1 }, [bits, scores]),
      catalogRow('SparseTopKCategoricalAccuracy', { k }, [ids, scores]),
    ]),
    catalogRow('SparseTopKCategoricalAccuracy', { k: 17, fromSortedIds: true }, [
      ids,
      filled(classId(width), width),
    ]),
    catalogRow('TopKCategoricalAccuracy', { k: Math.ceil(width / 2) }, [oneHot(width), scores]),
    catalogRow('CategoricalAccuracy', {}, [oneHot(width), scores]),
    catalogRow('SparseCategoricalAccuracy', {}, [ids, scores]),
    catalogRow('CategoricalCrossentropy', { labelSmoothing: 0.1 }, [oneHot(width), varied]),
    catalogRow('CategoricalCrossentropy', { fromLogits: true }, [oneHot(width), logits]),
    catalogRow('SparseCategoricalCrossentropy', {}, [ids, scores]),
    catalogRow('SparseCategoricalCrossentropy', { fromLogits: true, axis: 1 }, [
      filled(classId(width), 2),
      filled(real, width, 2),
    ]),
    catalogRow('KLDivergence', {}, [scores, scores]),
    catalogRow('CategoricalHinge', {}, [oneHot(width), logits]),
    catalogRow('CosineSimilarity', {}, [logits, logits]),
    catalogRow('PearsonCorrelation', {}, [varied, varied]),
    catalogRow('ConcordanceCorrelation', {}, [logits, logits]),
    catalogRow('F1Score', {}, [bits, scores]),
    catalogRow('F1Score', { threshold: 0.5 }, [bits, scores]),
    catalogRow('AUC', { labelWeights: [...randomWeights(seeded(2), width)] }, [bits, scores]),
    ...(width > 200
      ? []
      : [
          catalogRow('R2Score', { classAggregation: null }, [varied, varied]),
          catalogRow('ConfusionMatrix', { numClasses: width, sparseYPred: false }, [ids, scores]),
        ]),
    ...(width > BLOCK + 1
      ? []
      : [catalogRow('AUC', { multiLabel: true, numThresholds: 11 }, [bits, scores])]),
  ];
}

test.each(WIDTHS)('rows of %i columns', (width) => {
  const rowCount = fc.integer({ min: 4, max: 5 + Math.ceil(BLOCK / width) });
  for (const row of rowsOfWidth(width)) {
    forAll(row.name + width, 1, [rowCount, fc.boolean(), offset], (random, rows, isDouble, at) => {
      const inputs = row
        .batch(random, rows)
        .map((input) => stored(input, isDouble ? Float64Array : Float32Array, at));
      const weights = random() < 0.5 ? [] : [randomWeights(random, rows)];
      expectNaive(row, [...inputs, ...weights], Math.max(row.tolerance, 1e-11));
    });
  }
});

test.each([5, 64, 65, 1500])('a masked NaN takes no place among the top k of %i', (width) => {
  for (const topK of [1, 3, 17].filter((k) => k < width)) {
    const row = catalogRow('Precision', { topK }, [filled(bit, width), filled(real, width)]);
    const random = seeded(topK);
    const [labels, scores] = row.batch(random, 40);
    const weights = { data: randomWeights(random, 40 * width), shape: scores.shape };
    const padded = (padding) =>
      mapData(scores, (data) => data.map((score, i) => (weights.data[i] ? score : padding)));
    expectNaive(
      row,
      [labels, padded(NaN), weights],
      1e-12,
      row.naive(labels, padded(-99), weights),
    );
  }
});

test.each([3, 70])(
  'very low scores are ranked, and add nothing to a softmax, among %i',
  (width) => {
    const rowOf = (rest, ...first) => ({
      data: Float32Array.from({ length: width }, (_, i) => first[i] ?? rest),
      shape: [1, width],
    });
    const [topK, loss] = [
      catalogRow('Precision', { topK: 2 }, []),
      catalogRow('CategoricalCrossentropy', { fromLogits: true }, []),
    ];
    expectNaive(topK, [rowOf(0, 1), rowOf(-Infinity, 5)], 0, 0.5);
    expectNaive(loss, [rowOf(0, 1), rowOf(-1e30, 3, 3)], 1e-6, Math.LN2);
  },
);

describe('scores next to a threshold', () => {
  const { fround } = Math;
  const evenGrid = (size) => Array.from({ length: size }, (_, i) => i / (size - 1));

  /** Feeds the scores whole, with weights, and as tiny batches, and compares each count. */
  function expectCounts(make, thresholds, values, isAbove) {
    for (const Type of [Float32Array, Float64Array]) {
      const scores = Type.from(values);
      const labels = new Uint8Array(scores.length).fill(1);
      const expected = thresholds.map((threshold) =>
        sum(scores, (score) => +isAbove(score, threshold)),
      );
      onEveryRuntime((where) => {
        const tiny = make().updateState([0], [0]);
        for (let at = 0, rows = 256; at < scores.length; at += rows, rows = 1 + ((rows * 7) % 256))
          tiny.updateState(labels.subarray(at, at + rows), scores.subarray(at, at + rows));
        for (const metric of [
          make().updateState(labels, scores),
          make().updateState(labels, scores, labels),
          tiny,
        ])
          expectClose(metric.truePositives, expected, 0, `${where} ${Type.name}`);
      });
    }
  }

  const probabilityIsAbove = (score, threshold) =>
    fround(Math.min(1, Math.max(0, score))) > fround(threshold);
  const logitIsAbove = (logit, threshold) => fround(sigmoid(fround(logit))) > fround(threshold);

  /** The logits around the one at which the rounded sigmoid passes the threshold, by bisection. */
  function logitsNear(threshold) {
    let [low, high] = [-200, 200];
    for (let step = 0; step < 70; step++) {
      const middle = (low + high) / 2;
      if (logitIsAbove(middle, threshold)) high = middle;
      else low = middle;
    }
    return neighbours(high);
  }

  test.each([2, 3, 11, 101, 200, 257])('on a grid of %i', (numThresholds) => {
    const grid = evenGrid(numThresholds);
    const closed = grid.with(0, -1);
    expectCounts(
      () => new AUC({ numThresholds }),
      closed,
      grid.flatMap(neighbours),
      probabilityIsAbove,
    );
    expectCounts(
      () => new AUC({ numThresholds, fromLogits: true }),
      closed,
      grid.flatMap(logitsNear),
      logitIsAbove,
    );
  });

  test.each([1, 2, 3, 4, 5, 8, 9, 16, 17, 33, 101])('in a list of %i', (length) => {
    const threshold = fc.oneof(
      fc.constantFrom(0, 0.3, 0.5, 1),
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.nat(1000).map((n) => n / 1000),
    );
    const list = fc.array(threshold, { minLength: length, maxLength: length });
    forAll(`list of ${length}`, 5, [list], (_, thresholds) => {
      expectCounts(
        () => new TruePositives({ thresholds }),
        thresholds,
        thresholds.flatMap(neighbours),
        probabilityIsAbove,
      );
      expectCounts(
        () => new TruePositives({ thresholds, fromLogits: true }),
        thresholds,
        thresholds.flatMap(logitsNear),
        logitIsAbove,
      );
    });
  });

  test.each([
    ['BinaryAccuracy', { threshold: 0.3 }],
    ['BinaryIoU', { threshold: 0.3 }],
    ['F1Score', { threshold: 0.3 }],
    ['Recall', { thresholds: 0.3, topK: 1 }],
    ['CalibrationError', { numBins: 10, norm: 'maximum' }],
  ])('in %s', (className, options) => {
    const row = catalogRow(className, options, []);
    for (const score of neighbours(0.3)) {
      for (const Type of [Float32Array, Float64Array])
        expectNaive(
          row,
          [Type.of(1, 0), Type.of(score, 0.25)].map((data) => ({ data, shape: [2, 1] })),
        );
    }
  });
});

describe('tiny batches after a first one', () => {
  const row = catalogRow('AUC', {}, [filled(bit), filled(probability)]);

  test('count as one batch does, for any length and element type', () => {
    const rowCount = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 250, max: 260 }));
    forAll('tiny', 100, [rowCount, type, type, offset], (random, rows, Labels, Scores, at) => {
      const batch = row
        .batch(random, 1 + rows)
        .map((input, i) => stored(input, [Labels, Scores][i], at));
      onEveryRuntime((where) => {
        const metric = row.make();
        metric.updateState(...batch.map((input) => input.subarray(0, 1)));
        metric.updateState(...batch.map((input) => input.subarray(1)));
        expectClose(metric.result(), row.naive(...batch), 1e-12, where);
      });
    });
  });

  test('are checked like any other', () => {
    const flat = (...values) => Float32Array.from(values);
    onEveryRuntime(() => {
      const metric = new Precision().updateState([1], [0.9]);
      const refuses = (labels, scores, ...error) =>
        expect(() => metric.updateState(labels, scores)).toThrow(refusal(...error));
      refuses(flat(0, 0), flat(0.9, 1.5), 'ERR_VALUE', 'yPred[1]');
      refuses(flat(0, NaN), flat(0.9, 0.9), 'ERR_VALUE', 'yTrue[1]');
      refuses(flat(0), flat(0.9, 0.9), 'ERR_SHAPE');
      expect(metric.result()).toBe(1);

      const skipping = new Precision({ onInvalid: 'skip' }).updateState([1], [0.9]);
      skipping.updateState(flat(0, 0), flat(0.9, NaN));
      expect([skipping.result(), skipping.skipped]).toEqual([0.5, 1]);
    });
  });
});
