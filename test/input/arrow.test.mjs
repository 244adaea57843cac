import { readFileSync } from 'node:fs';
import {
  Float32,
  Float64,
  Int64,
  makeData,
  makeVector,
  Table,
  tableFromIPC,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import { Accuracy, evaluate, Mean, MeanTensor, Sliced, Sum } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { chunked, listOf } from '../support/forms.mjs';

const PYARROW = tableFromIPC(readFileSync(new URL('../fixtures/pyarrow.arrow', import.meta.url)));
const column = (name) => PYARROW.getChild(name);

/** Each element, with 0 for a null. */
const elementsOf = (input) =>
  Array.from(new MeanTensor({ onInvalid: 'skip' }).updateState(input).result().data);

describe('as pyarrow writes it,', () => {
  const ROWS = [0.5, 0.25, 0, 0, 0.125, 2, 1, 0, 4, 8, 0, 0];

  test.each(['list', 'largeList', 'fixedList', 'halfList'])('a %s is rows', (name) => {
    expect(elementsOf(column(name))).toEqual(ROWS);
    expect(elementsOf(column(name).slice(1, 5))).toEqual(ROWS.slice(2, 10));
    const sum = new Sum({ onInvalid: 'skip' }).updateState(column(name));
    expect([sum.result(), sum.skipped]).toEqual([15.875, 5]);
    expect(() => new Sum().updateState(column(name))).toThrow(
      refusal('ERR_VALUE', /values\[1\]\[0\].*null/),
    );
  });

  test('lists of lists are planes', () => {
    const sum = new Sum({ onInvalid: 'skip' }).updateState(column('planes'), [1, 1, 2, 1, 0, 1]);
    expect([sum.result(), sum.skipped]).toEqual([2 * (0.75 + 2 * 2.125 + 1), 10]);
  });

  test.each([
    ['half', [0.5, 1.5, -2, 65504, 2 ** -24, 0]],
    ['decimal128', [1.25, 0, -0.5, 10, 0.1, 0]],
    ['decimal256', [1.25, 0, -0.5, 10, 0.1, 0]],
    ['nothing', [0, 0, 0, 0, 0, 0]],
  ])('%s is %j', (name, values) => {
    expect(elementsOf(column(name))).toEqual(values);
    expect(elementsOf(column(name).slice(2))).toEqual(values.slice(2));
  });

  test('whole decimals are exact', () => {
    const ids = [0n, 1n, 2n, 0n, 0n, 0n].map((id) => 2n ** 60n + id);
    expect(new Accuracy().updateState(column('decimalId'), ids).result()).toBe(0.5);
  });

  test.each(['string', 'largeString', 'stringView', 'dictionary', 'nullEntry'])(
    '%s holds labels',
    (name) => {
      const predictions = ['cat', '', 'a name of more than twelve bytes', '', 'dög', 'dög'];
      const metric = new Accuracy({ onInvalid: 'skip' }).updateState(column(name), predictions);
      expect([metric.result(), metric.skipped]).toEqual([4 / 5, 1]);
    },
  );

  test.each([
    ['ragged', 'ERR_SHAPE', 'values[4] to be a list of length 1'],
    ['date', 'ERR_TYPE', 'Date32'],
  ])('%s is refused', (name, code, message) => {
    expect(() => new Sum().updateState(column(name))).toThrow(refusal(code, message));
  });
});

describe('a buffer that ends before the last rows', () => {
  const short = (type, data, bits) =>
    makeVector(makeData({ type, length: 4, data, nullBitmap: Uint8Array.of(bits), nullCount: 2 }));

  test('is read if those are null', () => {
    expect(elementsOf(short(new Float32(), Float32Array.of(1, 2), 0b0011))).toEqual([1, 2, 0, 0]);
    expect(elementsOf(short(new Int64(), BigInt64Array.of(1n, 2n), 0b0011))).toEqual([1, 2, 0, 0]);
    const nulls = new Array(200).fill(null);
    const total = (rows, type) =>
      new Sum({ onInvalid: 'skip' }).updateState(vectorFromArray(rows, type)).result();
    expect(total([3, ...nulls], new Float64())).toBe(3);
    expect(total([[3, 4], ...nulls], listOf(2, new Float64()))).toBe(7);
  });

  test('is refused if they are not', () => {
    expect(() => elementsOf(short(new Float32(), Float32Array.of(1, 2), 0b1001))).toThrow(
      refusal('ERR_TYPE', 'transferred'),
    );
  });
});

describe('evaluate, given a table,', () => {
  const table = new Table({
    keys: chunked(['a', 'b', 'a', 'a'], new Utf8(), 2),
    values: chunked([1, 2, 3, 100], new Float32(), 2),
    sampleWeight: chunked([3, 1, 1, null], new Float32(), 2),
  });

  test('takes it as one batch', async () => {
    const steps = [];
    const metric = new Sliced(new Mean({ onInvalid: 'skip' }));
    const result = await evaluate(metric, table, { onProgress: (step) => steps.push(step) });
    expect(Object.fromEntries(result)).toEqual({ a: 1.5, b: 2 });
    expect(steps).toEqual([{ batches: 1, rows: 4 }]);
  });

  test('refuses a null weight', async () => {
    await expect(evaluate(new Mean(), table)).rejects.toThrow(
      refusal('ERR_VALUE', /sampleWeight\[3\].*null/),
    );
    await expect(evaluate(new Mean(), table.batches[1])).rejects.toThrow(
      refusal('ERR_VALUE', /sampleWeight\[1\].*null/),
    );
  });

  test('reads decimals', async () => {
    const money = new Table({ values: column('decimal128') });
    expect(await evaluate(new Sum({ onInvalid: 'skip' }), money)).toBeCloseTo(10.85, 12);
  });
});
