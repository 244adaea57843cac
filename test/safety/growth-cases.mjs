// Small inputs that would need a great deal of time or memory if anything grew faster than they do.
// Each is `[work, ...outcomes]`: what the work may give, or the code with which it may be refused.
import * as s from 'streamscore';
import * as v1 from 'streamscore/v1';
import { liveBytes } from '../../bench/heap.mjs';
import { CATALOG } from '../support/catalog.mjs';
import { WRAPPINGS } from '../support/naive/wrappers.mjs';
import { seeded } from '../support/random.mjs';
import { once } from '../tf1/cases.mjs';

let time = 0;
const now = () => time;
const windowOf = (metric, steps) => new s.Windowed(metric, { windowMs: steps, stepMs: 1, now });
const slicesOf = (metric) => new s.Sliced(metric, { maxSlices: 2 ** 24 - 1 });
const range = (length) => Int32Array.from({ length }, (_, i) => i);
const ones = (length) => new Uint8Array(length).fill(1);
const reopened = (metric, revivers) =>
  s.deserialize(metric.clone().serialize(), { ...revivers, now });

/** Calls `act` once in each of so many steps. */
function tick(steps, act) {
  for (let step = 0; step < steps; step++) {
    time = step;
    act(step);
  }
}

/** A new key at each level in each step, so that a table of keys by keys or by steps is nearly empty. */
function catalogIn(wrap) {
  const steps = 60;
  let count = 0;
  for (const row of CATALOG) {
    const kind = wrap({ depth: 0, make: row.make }, { steps: 2 ** 20, now });
    const metric = kind.make();
    const batch = row.batch(seeded(1), 1);
    tick(steps, (step) => metric.updateState(...Array(kind.depth).fill(step), ...batch));
    reopened(metric, row.revivers).result();
    count++;
    // Only what one metric needs is of interest, not how late its buffers are collected.
    if (process.memoryUsage.rss() > 2e8) globalThis.gc();
  }
  return count;
}

/** Keys whose folded product with the golden ratio, a usual fixed hash, has no high bits. */
function collidingKeys(length) {
  const inverse = 0xf1de83e19937733dn;
  return BigInt64Array.from(range(length), (i) => {
    const folded = BigInt.asUintN(64, BigInt(i) * inverse);
    return folded ^ (folded >> 32n);
  });
}

const overflowOf = (keys) =>
  new s.Sliced(new s.Sum(), { maxSlices: 1 })
    .updateState(keys, ones(keys.length))
    .get(s.Sliced.OVERFLOW)
    .result();

function keepsCutKeys(asArgument) {
  const sliced = slicesOf(new s.Sum());
  for (let i = 0; i < 1000; i++)
    sliced.updateState(asArgument(`${i}`.padEnd(1e6, 'x').slice(0, 30)), [1]);
  return sliced.keys().length;
}

const largeMatrix = () => new s.ConfusionMatrix({ numClasses: 8192 });
const TWO_DAYS = 2 * 86_400;

