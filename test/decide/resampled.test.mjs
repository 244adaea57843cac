import { tableFromArrays, vectorFromArray } from 'apache-arrow';
import * as s from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { scoredRows, seeded } from '../support/random.mjs';
import { normal } from '../support/simulations.mjs';

const { AUC, Compared, Mean, MetricSet, Resampled, Sliced, Windowed, deserialize } = s;
const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));
const noise = (length, seed = 1) => {
  const random = seeded(seed);
  return new Float64Array(length).map(() => normal(random));
};
const NO_INTERVAL = { lower: NaN, upper: NaN };

describe('dealing', () => {
  test('gives one answer for whole, tiny, asynchronous and chunked batches', async () => {
    const rows = 300_000;
    const values = noise(rows);
    const keys = new Int32Array(rows).map((_, i) => i % 3);
    const make = () =>
      new Windowed(new Sliced(new Resampled(new Mean())), { windowMs: 2, stepMs: 1, now: () => 0 });
    const whole = make().updateState(keys, values).result();
    const feed = async (add) => {
      const metric = make();
      for (let i = 0; i < 5003; i++) metric.updateState(keys[i], values[i]);
      await add(metric, keys.subarray(5003), values.subarray(5003));
      expectClose(metric.result(), whole, 1e-10);
    };
    await feed((metric, ...rest) => metric.updateState(...rest));
    await feed((metric, ...rest) => metric.updateStateAsync(...rest));
    await feed((metric, keys, rest) => {
      const [head, tail] = [rest.slice(0, 77), rest.slice(77)].map((v) =>
        tableFromArrays({ v }).getChild('v'),
      );
      metric.updateState(keys, head.concat(tail));
    });
  });

  test('the seed and the folds change the interval, and never the value', () => {
    const [a, b, c] = [{}, { seed: 1 }, { folds: 1000 }].map((options) =>
      new Resampled(new Mean(), options).updateState(noise(5000)).result(),
    );
    expectClose([b.value, c.value], [a.value, a.value]);
    expect(new Set([a.lower, b.lower, c.lower]).size).toBe(3);
    expect(c.standardError * Math.sqrt(5000)).toBeCloseTo(1, 1);
  });

  test.each([2, 10, 100, 200, 'sorted'])('input of period %s does no harm', (period) => {
    const base = noise(period === 'sorted' ? 20_000 : period).sort();
    const values = listOf(20_000, (i) => base[i % base.length] + noise(1, i)[0]);
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const expected = Math.hypot(...values.map((value) => value - mean)) / values.length;
    const { standardError } = new Resampled(new Mean()).updateState(values).result();
    expect(standardError / expected).toBeGreaterThan(0.6);
    expect(standardError / expected).toBeLessThan(1.25);
  });

  test('shards and steps of one row are dealt as a stream is', () => {
    const values = noise(300);
    const stream = new Resampled(new Mean()).updateState(values).result();
    const shards = Array.from(values, (value) => new Resampled(new Mean()).updateState(value));
    expectClose(new Resampled(new Mean()).mergeState(shards).result(), stream, 1e-10);
    let time = 0;
    const window = new Resampled(
      new Windowed(new Mean(), { windowMs: 400, stepMs: 1, now: () => time }),
    );
    for (; time < values.length; time++) window.updateState(values[time]);
    const { value, upper } = window.result();
    expectClose(value, stream.value);
    expect((upper - value) / (stream.upper - value)).toBeCloseTo(1, 0.3);
  });

  test('memory follows the folds that have rows', () => {
    const sizeAt = (rows) => {
      const { labels, scores } = scoredRows(rows);
      return new Resampled(new AUC()).updateState(labels, scores).serialize().length;
    };
    expect(sizeAt(3)).toBeLessThan(sizeAt(100) / 4);
    expect(sizeAt(400_000)).toBeLessThan(1.2 * sizeAt(200_000));
  });
});

