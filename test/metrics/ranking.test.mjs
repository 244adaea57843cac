// What the catalog cannot hold: ragged rows, heavy ties, ids with grades, and long rows.
import { Field, Float32, Int32, Int64, List, Utf8 } from 'apache-arrow';
import * as s from 'streamscore';
import { describe, expect, test } from 'vitest';
import { classId, randomWeights } from '../support/batches.mjs';
import { EXPORTS } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { chunked, halfBits } from '../support/forms.mjs';
import { RANKING } from '../support/naive/ranking.mjs';
import { seeded } from '../support/random.mjs';
import { snapshot } from '../support/snapshot.mjs';

const times = (length, make) => Array.from({ length }, (_, i) => make(i));

const MEMBERS = [
  ...Object.keys(RANKING)
    .filter((name) => name !== 'GroupAUC')
    .flatMap((name) => [{}, { k: 1 }, { k: 4 }].map((options) => [name, options])),
  ['NDCG', { k: 3, gain: 'exponential' }],
  ['GroupAUC', {}],
];

function eachMember(more, make) {
  const members = MEMBERS.filter(([name]) => !(more.fromSortedIds && name === 'GroupAUC'));
  return Object.fromEntries(
    members.map(([name, own]) => [name + Object.values(own), make(name, { ...own, ...more })]),
  );
}
const setOf = (more = {}) =>
  new s.MetricSet(eachMember(more, (name, all) => new EXPORTS[name](all)));
const naive = (batch, more = {}) => eachMember(more, (name, all) => RANKING[name](all)(...batch));

function withOffsets(rows, Data, Offsets = Int32Array) {
  const offsets = [0];
  for (const row of rows) offsets.push(offsets.at(-1) + row.length);
  const convert = Offsets === BigInt64Array ? BigInt : Number;
  return { data: Data.from(rows.flat()), offsets: Offsets.from(offsets, convert) };
}
const arrow = (rows, type, ...cuts) =>
  chunked(rows, new List(new Field('item', type, true)), ...cuts);

const random = seeded(3);
const GRADES = times(120, () =>
  times(classId(8)(random), () => classId(4)(random) * (random() < 0.6)),
);
const SCORES = GRADES.map((row) => row.map(() => classId(3)(random) - 1));
const WEIGHTS = randomWeights(random, GRADES.length);

describe('ragged rows with tied scores', () => {
  const expected = naive([GRADES, SCORES, WEIGHTS]);
  const FORMS = {
    'nested arrays': (rows) => rows,
    'typed rows': (rows) => rows.map((row) => Int8Array.from(row)),
    'float32 and offsets': (rows) => withOffsets(rows, Float32Array),
    'int32 and 64-bit offsets': (rows) => withOffsets(rows, Int32Array, BigInt64Array),
    'plain arrays and offsets': (rows) => withOffsets(rows, Array, Array),
    'float16 and offsets': (rows) => ({
      ...withOffsets(rows, Array),
      data: halfBits(rows.flat(), 'float16'),
      dtype: 'float16',
    }),
    'Arrow lists': (rows) => arrow(rows, new Float32()),
    'Arrow chunks': (rows) => arrow(rows, new Int32(), 1, 50, 51),
  };

  test.each(Object.entries(FORMS))('give the mean over all orders, as %s', (_, form) => {
    expectClose(setOf().updateState(form(GRADES), form(SCORES), WEIGHTS).result(), expected);
    expectClose(setOf().updateState(GRADES, form(SCORES), WEIGHTS).result(), expected);
  });

  test('count a query with nothing relevant as 0, or leave it out', () => {
    const more = { onUndefined: 'nan' };
    expectClose(setOf(more).updateState(GRADES, SCORES).result(), naive([GRADES, SCORES], more));
    expect(new s.NDCG(more).updateState([[0, 0]], [[1, 2]]).result()).toBeNaN();
    for (const empty of [[[]], { data: [], shape: [1, 0] }, { data: [], offsets: [0, 0] }])
      expect(
        new s.NDCG()
          .updateState([[1]], [[1]])
          .updateState(empty, empty)
          .result(),
      ).toBe(0.5);
  });

  test('give the same one query at a time', () => {
    const set = setOf();
    for (const [i, row] of GRADES.entries()) set.updateState([row], [SCORES[i]], WEIGHTS[i]);
    expectClose(set.result(), expected);
  });

  test('go to their slices, in a window', () => {
    const keys = GRADES.map((_, i) => i % 3);
    const window = new s.Windowed(new s.Sliced(setOf()), { windowMs: 2, stepMs: 1, now: () => 0 });
    window.updateState(keys, arrow(GRADES, new Int32(), 7), SCORES, WEIGHTS);
    for (const key of [0, 1, 2]) {
      const weights = WEIGHTS.map((weight, i) => weight * (keys[i] === key));
      expectClose(window.result().get(key), naive([GRADES, SCORES, weights]));
    }
  });

  test('are taken in pieces, whose errors name the row of the whole', async () => {
    const repeated = (rows) => times(400, () => rows).flat();
    const [yTrue, yPred] = [GRADES, SCORES].map((rows) =>
      withOffsets(repeated(rows), Float32Array),
    );
    const sampleWeight = repeated([...WEIGHTS]);
    expectClose(await s.evaluate(setOf(), [{ yTrue, yPred, sampleWeight }]), expected);
    const lists = arrow(repeated(SCORES), new Float32(), 30_001);
    expectClose(setOf().updateState(yTrue, lists, sampleWeight).result(), expected);

    const row = yTrue.offsets.findLastIndex((end, i, all) => all[i + 1] > end + 1);
    yTrue.data[yTrue.offsets[row] + 1] = -1;
    await expect(setOf().updateStateAsync(yTrue, yPred)).rejects.toThrow(
      refusal('ERR_VALUE', `yTrue[${row}][1] to be a finite grade`),
    );
  });

  test.each(['nested arrays', 'Arrow lists', 'Arrow chunks'])('may be null in %s', (name) => {
    const form = FORMS[name];
    const [labels, scores] = [GRADES.with(0, null).with(50, null), SCORES.with(119, null)];
    const kept = GRADES.map((_, i) => +![0, 50, 119].includes(i));
    const batch = [form(labels), form(scores)];
    const skipping = setOf({ onInvalid: 'skip' }).updateState(...batch);
    expectClose(skipping.result(), naive([GRADES, SCORES, Float64Array.from(kept)]));
    expect(skipping.skipped).toBe(3);
    expectClose(
      setOf()
        .updateState(...batch, kept)
        .result(),
      skipping.result(),
    );
    expect(() => setOf().updateState(...batch)).toThrow(refusal('ERR_VALUE', 'yTrue[0][0]'));
  });
});

