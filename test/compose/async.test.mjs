import { setImmediate } from 'node:timers/promises';
import { makeVector } from 'apache-arrow';
import {
  AUC,
  MeanSquaredError,
  MetricSet,
  Precision,
  Sliced,
  Sum,
  TruePositives,
  Windowed,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { scoredRows } from '../support/random.mjs';
import { Tally } from './members.mjs';

const ROWS = 2 ** 21 + 5;
const { labels, scores } = scoredRows(ROWS);
const keys = new Uint8Array(ROWS).map((_, i) => i % 3);
const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

/** Calls `act` between the first piece of an update and the second. */
class Meddler extends Tally {
  static act;

  prepare() {
    if (Meddler.act) queueMicrotask(Meddler.act);
    Meddler.act = undefined;
    // Outlasts the turn, whatever the machine.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    return this.initialState();
  }
}

const set = () =>
  new MetricSet({ auc: new AUC(), error: new MeanSquaredError(), meddler: new Meddler() });

describe.each([
  ['a MetricSet', set, []],
  ['a Sliced', () => new Sliced(new MetricSet({ auc: new AUC(), meddler: new Meddler() })), [keys]],
  ['a Windowed', () => new Windowed(set(), { windowMs: 1, stepMs: 1, now: () => 0 }), []],
])('updateStateAsync of %s', (_, make, leading) => {
  const started = () => make().updateState(...leading.map(() => 0), [0, 1], [0.6, 0.7]);

  async function expectRejected(yPred, error, act, signal) {
    const metric = started();
    const before = metric.serialize();
    Meddler.act = act;
    const pending = metric.updateStateAsync(...leading, labels, yPred, null, { signal });
    await expect(pending).rejects.toThrow(error);
    expect(metric.serialize()).toEqual(before);
  }

  test('gives what updateState gives, and shows nothing before the end', async () => {
    const metric = started();
    const before = metric.result();
    let during;
    Meddler.act = () => {
      during = metric.result();
    };
    expect(await metric.updateStateAsync(...leading, labels, scores, keys)).toBe(metric);
    expect(during).toEqual(before);
    expectClose(
      metric.result(),
      started()
        .updateState(...leading, labels, scores, keys)
        .result(),
    );
  });

  test('changes nothing if aborted, before or during', async () => {
    const reason = new Error('Enough.');
    await expectRejected(scores, reason, undefined, AbortSignal.abort(reason));
    const controller = new AbortController();
    await expectRejected(scores, reason, () => controller.abort(reason), controller.signal);
  });

  test('changes nothing if the last row is bad', () =>
    expectRejected(scores.with(-1, NaN), refusal('ERR_VALUE', `yPred[${ROWS - 1}]`)));

  test('changes nothing if a buffer is transferred', async () => {
    const [own, arrow] = [scores.slice(), scores.slice()];
    const gone = refusal('ERR_TYPE', 'yPred was transferred');
    await expectRejected(own, gone, () => transfer(own));
    await expectRejected(own, gone);
    await expectRejected(makeVector(arrow), gone, () => transfer(arrow));
  });

  test.each([undefined, ROWS])(
    'changes nothing if a buffer shrinks under a view of length %s',
    (length) => {
      const buffer = new ArrayBuffer(scores.byteLength, { maxByteLength: scores.byteLength });
      const view = new Float32Array(buffer, 0, length);
      view.set(scores);
      return expectRejected(view, refusal('ERR_TYPE', 'resized'), () => buffer.resize(64));
    },
  );
});

test('overlapping calls are all counted, and one that fails takes no other with it', async () => {
  const metric = new Sum();
  const ones = new Uint8Array(ROWS).fill(1);
  const calls = [ones, [NaN], ones, [5], ones].map((values) => metric.updateStateAsync(values));
  metric.updateState([7]);
  const outcomes = await Promise.allSettled(calls);
  expect(outcomes.map(({ status }) => status === 'fulfilled')).toEqual([
    true,
    false,
    true,
    true,
    true,
  ]);
  expect(metric.result()).toBe(3 * ROWS + 12);
});

test('the event loop turns during a large update', async () => {
  const zeros = new Uint8Array(2 ** 27);
  let isDone = false;
  const pending = new AUC().updateStateAsync(zeros, zeros).finally(() => {
    isDone = true;
  });
  let turns = 0;
  for (; !isDone; turns++) await setImmediate();
  expect((await pending).trueNegatives[1]).toBe(zeros.length);
  expect(turns).toBeGreaterThan(2);
});

test('a flat array that is one row is not cut', async () => {
  const make = () => new Precision({ topK: 2 });
  const { truePositives, falsePositives } = await make().updateStateAsync(labels, scores);
  expect(truePositives[0] + falsePositives[0]).toBe(2);
});

test('bad arguments reject, and do not throw', async () => {
  const metric = new AUC();
  await expect(metric.updateStateAsync('labels', [1])).rejects.toThrow(
    refusal('ERR_TYPE', 'yTrue'),
  );
  await expect(metric.updateStateAsync([1, 0], [1, 0, 1])).rejects.toThrow(refusal('ERR_SHAPE'));
  await expect(metric.updateStateAsync([1], [1], null, { signal: 1 })).rejects.toThrow(
    refusal('ERR_OPTION', 'signal'),
  );
});

describe('a batch stays whole', () => {
  const ones = new Uint8Array(ROWS).fill(1);
  const counter = () => new MetricSet({ rows: new TruePositives(), meddler: new Meddler() });

  /** Gives a window of two steps, and its clock, which has moved during an update. */
  async function crossing(steps) {
    const clock = { time: 0 };
    const metric = new Windowed(counter(), { windowMs: 2, stepMs: 1, now: () => clock.time });
    Meddler.act = () => {
      clock.time = steps;
    };
    await metric.updateStateAsync(ones, ones);
    expect(clock.time).toBe(steps);
    return { metric, clock };
  }

  test('in the step in which its update began', async () => {
    const { metric, clock } = await crossing(1);
    expect(metric.result().rows).toBe(ROWS);
    clock.time = 2;
    expect([metric.result().rows, metric.dropped]).toEqual([0, 0]);
  });

  test('and is dropped, if that step expires meanwhile', async () => {
    const { metric } = await crossing(2);
    expect([metric.result().rows, metric.dropped]).toEqual([0, ROWS]);
  });

  test.each([
    [1, [3, 0]],
    [2, [0, 3]],
  ])('if it is small, and the clock moves by %i before its turn', async (steps, expected) => {
    let time = 0;
    const metric = new Windowed(new Sum(), { windowMs: 2, stepMs: 1, now: () => time });
    const pending = metric.updateStateAsync([1, 1, 1]);
    time = steps;
    await pending;
    expect([metric.result(), metric.dropped]).toEqual(expected);
    time = 2;
    expect(metric.result()).toBe(0);
  });

  test('in the slice that a reset has made room for', async () => {
    const metric = new Sliced(counter(), { maxSlices: 1 }).updateState(0, [1], [1]);
    Meddler.act = () => metric.resetState();
    await metric.updateStateAsync(ones, ones, ones);
    expect(Array.from(metric.result(), ([key, { rows }]) => [key, rows])).toEqual([[1, ROWS]]);
  });
});
