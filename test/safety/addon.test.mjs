// Calls the addon directly, past TypeScript's validation. Under AddressSanitizer these also show
// that no call reads or writes out of bounds.
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { noise, outcomeOf } from './noise.mjs';

const ANY = { low: -Infinity, high: Infinity };
const RULES = { labels: ANY, predictions: ANY, skipInvalid: true };
const GRID = { gridSize: 4 };
const f32 = (length) => new Float32Array(length);
const f64 = (length) => new Float64Array(length);
const view = (data, offset, shape, strides) => ({ data, offset, shape, strides });
const u32 = (...values) => Uint32Array.from(values);
const shared = (Type, length) => new Type(new SharedArrayBuffer(Type.BYTES_PER_ELEMENT * length));
const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

/** Gives a function that runs one job, and gives its report and its parts. */
function reducer(reduction) {
  const handle = addon.createReduction(reduction, RULES);
  return (columns, labels, predictions, weights, sideInput, grouping) => {
    const report = f64(5);
    const job = [handle, columns, labels, predictions, weights, sideInput, grouping];
    const [sums, skipped] = addon.reduce(report, ...job) ?? [];
    return { firstInvalid: report[0], sums, skipped };
  };
}

/** A group for each distinct key, or so many that the keys take turns in. */
function groupingBy(keys, most = Infinity) {
  const found = addon.distinctKeys(keys, 2 ** 20);
  const firstRows = found.subarray(0, found.length / 3);
  const count = Math.min(most, firstRows.length);
  return { keys, firstRows, ids: Int32Array.from(firstRows, (_, i) => i % count), count };
}

/** One run of the slot 0, as an index and its bytes. */
const run = (...bytes) => [u32(0, 0, bytes.length), Uint8Array.from(bytes)];

const histogram = (options) => reducer({ kind: 'histogram', thresholds: GRID, ...options });

/** Everything that reads runs. Merging only copies a slot's lone run, so it gets two. */
const RUN_READERS = {
  addRuns: (...runs) => addon.addRuns(64, f64(64), ...runs),
  mergeRuns: (...runs) => addon.mergeRuns(64, ...runs, ...runs),
  measureRuns: (...runs) => addon.measureRuns(64, ...runs),
  readRuns: (...runs) => addon.readRuns(64, ...runs, ...runs),
  renumberPairs: (...runs) => addon.renumberPairs(8, u32(7, 6, 5, 4, 3, 2, 1, 0), ...runs),
  readSketch: (...runs) => addon.readSketch(f64(3 * 8192), ...runs, ...runs),
};

