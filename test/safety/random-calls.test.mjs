// Random arguments, given straight to the addon. Under AddressSanitizer these also show that none
// takes it out of bounds.
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { groupingArguments } from '../support/jobs.mjs';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import {
  f32,
  f64,
  GRID,
  groupingBy,
  RULES,
  RUN_READERS,
  reducer,
  run,
  shared,
  u32,
  view,
} from './calls.mjs';
import { noise, outcomeOf } from './noise.mjs';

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
  { kind: 'confusion', mayBeDense: true },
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
      array.map(({ buffer }) => buffer),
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
    const all = f64(8);
    const source = f64(12).map((_, i) => i + 1);
    const outcome = outcomeOf(() =>
      addon.combineCells(0, 2, all.buffer, source.buffer, 2, u32(to, from, count).buffer, 3),
    );
    const fits = to + count <= 4 && from + count <= 5;
    const expected = f64(8);
    if (fits) expected.set(source.subarray(2 + 2 * from, 2 + 2 * (from + count)), 2 * to);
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
    expect(addon.sortRows(new Uint32Array(size), ...groupingArguments(byElement)).at(-1)).toBe(
      size,
    );

    const bytes = new Uint8Array(buffer);
    const calls = [
      () => addon.takeRows(f32(size), words, f32(size)),
      () => addon.allowsRows(buffer),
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
