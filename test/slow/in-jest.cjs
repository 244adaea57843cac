// Jest runs this file in a project of its own. There, Node's modules give objects of another realm.
const { readFileSync, writeFileSync } = require('node:fs');
const { runInNewContext } = require('node:vm');
const { AUC, deserialize, evaluate, Metric, Sliced, Sum } = require('streamscore');
const { evaluateShards, startWorker } = require('streamscore/bullmq');
const { renderReport } = require('streamscore/report');

class Seen extends Metric {
  initialState() {
    return { batches: [] };
  }
  prepare({ yPred: { data } }) {
    return { batches: [{ set: new Set(data), map: new Map([['first', data[0]]]) }] };
  }
  commit(state, update) {
    state.batches.push(...update.batches);
  }
  compute({ batches }) {
    return batches.map(({ set, map }) => [set.size, map.get('first')]);
  }
}

afterEach(() => jest.useRealTimers());

test('a custom state with Maps and Sets is merged and reopened', () => {
  const merged = new Seen().mergeState([new Seen().updateState([0, 0, 0], [5, 6, 5])]);
  expect(deserialize(merged.serialize(), { classes: [Seen] }).result()).toEqual([[2, 5]]);
});

test("a result from another realm is rounded by dtype: 'float32'", () => {
  class Foreign extends Seen {
    compute() {
      return runInNewContext('new Map([[0, Float64Array.of(0.1)]])');
    }
  }
  expect(new Foreign({ dtype: 'float32' }).result().get(0)[0]).toBe(Math.fround(0.1));
});

test.each(['grid', 'sketch', 'exact'])('slices in mode %s are cloned and reopened', (mode) => {
  const metric = new Sliced(new AUC({ mode })).updateState('a', [0, 1, 0, 1], [0.1, 0.3, 0.5, 0.9]);
  expect(deserialize(metric.clone().serialize()).result().get('a')).toBeCloseTo(0.75);
});

test.each([false, true])('updates finish under fake timers (legacy: %s)', async (legacy) => {
  jest.useFakeTimers({ legacyFakeTimers: legacy });
  const sum = await new Sum().updateStateAsync(new Float32Array(2 ** 22).fill(1));
  expect(await evaluate(sum, [{ values: [1] }])).toBe(2 ** 22 + 1);
});

test('metrics are equal only if their states are, and slices equal a plain Map', () => {
  const of = (value) => new Sliced(new Sum()).updateState('a', [value]);
  expect(of(1)).toStrictEqual(of(1));
  expect(of(1)).not.toEqual(of(2));
  expect(of(1).result()).toEqual(new Map([['a', 1]]));
});

test('a report is drawn', async () => {
  const auc = new AUC().updateState([0, 1, 0, 1], [0.1, 0.3, 0.5, 0.9]);
  writeFileSync('auc.bin', auc.serialize());
  writeFileSync('report.html', await renderReport(auc));
});

test('objects are taken as shards, and a loader fails with its own message', async () => {
  const connection = { path: process.env.REDIS_SOCKET };
  const load = ({ values, file }) => (file ? readFileSync(file) : [{ values }]);
  const worker = await startWorker(load, { connection });
  try {
    const shards = [{ values: [1, 2] }, structuredClone({ values: [4] })];
    expect(await evaluateShards(new Sum(), shards, { connection })).toBe(7);
    await expect(
      evaluateShards(new Sum(), [{ file: 'absent' }], { connection, attempts: 1 }),
    ).rejects.toThrow('failed: ENOENT');
  } finally {
    await worker.close();
  }
});
