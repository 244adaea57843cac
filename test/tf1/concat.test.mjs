import { makeVector } from 'apache-arrow';
import fc from 'fast-check';
import { get_collection, streaming_concat } from 'streamscore/contrib';
import { expect, test, vi } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { nested, once, run } from './cases.mjs';

const concat = (batches, options = {}) =>
  run(
    streaming_concat,
    ['values'],
    options,
    batches.map((values) => ({ values })),
  );

const joined = (parts, axis, limit) =>
  axis === 0
    ? parts.flat().slice(0, limit)
    : parts[0].map((_, i) =>
        joined(
          parts.map((part) => part[i]),
          axis - 1,
          limit,
        ),
      );

test('joins along any axis and cuts at max_size, as nested arrays do', () => {
  const plan = fc.record({
    shape: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 4 }),
    axis: fc.nat(3),
    isNegative: fc.boolean(),
    lengths: fc.array(fc.nat(12), { minLength: 1, maxLength: 4 }),
    max_size: fc.option(fc.nat(20), { freq: 2 }),
  });
  const property = fc.property(plan, ({ shape, isNegative, lengths, max_size, ...rest }) => {
    const axis = rest.axis % shape.length;
    let next = 0;
    const batches = lengths.map((length) => {
      const own = shape.with(axis, length);
      return { data: new Int32Array(own.reduce((a, b) => a * b)).map(() => next++), shape: own };
    });
    const limit = max_size ?? Infinity;
    const results = concat(batches, {
      axis: isNegative ? axis - shape.length : axis,
      ...(max_size === null ? {} : { max_size }),
    });
    const value = results.pop();
    let total = 0;
    const totals = lengths.map((length) => {
      total += length;
      return Math.min(total, limit);
    });
    expect(results).toEqual(totals);
    expect(value.shape).toEqual(shape.with(axis, totals.at(-1)));
    expect(nested(value)).toEqual(joined(batches.map(nested), axis, limit));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [Float32Array.of(0.1, NaN), Float32Array.of(0.1, NaN, 0.1, NaN)],
  [BigInt64Array.of(2n ** 62n + 1n), BigInt64Array.of(2n ** 62n + 1n, 2n ** 62n + 1n)],
  [Buffer.from([1, 2]), Uint8Array.of(1, 2, 1, 2)],
  [makeVector(Int16Array.of(-3)), Int16Array.of(-3, -3)],
  [
    [true, false],
    [true, false, true, false],
  ],
  [[['a', '']], ['a', '', 'a', '']],
  [{ data: ['x'], dims: [1] }, ['x', 'x']],
])('keeps the element type %#', (batch, data) => {
  expect(concat([batch, batch]).pop().data).toStrictEqual(data);
});

test('loses nothing when the element type changes', () => {
  expect(concat([Uint8Array.of(1), [0.1], Int32Array.of(-1)]).pop().data).toStrictEqual(
    Float64Array.of(1, 0.1, -1),
  );
  expect(concat([BigInt64Array.of(1n), ['a']]).pop().data).toStrictEqual([1n, 'a']);
});

test('copies what it is given, and what it gives', () => {
  const batch = Float32Array.of(1, 2);
  const ops = streaming_concat(batch);
  expect(ops[0]()).toEqual({ data: [], shape: [0] });
  const earlier = once(ops);
  batch.fill(5);
  once(ops).data.fill(9);
  expect([...ops[0]().data]).toEqual([1, 2, 5, 5]);
  ops.reset();
  once(ops);
  expect(earlier).toEqual({ data: Float32Array.of(1, 2), shape: [2] });
});

test('calls its function once an update, even when full, and joins collections', () => {
  const feed = vi.fn(() => [1, 2]);
  const options = {
    max_size: 1,
    name: 'c',
    metrics_collections: ['m'],
    updates_collections: ['u'],
  };
  const [value, update] = streaming_concat(feed, options);
  value();
  expect([update(), update(), feed.mock.calls.length]).toEqual([1, 1, 2]);
  expect(['m', 'u'].map(get_collection)).toEqual([[value], [update]]);
});

test('refuses a batch whose other axes differ, and keeps the rest', () => {
  let batch = [[1, 2]];
  const [value, update] = streaming_concat(() => batch, { axis: -1 });
  update();
  for (batch of [[[1], [2]], [1], [[[1]]], 1])
    expect(update).toThrow(refusal('ERR_SHAPE', 'values'));
  expect(value()).toEqual({ data: [1, 2], shape: [1, 2] });
});

test.each([
  ['ERR_SHAPE', 'rank', 1, {}],
  ['ERR_SHAPE', 'values[1]', [[1], [2, 3]], {}],
  ['ERR_TYPE', 'values[0]', [null], {}],
  ['ERR_OPTION', 'axis', [[1]], { axis: 2 }],
  ['ERR_OPTION', 'axis', [[1]], { axis: -3 }],
  ['ERR_OPTION', 'axis', [[1]], { axis: 0.5 }],
  ['ERR_OPTION', 'max_size', [1], { max_size: -1 }],
  ['ERR_OPTION', 'Did you mean max_size?', [1], { maxsize: 1 }],
])('refusal %# at the call: %s names %s', (code, name, values, options) => {
  expect(() => streaming_concat(values, options)).toThrow(refusal(code, name));
});