describe('units', () => {
  const byUnit = () => new Resampled(new Mean(), { byUnit: true });
  const ids = listOf(600, (i) => (i % 150) - 20);
  const values = noise(600);

  test('an id means the same in every form, batch and shard', () => {
    const expected = byUnit().updateState(ids, values).result();
    const forms = [
      Int16Array.from(ids),
      Float32Array.from(ids),
      BigInt64Array.from(ids, BigInt),
      ids.map(BigInt),
      vectorFromArray(ids),
    ];
    for (const form of forms) expectClose(byUnit().updateState(form, values).result(), expected);
    const single = byUnit();
    for (const [i, id] of ids.entries()) single.updateState(id, values[i]);
    expectClose(single.result(), expected, 1e-10);
    const shards = [0, 200, 400].map((at) =>
      byUnit().updateState(ids.slice(at, at + 200), values.slice(at, at + 200)),
    );
    expectClose(byUnit().mergeState(shards.reverse()).result(), expected, 1e-10);

    const wide = ids.map((id) => 2n ** 63n + BigInt(id));
    const names = ids.map((id) => `user ${id}`);
    for (const [a, b] of [
      [wide, BigUint64Array.from(wide)],
      [names, vectorFromArray(names)],
    ])
      expectClose(
        byUnit().updateState(a, values).result(),
        byUnit().updateState(b, values).result(),
      );
  });

  test('repeating the rows of each unit adds no certainty', () => {
    const once = byUnit().updateState(ids, values);
    expectClose(once.clone().mergeState([once]).result(), once.result());
  });

  test('ten are enough and nine are not, though they share folds', () => {
    for (let seed = 0; seed < 20; seed++) {
      const metric = new Resampled(new Mean(), { byUnit: true, seed, folds: 12 });
      metric.updateState(
        listOf(90, (i) => `u${i % 9}`),
        noise(90),
      );
      const reopened = deserialize(metric.serialize()).mergeState([metric]);
      expect(reopened.result()).toMatchObject(NO_INTERVAL);
      expect(reopened.updateState('last', 1).result().standardError).toBeGreaterThan(0);
    }
  });

  test.each([[[1, 2.5]], [[1, null]], [Float64Array.of(1, NaN)], [[1, true]], [null], [undefined]])(
    'refuses %s',
    (bad) => {
      const metric = byUnit().updateState([1, 2], [1, 2]);
      expect(() => metric.updateState(bad, [3, 4])).toThrow(refusal('ERR_VALUE', 'units'));
      expect(() => metric.updateState([1], [3, 4])).toThrow(refusal('ERR_SHAPE', 'units'));
      expect(metric.result().value).toBe(1.5);
    },
  );
});

describe('certainty', () => {
  test("ten values give Student's interval, and nine give none", () => {
    // Student's sleep data; the figures are R's t.test(paired = TRUE).
    const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
    const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
    expectClose(
      new Compared(new Mean()).updateState(first, second).result(),
      {
        baseline: 0.75,
        candidate: 2.33,
        difference: 1.58,
        lower: 0.7001142,
        upper: 2.4598858,
        pValue: 0.00283289,
      },
      1e-7,
    );
    const nine = new Compared(new Mean()).updateState(first.slice(1), second.slice(1));
    expect(nine.result()).toMatchObject({ ...NO_INTERVAL, pValue: NaN });
  });

  test('no spread gives no interval, and models that agree have a p-value of 1', () => {
    const tenths = listOf(1234, () => 0.1);
    expect(new Resampled(new Mean()).updateState(tenths).result()).toMatchObject({
      ...NO_INTERVAL,
      standardError: NaN,
    });
    const values = noise(500);
    const against = (other) => new Compared(new Mean()).updateState(values, other).result();
    expect(against(values)).toMatchObject({ ...NO_INTERVAL, difference: 0, pValue: 1 });
    const constant = new Compared(new Mean()).updateState(
      tenths,
      tenths.map(() => 0.3),
    );
    expect(constant.result()).toMatchObject({ ...NO_INTERVAL, pValue: NaN });
    expect(new Compared(new Mean()).result().pValue).toBeNaN();
  });

  test('a sketched quantile is no surer than its bucket', () => {
    const values = noise(5000).map((value) => 1000.3 + value / 10);
    const { lower, upper } = new Resampled(new s.Quantile({ q: 0.5 })).updateState(values).result();
    expect(lower).toBeLessThan(1000.2);
    expect(upper).toBeGreaterThan(1000.4);
    expect(upper - lower).toBeLessThan(10);
  });

  test('a weight scales a row', () => {
    const [light, heavy] = [1, 1000].map((weight) =>
      new Resampled(new Mean()).updateState(noise(200), weight),
    );
    expectClose(heavy.result(), light.result(), 1e-10);
  });
});

