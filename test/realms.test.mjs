// What test runners do to a library. test/slow/jest.slow.mjs tries Jest itself.
import { runInNewContext } from 'node:vm';
import { deserialize, Metric } from 'streamscore';
import { expect, test } from 'vitest';
import { runModule } from './support/process.mjs';

class Foreign extends Metric {
  initialState() {
    return runInNewContext('new Map([["set", new Set([1])], ["sums", Float64Array.of(0.1)]])');
  }
  prepare() {}
  commit() {}
  compute(state) {
    return state;
  }
}

test('Maps, Sets and typed arrays of another realm are saved and rounded', () => {
  const reopened = deserialize(new Foreign().serialize(), { classes: [Foreign] }).result();
  expect(reopened.get('set')).toEqual(new Set([1]));
  expect(new Foreign({ dtype: 'float32' }).result().get('sums')[0]).toBe(Math.fround(0.1));
});

test('an asynchronous update finishes under fake timers', () => {
  const { stdout } = runModule(`
    import timers from 'node:timers';
    import { Sum } from 'streamscore';
    globalThis.setImmediate = timers.setImmediate = () => {};
    const sum = await new Sum().updateStateAsync(new Float32Array(2 ** 22).fill(1));
    console.log(String(sum.result()));`);
  expect(stdout).toBe(`${2 ** 22}\n`);
});
