import fc from 'fast-check';
import { deserialize, F1Score, MetricSet, Sliced, Sum, Windowed } from 'streamscore';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { refusal } from '../support/expect.mjs';

let time;
const now = () => time;
const windowOf = (metric = new Sum(), options = {}) =>
  new Windowed(metric, { windowMs: 30, stepMs: 10, now, ...options });

beforeEach(() => {
  time = 105;
});

test('steps are aligned to the clock, not to the first batch', () => {
  const metric = windowOf().updateState([1]);
  time = 129.9;
  expect(metric.result()).toBe(1);
  time = 130;
  expect([metric.result(), metric.dropped]).toEqual([0, 0]);
});

test('late rows count inside the window, and before it are dropped but still checked', () => {
  const metric = windowOf()
    .updateStateAt(80, [1], 3)
    .updateStateAt(79, [
      [2, 2],
      [2, 2],
      [2, 2],
    ]);
  expect(() => metric.updateStateAt(0, [NaN])).toThrow(refusal('ERR_VALUE', 'values[0]'));
  metric.updateStateAt(0, []);
  expect([metric.result(), metric.dropped]).toEqual([3, 3]);
  metric.resetState();
  expect([metric.result(), metric.dropped]).toEqual([0, 0]);
});

test('early rows wait for the clock, up to one window ahead', () => {
  const metric = windowOf().updateStateAt(139, [1]);
  for (const timeMs of [140, NaN, new Date(105)])
    expect(() => metric.updateStateAt(timeMs, [1])).toThrow(refusal('ERR_OPTION', 'timeMs'));
  expect(metric.result()).toBe(0);
  time = 130;
  expect(metric.result()).toBe(1);
});

test('hosts with skewed clocks merge into what a list of the events gives', () => {
  const event = fc.record({
    host: fc.nat(2),
    wait: fc.nat(12),
    age: fc.integer({ min: -20, max: 50 }),
    value: fc.nat(99),
  });
  const property = fc.property(fc.array(event, { maxLength: 30 }), (events) => {
    const stepOf = (timeMs) => Math.floor(timeMs / 10);
    const skews = [-7, 0, 12];
    const hosts = skews.map((skew) => windowOf(new Sum(), { now: () => time + skew }));
    let kept = [];
    let dropped = 0;
    time = -40;
    for (const { host, wait, age, value } of events) {
      time += wait;
      const clock = time + skews[host];
      const step = stepOf(clock - age);
      hosts[host].updateStateAt(clock - age, [value]);
      kept = kept.filter((each) => each.host !== host || each.step > stepOf(clock) - 3);
      if (step > stepOf(clock) - 3) kept.push({ host, step, value });
      else dropped++;
    }
    const all = windowOf().mergeState(hosts.map((host) => deserialize(host.serialize(), { now })));
    expect(all.dropped).toBe(dropped);
    for (const end = time + 60; time < end; time += 10) {
      const inside = kept.filter(({ step }) => step > stepOf(time) - 3 && step <= stepOf(time));
      expect(all.result()).toBe(inside.reduce((sum, { value }) => sum + value, 0));
    }
  });
  fc.assert(property, { seed: 1 });
});

test('only windows with the same steps merge', () => {
  for (const options of [{ windowMs: 40 }, { stepMs: 15 }])
    expect(() => windowOf().mergeState([windowOf(new Sum(), options)])).toThrow(
      refusal('ERR_MERGE', Object.keys(options)[0]),
    );
});

test('current gives an independent metric of the inner class', () => {
  const metric = windowOf().updateState([1]);
  const current = metric.current().updateState([2]);
  metric.updateState([4]);
  expect([current.constructor, current.result(), metric.result()]).toEqual([Sum, 3, 5]);
});

test('old steps are let go', () => {
  const metric = windowOf();
  const sizes = [];
  for (time = 0; time < 1000; time += 10) sizes.push(metric.updateState([1]).serialize().length);
  expect(sizes.at(-1)).toBeLessThan(1.1 * sizes[2]);
});

test('the clock is Date.now by default', ({ onTestFinished }) => {
  const clock = vi.spyOn(Date, 'now').mockReturnValue(100);
  onTestFinished(() => clock.mockRestore());
  const metric = deserialize(windowOf().updateState([1]).serialize());
  expect(metric.result()).toBe(1);
  clock.mockReturnValue(130);
  expect(metric.result()).toBe(0);
});

test.each([
  ['windowMs', { windowMs: 25 }],
  ['windowMs', { windowMs: undefined }],
  ['stepMs', { stepMs: 0 }],
  ['now', { now: 5 }],
  ['now()', { now: () => NaN }],
])('refuses a bad %s', (name, options) => {
  expect(() => windowOf(new Sum(), options).updateState([1])).toThrow(refusal('ERR_OPTION', name));
});

describe('data that would leave the window unreadable is refused', () => {
  const [two, three] = [[[0, 1]], [[0, 0, 1]]];

  test('another number of classes in a new step, until the old steps have gone', () => {
    const metric = windowOf(new F1Score()).updateState(two, two);
    time += 10;
    expect(() => metric.updateState(three, three)).toThrow(refusal('ERR_SHAPE', '[2]'));
    time += 20;
    expect(metric.updateState(three, three).result()).toEqual([0, 0, 1]);
  });

  test('another number of classes in a slice that is new to its step', async () => {
    const make = () => windowOf(new Sliced(new MetricSet({ f1: new F1Score() })));
    const first = make().updateStateAt(80, 'a', two, two).updateStateAt(90, 'b', two, two);
    first.updateState('a', two, two);
    for (const metric of [first, first.clone(), deserialize(first.serialize(), { now })]) {
      expect(() => metric.updateState('b', three, three)).toThrow(refusal('ERR_SHAPE', 'f1'));
      expect(() => metric.mergeState([make().updateState('b', three, three)])).toThrow(
        refusal('ERR_MERGE'),
      );
      await expect(metric.updateStateAsync('b', three, three)).rejects.toThrow('[2]');
      expect(metric.result().get('b')).toEqual({ f1: [0, 1] });
    }
  });
});

test('a merge refuses steps more than two windows ahead, which might never expire', () => {
  const aheadBy = (ms) => windowOf(new Sum(), { now: () => time + ms }).updateState([1]);
  const metric = windowOf();
  for (const ms of [70, 1e15])
    expect(() => metric.mergeState([aheadBy(0), aheadBy(ms)])).toThrow(refusal('ERR_MERGE'));
  expect(metric.mergeState([aheadBy(60)]).result()).toBe(0);
  time += 60;
  expect(metric.result()).toBe(1);
});

test("slices may differ in their number of classes, but not one slice's steps", () => {
  let time = 0;
  const make = () =>
    new Sliced(new Windowed(new F1Score(), { windowMs: 2, stepMs: 1, now: () => time }));
  const [two, three] = [[[1, 0]], [[1, 0, 0]]];
  const metric = make().updateState('a', two, two).updateState('b', three, three);
  time = 1;
  expect(() => metric.updateState('a', three, three)).toThrow(refusal('ERR_SHAPE'));
  const other = make().updateState('b', two, two);
  expect(() => metric.mergeState([other])).toThrow(refusal('ERR_MERGE'));
  time = 2;
  expect(metric.updateState('a', three, three).result().get('a')).toEqual([1, 0, 0]);
});
