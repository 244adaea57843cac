// Calls the addon directly, past TypeScript's validation. Under AddressSanitizer these also show
// that no call reads or writes out of bounds.
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';

const ANY = { low: -Infinity, high: Infinity };
const RULES = { labels: ANY, predictions: ANY, skipInvalid: true, watchNegativeLabels: false };
const GRID = { gridSize: 4 };
const f32 = (length) => new Float32Array(length);
const f64 = (length) => new Float64Array(length);
const view = (data, offset, shape, strides) => ({ data, offset, shape, strides });
const reducer = (reduction) => addon.createReducer(reduction, RULES);
const histogram = (options) => reducer({ kind: 'histogram', thresholds: GRID, ...options });

describe('a wrong call throws', () => {
  const shared = () => new Float32Array(new SharedArrayBuffer(16));
  const overlapping = f64(4);
  test.each(
    Object.entries({
      'no arguments': () => histogram()(),
      'a plain array': () => histogram()(null, 1, [1], [1]),
      'a DataView': () => histogram()(null, 1, new DataView(new ArrayBuffer(8)), f32(2)),
      'short labels': () => histogram()(null, 1, f32(3), f32(4)),
      'short weights': () => histogram()(null, 1, f32(4), f32(4), f32(3)),
      'short cells': () => histogram()(f64(7), 1, f32(4), f32(4)),
      'narrow cells': () => histogram()(f32(8), 1, f32(4), f32(4)),
      'no columns': () => histogram()(null, 0, f32(4), f32(4)),
      'a partial row': () => histogram({ topK: 1 })(null, 3, f32(4), f32(4)),
      'topK past the row': () => histogram({ topK: 3 })(null, 2, f32(4), f32(4)),
      'too few column weights': () => histogram({ columnWeights: f64(1) })(null, 2, f32(4), f32(4)),
      'too many cells': () =>
        histogram({ thresholds: { gridSize: 2 ** 20 }, perColumn: true })(
          null,
          4096,
          f32(4096),
          f32(4096),
        ),
      'an offset past the end': () => histogram()(null, 1, view(f32(4), 1, [4], [1]), f32(4)),
      'halves in an array of bytes': () =>
        histogram()(
          null,
          1,
          { ...view(new Uint8Array(4), 0, [4], [1]), format: 'float16' },
          f32(4),
        ),
      'an unknown format': () =>
        histogram()(null, 1, { ...view(new Uint16Array(4), 0, [4], [1]), format: 'int4' }, f32(4)),
      'a negative offset': () => histogram()(null, 1, view(f32(4), -1, [4], [1]), f32(4)),
      'a stride past the end': () => histogram()(null, 1, view(f32(4), 0, [4], [2]), f32(4)),
      'a stride that overflows': () =>
        histogram()(null, 1, view(f32(4), 0, [5], [2 ** 62]), f32(5)),
      'a shape that overflows': () =>
        histogram()(null, 1, view(f32(4), 0, [2 ** 32, 2 ** 32], [0, 0]), f32(0)),
      'too many axes': () =>
        histogram()(null, 1, view(f32(1), 0, Array(10).fill(1), Array(10).fill(0)), f32(1)),
      'unsorted cuts': () => histogram({ thresholds: { cuts: Float64Array.of(1, 0) } }),
      'a NaN cut': () => histogram({ thresholds: { cuts: Float64Array.of(NaN) } }),
      'a grid of one': () => histogram({ thresholds: { gridSize: 1 } }),
      'an unknown kind': () => reducer({ kind: 'other' }),
      'an unknown term': () => reducer({ kind: 'rowSum', term: 'other' }),
      'missing normalizers': () =>
        reducer({ kind: 'elementSum', term: 'relativeError' })(null, 1, f32(2), f32(2)),
      'too few ids': () =>
        reducer({ kind: 'rowSum', term: 'sparseMatch' })(null, 2, f32(1), f32(4)),
      'too many classes': () => reducer({ kind: 'confusion', classes: 2 ** 16 }),
      'moments of two sizes': () => addon.mergeMoments(f64(10), f64(20)),
      'no room for kept scores': () =>
        addon.keepScores(RULES, f32(4), f32(4), undefined, f32(3), undefined),
      'no room for kept weights': () =>
        addon.keepScores(RULES, f32(4), f32(4), f32(4), f32(4), undefined),
      'sorting integers': () => addon.sortScores(new Int32Array(4), undefined),
      'sorting shared memory': () => addon.sortScores(shared(), undefined),
      'sorting scores that are their own weights': () => addon.sortScores(overlapping, overlapping),
      'a cursor past the scores': () =>
        addon.walkScores(
          f32(1),
          undefined,
          f32(1),
          undefined,
          Float64Array.of(2, 1, 0, 0),
          f64(4),
          f64(4),
          f64(4),
        ),
      'scores of two types': () => addon.countPairs(f32(4), f64(4)),
      'no room for shares': () => addon.placeScores(f32(4), f32(4), f64(3)),
      'a short partition target': () => addon.partition(new Int32Array(4), f32(4), f32(3)),
      'too few groups': () => histogram({ groups: 2 })(null, 1, f32(4), f32(4), undefined, f32(3)),
      'no room for key numbers': () => addon.numberKeys(new Int32Array(4), new Int32Array(3)),
      'a short bitmap': () => addon.fillUnset(f32(9), new Uint8Array(1), 0, 1, 0),
      'more rows than the desk holds': () => addon.createDeskReader(GRID, RULES)(257),
      'an unknown instruction set': () => addon.useIsa('mmx'),
      'no threads': () => addon.useThreads(0),
    }),
  )('%s', (_, call) => {
    expect(call).toThrow(TypeError);
  });

  test('a group out of range counts in the nearest one', () => {
    const cells = f64(16);
    histogram({ groups: 2 })(cells, 1, f32(3), f32(3), undefined, Float32Array.of(NaN, -5, 1e30));
    expect([cells[0], cells[8]]).toEqual([2, 1]);
  });

  test('a getter that frees an earlier argument', () => {
    const labels = f32(4096);
    const scores = {
      ...view(f32(4096), 0, [4096], [1]),
      get offset() {
        structuredClone(labels.buffer, { transfer: [labels.buffer] });
        return 0;
      },
    };
    expect(() => histogram()(null, 1, labels, scores)).toThrow(/differ in size/);
  });
});