describe('a wrong call throws', () => {
  const handle = addon.createReduction({ kind: 'moments' }, RULES);
  const job = (first) => [first, 1, f32(4), f32(4), undefined, undefined, undefined];
  const grouping = (changes) => ({ ...groupingBy([Int32Array.of(7, 8, 7, 8)]), ...changes });
  const grouped = (changes, size = 4) =>
    histogram()(1, f32(size), f32(size), undefined, undefined, grouping(changes));
  const combine = (moves, length = 3) => addon.combineCells(0, 2, f64(4), f64(6), moves, length);
  const overlapping = f64(4);
  test.each(
    Object.entries({
      'no arguments': () => addon.reduce(),
      'no inputs': () => histogram()(1),
      'part of a job': () => addon.reduce(f64(5), ...job(handle).slice(0, -1)),
      'an object for a reduction': () => addon.reduce(f64(5), ...job({})),
      'a short report': () => addon.reduce(f64(9), ...job(handle), ...job(handle)),
      'a narrow report': () => addon.reduce(f32(10), ...job(handle)),
      'an empty batch': () => histogram()(1, f32(0), f32(0)),
      'a plain array': () => histogram()(1, [1], [1]),
      'a DataView': () => histogram()(1, new DataView(new ArrayBuffer(8)), f32(2)),
      'short labels': () => histogram()(1, f32(3), f32(4)),
      'short weights': () => histogram()(1, f32(4), f32(4), f32(3)),
      'no columns': () => histogram()(0, f32(4), f32(4)),
      'a partial row': () => histogram({ topK: 1 })(3, f32(4), f32(4)),
      'topK past the row': () => histogram({ topK: 3 })(2, f32(4), f32(4)),
      'too few column weights': () => histogram({ columnWeights: f64(1) })(2, f32(4), f32(4)),
      'too many slots': () => {
        const wide = view(f32(1), 0, [2 ** 30], [0]);
        const keys = groupingBy([new Uint8Array(64).map((_, i) => i)]);
        histogram({ perColumn: true })(2 ** 24, wide, wide, undefined, undefined, keys);
      },
      'an offset past the end': () => histogram()(1, view(f32(4), 1, [4], [1]), f32(4)),
      'halves in an array of bytes': () =>
        histogram()(1, { ...view(new Uint8Array(4), 0, [4], [1]), format: 'float16' }, f32(4)),
      'an unknown format': () =>
        histogram()(1, { ...view(new Uint16Array(4), 0, [4], [1]), format: 'int4' }, f32(4)),
      'a negative offset': () => histogram()(1, view(f32(4), -1, [4], [1]), f32(4)),
      'a stride past the end': () => histogram()(1, view(f32(4), 0, [4], [2]), f32(4)),
      'a stride that overflows': () => histogram()(1, view(f32(4), 0, [5], [2 ** 62]), f32(5)),
      'a shape that overflows': () =>
        histogram()(1, view(f32(4), 0, [2 ** 32, 2 ** 32], [0, 0]), f32(0)),
      'too many axes': () =>
        histogram()(1, view(f32(1), 0, Array(10).fill(1), Array(10).fill(0)), f32(1)),
      'unsorted cuts': () => histogram({ thresholds: { cuts: Float64Array.of(1, 0) } }),
      'a NaN cut': () => histogram({ thresholds: { cuts: Float64Array.of(NaN) } }),
      'a grid of one': () => histogram({ thresholds: { gridSize: 1 } }),
      'an unknown kind': () => reducer({ kind: 'other' }),
      'an unknown term': () => reducer({ kind: 'rowSum', term: 'other' }),
      'missing normalizers': () =>
        reducer({ kind: 'elementSum', term: 'relativeError' })(1, f32(2), f32(2)),
      'too few ids': () => reducer({ kind: 'rowSum', term: 'sparseMatch' })(2, f32(1), f32(4)),
      'too many classes': () => reducer({ kind: 'confusion' })(2 ** 16, f32(2 ** 16), f32(2 ** 16)),

      'no key columns': () => addon.distinctKeys([], 9),
      'no keys': () => addon.distinctKeys([f32(0)], 9),
      'key columns of two lengths': () => addon.distinctKeys([f32(4), f32(3)], 9),
      'keys for other rows': () => grouped({}, 6),
      'groups of a tensor': () =>
        reducer({ kind: 'tensorSums' })(1, f32(4), f32(4), undefined, undefined, grouping()),
      'no groups': () => grouped({ count: 0 }),
      'more groups than rows': () => grouped({ count: 5 }),
      'a group past the count': () => grouped({ ids: Int32Array.of(0, 2) }),
      'a negative group': () => grouped({ ids: Int32Array.of(0, -1) }),
      'too few groups': () => grouped({ ids: Int32Array.of(0) }),
      'a first row past the end': () => grouped({ firstRows: Float64Array.of(0, 4) }),
      'a first row of NaN': () => grouped({ firstRows: Float64Array.of(0, NaN) }),
      'no room for the order': () => addon.sortRows(grouping(), u32(0, 0, 0)),
      'taking a row past the end': () => addon.takeRows(f32(4), u32(0, 4), f32(2)),
      'taking part of a row': () => addon.takeRows(f32(4), u32(0, 1, 2), f32(2)),
      'more folds than a byte holds': () => addon.dealRows(new Uint8Array(4), 257, 0, 0),
      'no folds': () => addon.dealRows(new Uint8Array(4), 0, 0, 0),
      'too few units': () => addon.dealUnits(new Uint16Array(4), 9, 0, f32(3)),

      'a move to past the end': () => combine(u32(1, 0, 2)),
      'a move from past the end': () => combine(u32(0, 3, 1)),
      'a move that wraps around': () => combine(u32(2 ** 32 - 1, 0, 2)),
      'more moves than were given': () => combine(u32(0, 0, 1), 6),
      'an unknown kind of cells': () => addon.measureCells(3, f64(20)),
      'part of a compensated sum': () => addon.combineCells(1, 2, f64(4), f64(4), u32(0, 0, 1), 3),
      'part of the moments': () => addon.measureCells(2, f64(15)),
      'packing a slot past the end': () => addon.toRuns(2, f64(4), u32(2), 31),
      'a run for a slot past the end': () => addon.addRuns(2, f64(4), u32(2, 0, 1), run(0)[1]),
      'an index without bytes': () => addon.readRuns(4, u32(0, 0, 0)),
      'no room for the points': () => addon.readSketch(f64(6), ...run(0, 4)),

      'sorting integers': () => addon.sortScores(new Int32Array(4), undefined),
      'sorting shared memory': () => addon.sortScores(shared(Float32Array, 4), undefined),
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
      'a range past the values': () => addon.areWithin(f32(4), 0, 5, 0, 1, false),
      'a range of integers': () => addon.areWithin(u32(1), 0, 1, 0, 1, false),
      'no room for shares': () => addon.placeScores(f32(4), f32(4), f64(3)),
      'a short bitmap': () => addon.fillUnset(f32(9), new Uint8Array(1), 0, 1, 0),
      'an unknown instruction set': () => addon.useIsa('mmx'),
      'no threads': () => addon.useThreads(0),
    }),
  )('%s', (_, call) => {
    expect(call).toThrow(TypeError);
  });

  describe.each(
    Object.entries({
      'ends before it begins': [u32(0, 1, 0), new Uint8Array(1)],
      'ends past its bytes': [u32(0, 0, 2), new Uint8Array(1)],
      'ends inside a varint': run(0x80),
      'lacks its amount': run(2),
      'ends inside a float': run(3, 0, 0, 0, 0, 0, 0, 0),
      'has an endless varint': run(...Array(10).fill(0x80), 0),
      'has a cell past the last': run(0xfc, 0xff, 0x7f),
      'has a cell that wraps around': run(0x80, 0x80, 0x80, 0x80, 0x40),
    }),
  )('a run that %s', (_, damaged) => {
    test.each(Object.entries(RUN_READERS))('in %s', (_, read) => {
      expect(() => read(...damaged)).toThrow(/^a run is/);
    });
  });

  test.each([
    ['labels', /past its array/],
    ['keys', /keys differ in size/],
    ['firstRows', /a group for each key/],
    ['report', /too short/],
  ])('a getter of a later job that frees the %s', (name, message) => {
    const { keys, ...rest } = groupingBy([f32(4096)]);
    const arrays = { labels: f32(4096), keys: keys[0], firstRows: rest.firstRows, report: f64(10) };
    const scores = {
      ...view(f32(4), 0, [4], [1]),
      get offset() {
        transfer(arrays[name]);
        return 0;
      },
    };
    const first = [handle, 1, arrays.labels, f32(4096), undefined, undefined, { keys, ...rest }];
    const call = () => addon.reduce(arrays.report, ...first, ...job(handle).with(3, scores));
    expect(call).toThrow(message);
  });

  test('a getter that frees an earlier column of keys', () => {
    const freeing = () => {
      const keys = [f32(4096)];
      const get = () => {
        transfer(keys[0]);
        return f32(4096);
      };
      return Object.defineProperty(keys, 1, { get });
    };
    expect(() => addon.distinctKeys(freeing(), 9)).toThrow(/differ in size/);
    expect(() => addon.sortRows(grouping({ keys: freeing() }), u32(0))).toThrow(/differ in size/);
  });
});

