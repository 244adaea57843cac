import { MeanSquaredError, MeanTensor, Metric, Precision, Sum } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { halfBits, halfValue, inFortranOrder } from '../support/forms.mjs';
import { runModule } from '../support/process.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';

/** Keeps what a user's metric is shown. */
class Echo extends Metric {
  initialState() {
    return [];
  }
  prepare({ yPred, weightAt }) {
    return Array.from(yPred.data, (value, i) => value * weightAt(i));
  }
  commit(state, update) {
    for (const value of update) state.push(value);
  }
  compute(state) {
    return state;
  }
}

describe.each(['float16', 'bfloat16'])('every %s', (dtype) => {
  const bits = Uint16Array.from({ length: 2 ** 16 }, (_, i) => i);
  const view = { data: bits, shape: [bits.length], dtype };
  const values = Array.from(bits, (each) => halfValue(each, dtype));

  test.each(RUNTIMES)('reaches the kernels exactly on %o', (runtime) => {
    const metric = new MeanTensor({ onInvalid: 'skip' });
    onRuntime(runtime, () => metric.updateState(view));
    expect(Array.from(metric.result().data)).toEqual(
      values.map((value) => (Number.isFinite(value) ? value + 0 : 0)),
    );
    expect(metric.skipped).toBe(values.filter((value) => !Number.isFinite(value)).length);
  });

  test("reaches a user's metric exactly", () => {
    expect(new Echo().updateState(view, view).result()).toEqual(values);
  });
});

test.each(['f2', '<f2', 'F16'])('dtype %s is read as bits only from integers', (dtype) => {
  for (const data of [halfBits([1.5], 'float16'), Float32Array.of(1.5), [1.5]])
    expect(new Sum().updateState({ data, shape: [1], dtype }).result()).toBe(1.5);
});

test.runIf(globalThis.Float16Array)('a Float16Array is read', () => {
  expect(new Sum().updateState(globalThis.Float16Array.of(1.5, -0.25)).result()).toBe(1.25);
});

test("a user's metric sees row-major data and weights", () => {
  const view = inFortranOrder({ data: Float32Array.of(1, 2, 3, 4, 5, 6), shape: [2, 3] });
  expect(new Echo().updateState(view, view, view).result()).toEqual([1, 4, 9, 16, 25, 36]);
});

test('a strided column lines up with a flat side, and broadcasts as weights', () => {
  const column = { data: Float32Array.of(1, 9, 0, 9, 1), shape: [3], strides: [2] };
  const scores = { data: Float32Array.of(1, 1, 0), shape: [3, 1] };
  expect(new Precision({ classId: 0 }).updateState(column, scores).result()).toBe(0.5);
  const rows = { data: Float32Array.of(1, 2, 3, 4, 5, 6), shape: [3, 2] };
  expect(new Sum().updateState(rows, column).result()).toBe(14);
});

test('a bad value is named as the caller indexes it, in any piece of a large batch', async () => {
  const rows = 2 ** 19;
  const data = new Float32Array(2 * rows).fill(1);
  const view = { data, shape: [rows, 2], fortranOrder: true };
  data[rows - 3] = 7;
  expect((await new Sum().updateStateAsync(view)).result()).toBe(2 * rows + 6);
  data[rows - 3] = NaN;
  const error = refusal('ERR_VALUE', `yTrue[${rows - 3}][0]`);
  expect(() => new MeanSquaredError().updateState(view, view)).toThrow(error);
  await expect(new MeanSquaredError().updateStateAsync(view, view)).rejects.toThrow(error);
});

test.each([
  ['ERR_TYPE', { data: new Uint8Array(2), type: 'int4' }],
  ['ERR_TYPE', { data: new Uint8Array(2), dtype: 'float8_e4m3fn' }],
  ['ERR_TYPE', { data: new Uint8Array(2), dtype: 'bfloat16' }],
  ['ERR_TYPE', { data: new Uint16Array(2), dtype: '>f2' }],
  ['ERR_SHAPE', { data: new Float32Array(2), strides: [4] }],
  ['ERR_SHAPE', { data: new Float32Array(2), strides: [-1] }],
  ['ERR_SHAPE', { data: new Float32Array(3), strides: [0.5] }],
  ['ERR_SHAPE', { data: new Float32Array(3), strides: [1, 1] }],
  ['ERR_SHAPE', { data: new Float32Array(3), offset: 2 }],
  ['ERR_SHAPE', { data: new Float32Array(3), offset: 0.5 }],
  ['ERR_SHAPE', { data: new Float32Array(1), strides: [0], shape: [2 ** 40] }],
])('%s for %o', (code, view) => {
  expect(() => new Sum().updateState({ shape: [2], ...view })).toThrow(refusal(code, 'values'));
});

test('a shape with no data behind it makes no large arrays', () => {
  const { status, stdout, stderr } = runModule(
    `import { MeanRelativeError, Sum } from 'streamscore';
    import { set_size, set_union } from 'streamscore/contrib';
    const empty = (...shape) => ({ data: [], shape });
    const many = (item) => new Array(2 ** 14).fill(item);
    for (const attempt of [
      () => new MeanRelativeError({ normalizer: empty(2 ** 24, 1, 1, 1, 1, 1, 1, 0) }),
      () => new MeanRelativeError({ normalizer: empty(2 ** 24, 0) }).serialize(),
      () => set_size(empty(2 ** 24, 0)),
      () => set_union(empty(2 ** 20, 1, 1, 0), []),
      () => new Sum().updateState(many(many(many([])))),
      () => new Sum().updateState(many(null).with(0, many(1))),
    ]) {
      try {
        attempt();
        console.log('works');
      } catch (error) {
        console.log(error.code);
      }
    }`,
    { flags: ['--max-old-space-size=64'] },
  );
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout.trim().split('\n')).toEqual(['ERR_LIMIT', 'works', ...Array(4).fill('ERR_LIMIT')]);
});