const REDUCTIONS = [
  { kind: 'histogram', thresholds: GRID },
  { kind: 'histogram', thresholds: GRID, perColumn: true },
  { kind: 'histogram', thresholds: GRID, topK: 1, topKColumn: 0 },
  { kind: 'histogram', thresholds: GRID, topK: 17 },
  { kind: 'histogram', thresholds: { cuts: Float64Array.of(-Infinity, 0.5) } },
  {
    kind: 'histogram',
    thresholds: { cuts: Float64Array.from({ length: 40 }, (_, i) => (i - 20) ** 27) },
  },
  { kind: 'histogram', thresholds: { cuts: new Float64Array(40).fill(1e25) } },
  { kind: 'sketch' },
  { kind: 'confusion', classes: 3, ignoredLabel: 2 },
  { kind: 'confusion', classes: 2, labelRows: true, predictionRows: true },
  { kind: 'confusion', classes: 1, threshold: 0.5 },
  { kind: 'calibration', thresholds: GRID, logits: true },
  ...['squaredError', 'binaryCrossentropy', 'poisson', 'logCosh'].map((term) => ({
    kind: 'elementSum',
    term,
  })),
  ...['sparseMatch', 'sparseCrossentropy', 'sortedIdsMatch', 'topKMatch', 'pearson'].map(
    (term) => ({ kind: 'rowSum', term, parameter: 1e9, ignoredLabel: 1 }),
  ),
  { kind: 'classSums', threshold: null },
  { kind: 'tensorSums' },
  { kind: 'moments' },
  { kind: 'querySums', measure: 'exponentialNdcg', k: 2, fromSortedIds: false },
  { kind: 'querySums', measure: 'averagePrecision', k: null, fromSortedIds: true },
  { kind: 'ranking', k: 2, classId: null },
  { kind: 'ranking', k: null, classId: 1 },
];

const TYPES = [Float32Array, Float64Array, Uint8Array, Int16Array, Int32Array, BigInt64Array];

/** Random bits, so every kind of NaN, infinity and denormal turns up. */
function noise(Type, length, seed) {
  const array = new Type(length);
  const bytes = new Uint8Array(array.buffer);
  for (let i = 0, state = seed; i < bytes.length; i++) {
    state = Math.imul(state, 1664525) + 1013904223;
    bytes[i] = seed % 2 && state & 0x100000 ? 0xff : state >>> 24;
  }
  return array;
}