describe('nesting', () => {
  const { labels, scores } = scoredRows(900);
  const rival = scoredRows(900, 2).scores;
  const keys = listOf(900, (i) => (i < 4 ? 'tiny' : `k${i % 5}`));
  const units = listOf(900, (i) => i >> 1);
  const set = () =>
    new MetricSet({
      rows: new s.RowCount(),
      auc: new AUC({ mode: 'exact' }),
      recall: new s.Recall({ thresholds: [0.2, 0.5] }),
    });

  test('slices inside are as slices outside, overflow and all', async () => {
    const options = { maxSlices: 3, by: 'group' };
    const inside = new Compared(new Sliced(set(), options), { byUnit: true });
    const outside = new Sliced(new Compared(set(), { byUnit: true }), options);
    inside.updateState(units, keys, labels, rival, scores);
    await s.evaluate(outside, [{ keys, units, yTrue: labels, baseline: rival, candidate: scores }]);
    expect(s.records(inside)).toEqual(s.records(outside));
    const plain = new Sliced(set(), options).updateState(keys, labels, scores).result();
    for (const [key, { rows, auc }] of inside.result())
      expectClose([rows, auc.candidate], [plain.get(key).rows, plain.get(key).auc]);
    expect(inside.result().get('tiny').auc).toMatchObject(NO_INTERVAL);
    expect(outside.get('k0').clone().result()).toEqual(outside.result().get('k0'));

    const single = new Compared(new Sliced(set(), options), { byUnit: true });
    for (let i = 0; i < 900; i++)
      single.updateState(units[i], keys[i], labels[i], rival[i], scores[i]);
    expectClose(single.result(), inside.result(), 1e-10);
  });

  test("a user's own metric, and a subclass's own result, get intervals", () => {
    class Total extends s.Metric {
      initialState = () => ({ sum: 0, rows: 0 });
      prepare = ({ yPred }) => ({
        sum: yPred.data.reduce((a, b) => a + b, 0),
        rows: yPred.data.length,
      });
      commit(state, { sum, rows }) {
        state.sum += sum;
        state.rows += rows;
      }
      compute = ({ sum, rows }) => ({ unit: 'points', means: Float64Array.of(sum / rows) });
    }
    class Doubled extends MetricSet {
      result() {
        return 2 * super.result().mean;
      }
    }
    const mean = new Resampled(new Mean()).updateState(scores).result();
    expectClose(
      new Resampled(new Total()).updateState(labels, scores).result(),
      { unit: 'points', means: [mean] },
      1e-9,
    );
    const doubled = new Resampled(new Doubled({ mean: new Mean() })).updateState(scores).result();
    expectClose(doubled.upper, 2 * mean.upper, 1e-9);
  });

  test('classes line up, though a fold or a model lacks one', () => {
    const truth = listOf(60, (i) => (i === 0 ? 'ant' : i % 2 ? 'cat' : 'dog'));
    const guesses = truth.map((name, i) => (i % 7 === 1 ? 'dog' : i % 5 === 2 ? 'cat' : name));
    const make = (classes) =>
      new MetricSet({
        recall: new s.Recall({ average: null, classes }),
        counts: new s.ConfusionMatrix({ classes }),
      });
    const [found, named] = [undefined, ['ant', 'cat', 'dog']].map((classes) =>
      new Resampled(make(classes)).updateState(truth, guesses).result(),
    );
    expectClose([found.recall.slice(1), found.counts], [named.recall.slice(1), named.counts]);
    expect(found.recall[0]).toMatchObject({ value: 1, ...NO_INTERVAL });
    const duel = new Compared(make()).updateState(truth, guesses.with(1, 'bee'), guesses);
    const byClass = s.records(duel).filter(({ metric }) => metric === 'recall');
    expect(byClass.map((record) => record.class)).toEqual(['ant', 'bee', 'cat', 'dog']);
    expect(byClass[3].difference).toBe(0);
  });

  test('models may retrieve lists of any lengths', () => {
    const relevant = listOf(40, (i) => [`d${i % 3}`]);
    const [short, long] = [2, 4].map((most) =>
      listOf(40, (i) => listOf(i % (most + 1), (j) => `d${j}`)),
    );
    const make = () => s.presets.ranking({ fromSortedIds: true });
    const { rows, mrr } = new Compared(make()).updateState(relevant, short, long).result();
    const plain = [short, long].map((ids) => make().updateState(relevant, ids).result().mrr);
    expectClose([rows, mrr.baseline, mrr.candidate], [40, ...plain]);
    expect(mrr.pValue).toBeLessThan(1);
  });

  test('a batch without rows is one observation', () => {
    const metric = new Resampled(new s.MeanTensor());
    const values = noise(12);
    for (const value of values) metric.updateState([value, 1]);
    const { data, shape } = metric.result();
    expect(shape).toEqual([2]);
    expectClose(data[0], new Resampled(new Mean()).updateState(values).result());
  });
});

