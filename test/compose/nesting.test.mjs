// Every nesting of the wrappers, against a model that keeps the rows and feeds plain metrics.
import fc from 'fast-check';
import { AUC, deserialize, evaluate, MeanMetricWrapper, Recall } from 'streamscore';
import { expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { keysOf, setOf, slicesOf, windowOf } from '../support/naive/wrappers.mjs';
import { bias, REVIVERS, Tally } from './members.mjs';

let time = 0;
const now = () => time;
const STEP = 10;
const STEPS = 3;

const columnsOf = (rows) => ['label', 'score', 'weight'].map((key) => rows.map((row) => row[key]));

const plain = (make) => ({
  make,
  depth: 0,
  model: (rows) =>
    make()
      .updateState(...columnsOf(rows))
      .result(),
});

const LEAVES = [
  plain(() => new AUC({ numThresholds: 5 })),
  plain(() => new AUC({ mode: 'exact' })),
  plain(() => new Tally()),
  plain(() => new MeanMetricWrapper(bias)),
];
const RECALL = plain(() => new Recall());

const WRAPPERS = {
  MetricSet: (inner) => setOf({ inner, recall: RECALL }),
  Sliced: slicesOf,
  Windowed: (inner) => windowOf(inner, { steps: STEPS, stepMs: STEP, now }),
};

const NAMES = Object.keys(WRAPPERS);
const deeper = (paths) => paths.flatMap((path) => NAMES.map((name) => [...path, name]));
const PATHS = [deeper([[]]), deeper(deeper([[]])), deeper(deeper(deeper([[]])))].flat();

const kindOf = (path, leaf, maxSlices) =>
  path.reduceRight((inner, name) => WRAPPERS[name](inner, maxSlices), leaf);

const argumentsOf = (rows, depth) => [...keysOf(rows, depth), ...columnsOf(rows)];

/** Ways to add rows. Each gives the metric to go on with. */
const WAYS = {
  update: (metric, rows, { depth }) => metric.updateState(...argumentsOf(rows, depth)),
  async: (metric, rows, { depth }) => metric.updateStateAsync(...argumentsOf(rows, depth)),
  rowByRow(metric, rows, { depth }) {
    for (const { keys, label, score, weight } of rows)
      metric.updateState(...keys.slice(0, depth), [label], [score], weight);
    return metric;
  },
  async evaluate(metric, rows, { depth }) {
    const [yTrue, yPred, sampleWeight] = columnsOf(rows);
    const keys = keysOf(rows, depth);
    await evaluate(metric, [{ yTrue, yPred, sampleWeight, keys: depth === 1 ? keys[0] : keys }]);
    return metric;
  },
  clone(metric, rows, kind) {
    const copy = metric.clone();
    WAYS.update(metric, rows, kind);
    return WAYS.update(copy, rows, kind);
  },
  serialize: (metric, rows, kind) =>
    WAYS.update(deserialize(metric.serialize(), { ...REVIVERS, now }), rows, kind),
  afterRefusal(metric, rows, kind) {
    const bad = { keys: ['new', 'new', 'new'], label: 1, score: 0.5, weight: 1 };
    const args = argumentsOf([...rows, bad], kind.depth);
    expect(() => metric.updateState(...args.with(-1, [...args.at(-1), 1]))).toThrow(
      refusal('ERR_SHAPE'),
    );
    return WAYS.update(metric, rows, kind);
  },
  merge(metric, rows, kind) {
    const config = JSON.parse(JSON.stringify(metric.getConfig()));
    const shard = WAYS.update(
      metric.constructor.fromConfig(config, { ...REVIVERS, now }),
      rows,
      kind,
    );
    metric.mergeState([shard]);
    // Were any state shared with the shard, this would show in the metric.
    WAYS.update(shard, rows, kind);
    return metric;
  },
};

const ROW = fc.record({
  keys: fc.array(fc.constantFrom('a', 'b', '1', 1), { minLength: 3, maxLength: 3 }),
  label: fc.nat(1),
  score: fc.nat(8).map((n) => n / 8),
  weight: fc.nat(3),
});

function checkAgainstModel(path, { maxSlices, ways, longestWait }) {
  const action = fc.record({
    way: fc.constantFrom(...ways),
    wait: fc.nat(longestWait),
    rows: fc.array(ROW),
  });
  const actions = fc.array(action, { minLength: 2, maxLength: 6 });
  const property = fc.asyncProperty(fc.constantFrom(...LEAVES), actions, async (leaf, plan) => {
    const kind = kindOf(path, leaf, maxSlices);
    let metric = kind.make();
    const seen = [];
    time = 0;
    for (const { way, wait, rows } of plan) {
      metric = await WAYS[way](metric, rows, kind);
      seen.push(...rows.map((row) => ({ ...row, step: Math.floor(time / STEP) })));
      time += wait;
      expectClose(metric.result(), kind.model(seen, 0));
    }
    metric.resetState();
    expectClose(metric.result(), kind.model([], 0));
  });
  return fc.assert(property, { seed: 1, numRuns: 15 });
}

test.each(PATHS.map((path) => [path.join(' of '), path]))('%s', (_, path) =>
  checkAgainstModel(path, { maxSlices: 100, ways: Object.keys(WAYS), longestWait: 2 * STEP }),
);

// Shards, and the steps of a window, each serve their own first keys; so no merging and no waiting.
test.each(PATHS.filter((path) => path.includes('Sliced')).map((path) => [path.join(' of '), path]))(
  '%s, with more keys than slices',
  (_, path) => {
    const ways = Object.keys(WAYS).filter((way) => way !== 'merge');
    return checkAgainstModel(path, { maxSlices: 2, ways, longestWait: 0 });
  },
);

test.each(NAMES)('%s takes an empty copy of its argument, and never touches it', (name) => {
  const argument = new Tally().updateState([1], [5]);
  const kind = WRAPPERS[name]({ ...LEAVES[2], make: () => argument }, 10);
  const rows = [{ keys: ['a'], label: 1, score: 1, weight: 1, step: Math.floor(time / STEP) }];
  expectClose(WAYS.update(kind.make(), rows, kind).result(), kind.model(rows, 0));
  expect(argument.result()).toEqual({ total: 5, rows: 1 });
});

test.each(NAMES)('%s refuses what is no metric, and bytes whose class it is not given', (name) => {
  expect(WRAPPERS[name]({ make: () => AUC }, 10).make).toThrow(refusal('ERR_OPTION', 'a metric'));
  const bytes = WRAPPERS[name](LEAVES[2], 10).make().serialize();
  expect(() => deserialize(bytes)).toThrow(refusal('ERR_OPTION', 'Tally'));
});