describe('long rows', () => {
  test.each([100, 128, 129, 1100])('with %i relevant items equal the model', (relevant) => {
    const grades = times(relevant + 200, (i) => (i < relevant ? 0.5 + classId(3)(random) : 0));
    const scores = grades.map(() => random());
    // A tie among relevant items, and one with others.
    [scores[1], scores[relevant], scores[relevant + 1]] = [scores[0], scores[2], scores[2]];
    const batch = [
      [grades, [1]],
      [scores, [0]],
    ];
    expectClose(
      setOf()
        .updateState(...batch)
        .result(),
      naive(batch),
    );
  });

  test('give a constant model what chance would, however its input is sorted', () => {
    const [size, relevant] = [200_000, 50_000];
    const yTrue = { data: new Uint8Array(size).fill(1, 0, relevant), offsets: [0, size] };
    const result = setOf()
      .updateState(yTrue, { ...yTrue, data: new Float32Array(size) })
      .result();
    for (const name of ['NDCG4', 'PrecisionAtK4', 'HitRate1', 'MeanReciprocalRank1'])
      expectClose(result[name], 0.25);
    expect([result.GroupAUC, result.HitRate, result.RecallAtK]).toEqual([0.5, 1, 1]);
  });
});

test('grades of any size give a finite NDCG', () => {
  const ndcg = (gain, grades) => new s.NDCG({ gain }).updateState([grades], [[2, 1]]).result();
  const second = 1 / Math.log2(3);
  const halfFirst = (0.5 + second) / (1 + 0.5 * second);
  expectClose(ndcg('exponential', [4999, 5000]), halfFirst);
  expectClose(ndcg('exponential', [5e-324, 1e-323]), halfFirst);
  expectClose(ndcg('linear', [0.8e308, 1.6e308]), halfFirst);
});