test('a key that was not listed counts in the last group', () => {
  const keys = Int32Array.of(7, 8, 7);
  const grouping = groupingBy([keys]);
  keys[2] = -1;
  const sum = reducer({ kind: 'elementSum', term: 'value' });
  const values = Float32Array.of(1, 2, 4);
  const { sums } = sum(1, values, values, undefined, undefined, grouping);
  expect([sums[0] + sums[2], sums[4] + sums[6]]).toEqual([1, 6]);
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
  { kind: 'sketch', perColumn: true },
  { kind: 'keptScores' },
  { kind: 'keptScores', perColumn: true },
  { kind: 'confusion' },
  { kind: 'calibration', thresholds: GRID, logits: true },
  ...['squaredError', 'binaryCrossentropy', 'poisson', 'logCosh'].map((term) => ({
    kind: 'elementSum',
    term,
  })),
  ...['sparseMatch', 'sparseCrossentropy', 'sortedIdsMatch', 'topKMatch', 'pearson'].map(
    (term) => ({ kind: 'rowSum', term, parameter: 1e9, ignoredLabel: 1 }),
  ),
  { kind: 'classSums', choice: 'above', threshold: 0.5 },
  { kind: 'classSums', choice: 'firstHighest' },
  { kind: 'classSums', choice: 'allHighest', labelShare: 0.5 },
  { kind: 'tensorSums' },
  { kind: 'moments' },
  { kind: 'extremes', of: 'absoluteError' },
  { kind: 'valueSketch', of: 'value' },
  { kind: 'keptScores', of: 'error' },
  { kind: 'querySums', measure: 'exponentialNdcg', k: 2, fromSortedIds: false },
  { kind: 'querySums', measure: 'averagePrecision', k: null, fromSortedIds: true },
  { kind: 'atKSums', k: 2, classId: null },
  { kind: 'atKSums', k: null, classId: 1 },
];

const takesGroups = ({ kind }) => kind !== 'tensorSums';

const TYPES = [Float32Array, Float64Array, Uint8Array, Int16Array, Int32Array, BigInt64Array];

describe.each(RUNTIMES.filter(({ threads }) => threads > 1))('random input on $isa', (runtime) => {
  test('every reduction takes any bits in well-formed arrays', () => {
    const sizes = fc.tuple(fc.constantFrom(1, 2, 7, 33, 70), fc.constantFrom(18, 64, 1030));
    const property = fc.property(
      fc.constantFrom(...REDUCTIONS),
      sizes,
      fc.constantFrom(...TYPES),
      fc.nat(),
      fc.constantFrom(0, 1, 2),
      (reduction, [rows, columns], Type, seed, keyColumns) => {
        const size = rows * columns;
        const isByRow = ['rowSum', 'classSums', 'querySums', 'atKSums'].includes(reduction.kind);
        const labels = noise(Type, /^s(parse|orted)/.test(reduction.term) ? rows : size, seed);
        const units = isByRow ? rows : size;
        const weights = seed % 3 ? undefined : noise(Float32Array, units, seed + 2);
        const keys = Array.from({ length: keyColumns }, (_, i) => noise(Type, rows, seed + i));
        const grouping = keyColumns > 0 && takesGroups(reduction) ? groupingBy(keys, 5) : undefined;
        const scores = noise(Type, size, seed + 1);
        const outcome = reducer(reduction)(columns, labels, scores, weights, undefined, grouping);
        expect(outcome.firstInvalid).toBe(-1);
      },
    );
    onRuntime(runtime, () => fc.assert(property, { seed: 1, numRuns: 600 }));
  });

  test('every function returns or throws a TypeError, whatever its arguments', () => {
    const small = fc.constantFrom(0, 1, 2, 4, 10, 20, -1, 0.5, NaN, 2 ** 31, 2 ** 64);
    const array = fc
      .tuple(
        fc.constantFrom(...TYPES, Float32Array, Float64Array, Float64Array, Uint32Array),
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
      fc.constantFrom(undefined, null, RULES, GRID, 'text', groupingBy([u32(1, 2, 1, 2)])),
      fc.array(array, { maxLength: 2 }),
    );
    const { useThreads: _, suggestThreads: __, ...functions } = addon;
    const callable = fc.constantFrom(
      ...Object.values(functions),
      ...REDUCTIONS.map(
        (reduction) =>
          (...args) =>
            reducer(reduction)(2, ...args),
      ),
    );
    const property = fc.property(callable, fc.array(argument, { maxLength: 8 }), (call, args) => {
      expect(['returned', 'TypeError']).toContain(outcomeOf(() => call(...args)));
    });
    onRuntime(runtime, () => fc.assert(property, { seed: 2, numRuns: 5000 }));
  });
});

test('runs of random bytes are read or refused, and what is read adds up', () => {
  const byte = fc.oneof(fc.nat(255), { arbitrary: fc.nat(7), weight: 6 });
  const outcomes = new Set();
  const property = fc.property(fc.array(byte, { maxLength: 24 }), (bytes) => {
    const runs = run(...bytes);
    for (const read of Object.values(RUN_READERS)) outcomes.add(outcomeOf(() => read(...runs)));
    const cells = f64(64);
    if (outcomeOf(() => addon.addRuns(64, cells, ...runs)) !== 'returned') return;
    const again = f64(64);
    addon.addRuns(64, again, ...addon.mergeRuns(64, ...addon.toRuns(64, cells, u32(0), 3)));
    expect([...again]).toEqual([...cells]);
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
  expect(outcomes).toEqual(new Set(['returned', 'TypeError']));
});

test('random moves add exactly the slots that they name, or are refused', () => {
  const place = fc.oneof({ arbitrary: fc.nat(4), weight: 9 }, fc.constant(2 ** 32 - 1));
  const property = fc.property(fc.tuple(place, place, place), ([to, from, count]) => {
    // The cells lie inside a larger array, which shows any write beyond them.
    const all = f64(12);
    const source = f64(10).map((_, i) => i + 1);
    const outcome = outcomeOf(() =>
      addon.combineCells(0, 2, all.subarray(2, 10), source, u32(to, from, count), 3),
    );
    const fits = to + count <= 4 && from + count <= 5;
    const expected = f64(12);
    if (fits) expected.set(source.subarray(2 * from, 2 * (from + count)), 2 + 2 * to);
    expect([outcome, all]).toEqual([fits ? 'returned' : 'TypeError', expected]);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test('shared memory that another thread scribbles on does no harm', async () => {
  const size = 2 ** 18;
  const { buffer } = shared(Int32Array, size);
  const scribble = `
    const { workerData, parentPort } = require('node:worker_threads');
    const words = new Int32Array(workerData);
    parentPort.postMessage('started');
    for (let i = 0; ; i++) words[(i * 7919) & (words.length - 1)] = i & 1 ? 0 : Math.imul(i, 0x9e3779b9);`;
  const worker = new Worker(scribble, { eval: true, workerData: buffer });
  await new Promise((resolve) => worker.once('message', resolve));
  try {
    const values = new Float32Array(buffer);
    const words = new Uint32Array(buffer);
    const rows = size / 128;
    const byRow = groupingBy([words.subarray(0, rows), new Uint8Array(buffer, 0, rows)], 9);
    for (const reduction of REDUCTIONS) {
      const labels = /^s(parse|orted)/.test(reduction.term) ? values.subarray(0, rows) : values;
      for (const grouping of takesGroups(reduction) ? [undefined, byRow] : [undefined]) {
        const outcome = reducer(reduction)(128, labels, values, undefined, undefined, grouping);
        expect(outcome.firstInvalid).toBe(-1);
      }
    }

    const found = addon.distinctKeys([words, words], size);
    const sizes = found.subarray(found.length / 3, (2 * found.length) / 3);
    expect(sizes.reduce((sum, each) => sum + each)).toBe(size);
    const byElement = groupingBy([words], 100);
    const kept = reducer({ kind: 'keptScores' })(1, values, values, values, undefined, byElement);
    expect(kept.firstInvalid).toBe(-1);
    expect(addon.sortRows(byElement, new Uint32Array(size)).at(-1)).toBe(size);

    const bytes = new Uint8Array(buffer);
    const calls = [
      () => addon.takeRows(f32(size), words, f32(size)),
      () => addon.combineCells(0, 1, f64(64), f64(64), words, size),
      () => addon.toRuns(1, new Float64Array(buffer), words, 0),
      ...Object.values(RUN_READERS).flatMap((read) => [
        () => read(u32(0, 0, 16), bytes),
        () => read(words.subarray(0, 3), bytes),
      ]),
    ];
    for (let round = 0; round < 50; round++) {
      for (const call of calls) expect(['returned', 'TypeError']).toContain(outcomeOf(call));
    }
  } finally {
    await worker.terminate();
  }
});