export const CASES = {
  ...Object.fromEntries(
    Object.entries(WRAPPINGS)
      .filter(([where]) => /window|of slices/.test(where))
      .map(([where, wrap]) => [`the catalog ${where}`, [() => catalogIn(wrap), CATALOG.length]]),
  ),

  'listing four large confusion matrices': [
    () => slicesOf(largeMatrix()).updateState(range(4), range(4), range(4)).result().size,
    'ERR_LIMIT',
  ],
  'listing them in a window of sets': [
    () =>
      windowOf(slicesOf(new s.MetricSet({ matrix: largeMatrix() })), 2)
        .updateState(range(4), range(4), range(4))
        .result().size,
    'ERR_LIMIT',
  ],
  'fifteen nested sets around a name of quotes': [
    () => {
      let set = new s.MetricSet({ ['"'.repeat(4000)]: new s.Sum() });
      for (let depth = 1; depth < 15; depth++) set = new s.MetricSet({ set });
      let result = reopened(set.updateState([3]))
        .mergeState([set])
        .result();
      while (typeof result === 'object') [result] = Object.values(result);
      return result;
    },
    6,
    'ERR_LIMIT',
  ],
  'ragged labels with one long row': [
    () => {
      // Class 0 is always predicted, and the even rows have it.
      const rows = 14_000;
      const labels = Array.from(range(rows), (row) => (row === 0 ? [...range(rows)] : [row % 2]));
      const ops = v1.precision_at_k(
        labels,
        labels.map(() => [1, 0]),
        1,
      );
      return once(ops);
    },
    0.5,
  ],
  'two days of one-second steps': [
    () => {
      const metric = windowOf(new s.Sum(), TWO_DAYS);
      tick(TWO_DAYS + 1000, () => metric.updateState([1]));
      return metric.result();
    },
    TWO_DAYS,
  ],
  'a long window that is read at every step': [
    () => {
      const metric = windowOf(new s.Sum(), 40_000);
      let result;
      tick(60_000, () => {
        result = metric.updateState([1]).result();
      });
      return result;
    },
    40_000,
  ],
  'keys chosen to collide': [() => overflowOf(collidingKeys(500_001)), 500_000],
  'keys that differ only in their high bits': [
    () => overflowOf(BigInt64Array.from(range(500_001), (i) => BigInt(i) << 44n)),
    500_000,
  ],
  'single keys cut from large strings': [() => keepsCutKeys((key) => key), 1000],
  'lists of keys cut from large strings': [() => keepsCutKeys((key) => [key]), 1000],
  'long lists of thresholds that are no longer in use': [
    () => {
      // Each list takes over a megabyte as text, so a cache keyed by them all would pass this.
      const before = liveBytes();
      for (let i = 0; i < 40; i++) {
        const thresholds = Array.from(range(2 ** 16), (nth) => (nth / (2 ** 16 + i)) ** 2);
        new s.TruePositives({ thresholds }).updateState([0, 1], [0.2, 0.8]);
      }
      return liveBytes() - before < 40e6 ? 'let go' : 'kept';
    },
    'let go',
  ],

  'keys that arrive one by one, in updates and in merges': [
    () => {
      const [metric, shard] = [slicesOf(new s.Sum()), slicesOf(new s.Sum())];
      for (let key = 0; key < 100_000; key += 2) {
        shard.resetState();
        metric.updateState(key, [1]).mergeState([shard.updateState(key + 1, [1])]);
      }
      return metric.result().size;
    },
    100_000,
  ],
  'as many inner keys as outer ones': [
    () =>
      reopened(
        slicesOf(slicesOf(new s.Sum())).updateState(range(10_000), range(10_000), ones(10_000)),
      ).result().size,
    10_000,
  ],
  'new inner keys under the last of many outer ones': [
    () => {
      const metric = slicesOf(slicesOf(new s.Sum())).updateState(range(1e5), 0, ones(1e5));
      for (let key = 1; key < 40_000; key++) metric.updateState(99_999, key, [1]).get(0);
      return metric.get(99_999).keys().length;
    },
    40_000,
  ],
  'merging the views of many slices': [
    () => {
      const metric = slicesOf(new s.AUC()).updateState(range(40_000), ones(40_000), ones(40_000));
      return new s.AUC().mergeState(metric.keys().map((key) => metric.get(key))).truePositives[0];
    },
    40_000,
  ],
  'many windows, of which one has another number of classes': [
    () => {
      const metric = slicesOf(windowOf(new s.F1Score(), 2)).updateState(
        -1,
        [[1, 0, 0]],
        [[1, 0, 0]],
      );
      for (let key = 0; key < 20_000; key++) metric.updateState(key, [[1, 0]], [[1, 0]]);
      return metric.keys().length;
    },
    20_001,
  ],
  'as many keys as steps': [
    () => {
      const metric = windowOf(slicesOf(new s.Sum()), 10_000);
      tick(10_000, (step) => metric.updateState(step, [1]));
      return reopened(metric).result().size;
    },
    10_000,
  ],
  'many sketches of one row': [
    () =>
      slicesOf(new s.AUC({ mode: 'sketch' }))
        .updateState(range(10_000), ones(10_000), ones(10_000))
        .result().size,
    10_000,
  ],
  'many slices of many classes': [
    () =>
      slicesOf(new s.MeanIoU({ numClasses: 8192 }))
        .updateState(range(200), range(200), range(200))
        .result().size,
    200,
  ],
};
