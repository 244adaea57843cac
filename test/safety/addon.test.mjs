// Calls the addon directly, past TypeScript's validation. Under AddressSanitizer these also show
// that no call reads or writes out of bounds.
import { describe, expect, test } from 'vitest';
import { groupingArguments, jobArguments } from '../support/jobs.mjs';
import { addon } from '../support/runtimes.mjs';
import {
  f32,
  f64,
  groupingBy,
  histogram,
  RULES,
  RUN_READERS,
  reducer,
  run,
  shared,
  transfer,
  u32,
  view,
} from './calls.mjs';

describe('a wrong call throws', () => {
  const handle = addon.createReduction({ kind: 'moments' }, RULES);
  const job = (first) => [first, 1, f32(4), f32(4), undefined, undefined, undefined];
  const grouping = (changes) => ({ ...groupingBy([Int32Array.of(7, 8, 7, 8)]), ...changes });
  const grouped = (changes, size = 4) =>
    histogram()(1, f32(size), f32(size), undefined, undefined, grouping(changes));
  const combine = (moves, length = 3, skipped = 0) =>
    addon.combineCells(0, 2, f64(4).buffer, f64(6).buffer, skipped, moves.buffer, length);
  const overlapping = f64(4);
  /** One column with room for four floats, which may be 0. */
  const held = (first, end, offset, width) =>
    u32(first, end, 1, 0, offset, width, 1, ...Array(9).fill(0)).buffer;

  test('while these, which the wrong ones are made from, do not', () => {
    expect(addon.allowsRows(held(0, 4, 48, 1))).toBe(true);
    expect(combine(u32(0, 1, 1), 3, 2)).toBeUndefined();
    expect(addon.reduce(f64(5).buffer, ...job(handle))[0]).toHaveLength(10);
  });

  test.each(
    Object.entries({
      'no arguments': () => addon.reduce(),
      'no inputs': () => histogram()(1),
      'part of a job': () => addon.reduce(f64(5).buffer, ...job(handle).slice(0, -1)),
      'an object for a reduction': () => addon.reduce(f64(5).buffer, ...job({})),
      'a short report': () => addon.reduce(f64(9).buffer, ...job(handle), ...job(handle)),
      'a typed array for a report': () => addon.reduce(f64(10), ...job(handle)),
      'a view that is cut short': () =>
        addon.reduce(
          f64(5).buffer,
          ...jobArguments(handle, 1, view(f32(4), 0, [4], [1])).slice(0, 7),
        ),
      'an unknown form of input': () => addon.reduce(f64(5).buffer, ...job(handle).with(2, 11)),
      'an input that is derived without end': () => {
        const deep = (depth) =>
          depth ? { operation: 'softmax', source: deep(depth - 1) } : f32(4);
        histogram()(1, f32(4), deep(9));
      },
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
      'no room for the order': () => addon.sortRows(u32(0, 0, 0), ...groupingArguments(grouping())),
      'nothing to sort by': () => addon.sortRows(u32(0), undefined),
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
      'part of a compensated sum': () =>
        addon.combineCells(1, 2, f64(4).buffer, f64(4).buffer, 0, u32(0, 0, 1).buffer, 3),
      'skipping past the end': () => combine(u32(0, 0, 0), 3, 7),
      'a move from past the end, after skipping': () => combine(u32(0, 2, 1), 3, 1),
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
      'held rows with no header': () => addon.allowsRows(new ArrayBuffer(8)),
      'more held columns than the header has': () => addon.allowsRows(u32(0, 1, 1, 0).buffer),
      'held rows past the memory': () => addon.allowsRows(held(0, 5, 48, 1)),
      'held rows that run backwards': () => addon.allowsRows(held(2, 1, 48, 1)),
      'a held column past the memory': () => addon.allowsRows(held(0, 1, 68, 1)),
      'a held column that is not aligned': () => addon.allowsRows(held(0, 1, 49, 1)),
      'held rows whose size overflows': () => addon.allowsRows(held(0, 2 ** 31, 48, 2 ** 31)),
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