describe('refusals', () => {
  test('a bad value in either model refuses the batch for both', () => {
    const duel = new Compared(new AUC()).updateState([0, 1], [0.1, 0.9], [0.2, 0.8]);
    const before = duel.clone();
    expect(() => duel.updateState([0, 1], [0.1, NaN], [0.2, 0.8])).toThrow(
      refusal('ERR_VALUE', 'baseline[1]'),
    );
    expect(() => duel.updateState([0, 1], [0.1, 0.9], [7, 0.8])).toThrow(
      refusal('ERR_VALUE', 'candidate[0]'),
    );
    expect(() => duel.updateState([0, 1], [0.1], [0.2, 0.8])).toThrow(
      refusal('ERR_SHAPE', 'baseline'),
    );
    expect(() => duel.updateState([0, 1], [0.1, 0.9])).toThrow(refusal('ERR_TYPE', 'candidate'));
    expect(duel.serialize()).toEqual(before.serialize());
  });

  test('rows of another width are refused, though they reach a new fold', () => {
    const metric = new Resampled(new AUC({ multiLabel: true })).updateState([[0, 1]], [[0.1, 0.9]]);
    expect(() => metric.updateState([[0, 1, 1]], [[0.1, 0.9, 0.5]])).toThrow(refusal('ERR_SHAPE'));
    expect(metric.result().value).toBe(0);
  });

  test('options, nesting and merges that make no sense', () => {
    for (const options of [{ folds: 1 }, { level: 95 }, { seed: 0.5 }, { byUnit: 'user' }])
      expect(() => new Resampled(new Mean(), options)).toThrow(refusal('ERR_OPTION'));
    expect(() => new Compared(new Sliced(new Resampled(new AUC())))).toThrow(refusal('ERR_OPTION'));
    expect(() => new MetricSet({ a: new Compared(new AUC()), b: new AUC() })).toThrow(
      refusal('ERR_OPTION'),
    );
    const merge = (options) =>
      new Resampled(new Mean()).mergeState([new Resampled(new Mean(), options)]);
    expect(() => merge({ seed: 1 })).toThrow(refusal('ERR_MERGE', 'seed'));
    expect(() => merge({ level: 0.9 })).not.toThrow();
  });
});