describe('fromSortedIds', () => {
  const more = { fromSortedIds: true };
  const ids = (most) => times(classId(most)(random), () => classId(12)(random));
  const retrieved = times(80, () => ids(9));
  const relevant = retrieved.map(() => ids(5));
  const graded = relevant.map((row) => new Map(row.map((id) => [id, classId(4)(random)])));
  const IDS = {
    numbers: (id) => id,
    strings: (id) => `doc-${id}`,
    'integers past 2^53': (id) => 2n ** 60n + BigInt(id),
  };

  test.each(Object.entries(IDS))('takes %s in lists, Sets, Maps and records', (_, idOf) => {
    const yPred = retrieved.map((row) => row.map(idOf));
    const lists = relevant.map((row) => row.map(idOf));
    const maps = graded.map((row) => new Map([...row].map(([id, grade]) => [idOf(id), grade])));
    const resultOf = (yTrue) => setOf(more).updateState(yTrue, yPred).result();
    for (const yTrue of [lists, lists.map((row) => new Set(row))])
      expectClose(resultOf(yTrue), naive([relevant, retrieved], more));
    for (const yTrue of [maps, maps.map(Object.fromEntries)])
      expectClose(resultOf(yTrue), naive([graded, retrieved], more));
  });

  test.each([
    ['strings', new Utf8()],
    ['integers past 2^53', new Int64()],
  ])('takes Arrow lists of %s', (name, type) => {
    const form = (rows, ...cuts) =>
      arrow(
        rows.map((row) => row.map(IDS[name])),
        type,
        ...cuts,
      );
    const set = setOf(more).updateState(form(relevant, 9), form(retrieved, 30, 31));
    expectClose(set.result(), naive([relevant, retrieved], more));
  });

  test('takes one relevant id for each query', () => {
    const mrr = new s.MeanReciprocalRank(more).updateState(['b', 'x'], [['a', 'b'], ['x']]);
    expect(mrr.result()).toBe(0.75);
  });
});

describe('a batch is refused, and changes nothing, for', () => {
  const ragged = [[1, 0], [1]];
  const view = (offsets) => ({ data: [1, 0, 1], offsets });
  const ids = { fromSortedIds: true };
  const skip = { onInvalid: 'skip' };
  test.each([
    ['a negative grade', {}, [[1, 0], [-1]], ragged, 'ERR_VALUE', 'yTrue[1][0]'],
    ['a score of NaN', {}, ragged, [[1, NaN], [1]], 'ERR_VALUE', 'yPred[0][1]'],
    ['unequal rows', skip, ragged, [[1], [1, 0]], 'ERR_SHAPE', 'yTrue[0] to be a list of length 1'],
    ['a table and lists', skip, [[1], [1]], [[1], [1, 0]], 'ERR_SHAPE', 'yTrue[1] to be a list'],
    ['unequal tables', skip, [[NaN]], [[1, 0]], 'ERR_SHAPE', 'fromSortedIds'],
    ['too few rows', {}, [[1, 0]], ragged, 'ERR_SHAPE', 'a row for each query'],
    ['flat input', {}, [1, 0], [1, 0], 'ERR_SHAPE', 'a row for each query'],
    ['falling offsets', {}, view([0, 2, 1, 3]), ragged, 'ERR_SHAPE', 'yTrue.offsets[2]'],
    ['a fractional offset', {}, view([0, 1.5, 3]), ragged, 'ERR_SHAPE', 'yTrue.offsets[1]'],
    ['a late first offset', {}, view([1, 2, 3]), ragged, 'ERR_SHAPE', 'yTrue.offsets[0]'],
    ['no last offset', {}, view([0, 2]), ragged, 'ERR_SHAPE', 'the length of the data'],
    ['a list in a row', {}, [[1, [0]], [1]], ragged, 'ERR_SHAPE', 'yTrue[0][1]'],
    ['ids as scores', {}, [['a']], [['a']], 'ERR_TYPE', 'fromSortedIds'],
    ['records beside scores', {}, [{ 1: 1 }], [[1]], 'ERR_TYPE', 'fromSortedIds'],
    ['scores as ids', ids, [[1]], [[0.5]], 'ERR_VALUE', 'yPred[0][0] to be an id'],
    ['strings and numbers', ids, [['1']], [[1]], 'ERR_TYPE', 'yPred[0][0] to be a string'],
    ['a bad grade of an id', ids, [{ a: -1 }], [['a']], 'ERR_VALUE', "grade of 'a' in yTrue[0]"],
    ['a grade in words', ids, [{ a: 'high' }], [['a']], 'ERR_TYPE', "grade of 'a' in yTrue[0]"],
    ['retrieved records', ids, [['a']], [{ a: 1 }], 'ERR_TYPE', 'best first'],
  ])('%s', (_, options, yTrue, yPred, code, words) => {
    const set = setOf(options).updateState([[1]], [[1]]);
    const before = snapshot(set);
    expect(() => set.updateState(yTrue, yPred)).toThrow(refusal(code, words));
    expect(snapshot(set)).toEqual(before);
  });
});

test('a metric of tables shares a set with them until the rows are ragged', () => {
  const set = new s.MetricSet({ hits: new s.HitRate({ k: 1 }), mse: new s.MeanSquaredError() });
  expect(set.updateState([[1, 0]], [[1, 0]]).result()).toEqual({ hits: 1, mse: 0 });
  const rows = [[1, 0], [1]];
  for (const ragged of [rows, arrow(rows, new Float32())]) {
    expect(() => set.updateState(ragged, ragged)).toThrow(
      refusal('ERR_SHAPE', 'yTrue[1] to be a list of length 2'),
    );
  }
});