function outcomeOf(call) {
  try {
    call();
    return 'returned';
  } catch (error) {
    return error.name;
  }
}

describe.each(RUNTIMES.filter(({ threads }) => threads > 1))('random input on $isa', (runtime) => {
  test('every reduction takes any bits in well-formed arrays', () => {
    const sizes = fc.tuple(fc.constantFrom(1, 2, 7, 33, 70), fc.constantFrom(18, 64, 1030));
    const property = fc.property(
      fc.constantFrom(...REDUCTIONS),
      sizes,
      fc.constantFrom(...TYPES),
      fc.nat(),
      (reduction, [rows, columns], Type, seed) => {
        const size = rows * columns;
        const isByRow = ['rowSum', 'classSums', 'querySums', 'ranking'].includes(reduction.kind);
        const labels = noise(Type, /^s(parse|orted)/.test(reduction.term) ? rows : size, seed);
        const units = isByRow ? rows : size / (reduction.labelRows ? 2 : 1);
        const weights = seed % 3 ? undefined : noise(Float32Array, units, seed + 2);
        const outcome = reducer(reduction)(
          null,
          columns,
          labels,
          noise(Type, size, seed + 1),
          weights,
        );
        expect(outcome.firstInvalid ?? -1).toBe(-1);
      },
    );
    onRuntime(runtime, () => fc.assert(property, { seed: 1, numRuns: 600 }));
  });

  test('every function returns or throws a TypeError, whatever its arguments', () => {
    const small = fc.constantFrom(0, 1, 2, 4, 10, 20, -1, 0.5, NaN, 2 ** 31, 2 ** 64);
    const array = fc
      .tuple(
        fc.constantFrom(...TYPES, Float32Array, Float64Array, Float64Array),
        fc.constantFrom(0, 1, 4, 4, 4, 20, 300),
        fc.nat(),
      )
      .map((args) => noise(...args));
    const strided = fc
      .tuple(array, small, fc.array(small, { maxLength: 2 }), fc.array(small, { maxLength: 2 }))
      .filter(([, , shape]) => !shape.includes(2 ** 31))
      .map((args) => view(...args));
    const argument = fc.oneof(
      { arbitrary: array, weight: 6 },
      strided,
      small,
      fc.constantFrom(undefined, null, RULES, GRID, 'text'),
    );
    const { useThreads: _, suggestThreads: __, ...functions } = addon;
    const callable = fc.constantFrom(
      ...Object.values(functions),
      ...REDUCTIONS.map(
        (reduction) =>
          (...args) =>
            reducer(reduction)(null, 2, ...args),
      ),
    );
    const property = fc.property(callable, fc.array(argument, { maxLength: 8 }), (call, args) => {
      expect(['returned', 'TypeError']).toContain(outcomeOf(() => call(...args)));
    });
    onRuntime(runtime, () => fc.assert(property, { seed: 2, numRuns: 5000 }));
  });
});

test('shared memory that another thread scribbles on does no harm', async () => {
  const size = 2 ** 18;
  const buffer = new SharedArrayBuffer(4 * size);
  const scribble = `
    const { workerData, parentPort } = require('node:worker_threads');
    const words = new Int32Array(workerData);
    parentPort.postMessage('started');
    for (let i = 0; ; i++) words[(i * 7919) & (words.length - 1)] = i & 1 ? 0 : Math.imul(i, 0x9e3779b9);`;
  const worker = new Worker(scribble, { eval: true, workerData: buffer });
  await new Promise((resolve) => worker.once('message', resolve));
  try {
    const values = new Float32Array(buffer);
    for (const reduction of REDUCTIONS) {
      const labels = /^s(parse|orted)/.test(reduction.term)
        ? values.subarray(0, size / 128)
        : values;
      expect(reducer(reduction)(null, 128, labels, values).firstInvalid ?? -1).toBe(-1);
    }
    expect(addon.partition(values, values, f32(size)).at(-1)).toBe(size);
    expect(addon.keepScores(RULES, values, values, values, f32(size), f64(size)).pairs.at(-1)).toBe(
      size,
    );
  } finally {
    await worker.terminate();
  }
});
