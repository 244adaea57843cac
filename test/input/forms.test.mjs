import { runInNewContext } from 'node:vm';
import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { Bool, Float32, Float64, Int8, Int64, Utf8, vectorFromArray } from 'apache-arrow';
import {
  AUC,
  MeanRelativeError,
  MeanSquaredError,
  Precision,
  SparseCategoricalAccuracy,
  Sum,
} from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { chunked, listOf } from '../support/forms.mjs';

tf.env().set('PROD', true);

function shared(values) {
  const array = new Float32Array(new SharedArrayBuffer(4 * values.length + 4), 4);
  array.set(values);
  return array;
}

describe('a flat input', () => {
  const LABELS = [1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0];
  const SCORES = [1, 1, 0, 1, 0, 1, 1, 0, 0, 1, 0];

  test.each(
    Object.entries({
      numbers: (values) => values,
      booleans: (values) => values.map(Boolean),
      bigints: (values) => values.map(BigInt),
      'a column': (values) => values.map((value) => [value]),
      'a Buffer': (values) => Buffer.from([9, ...values]).subarray(1),
      'shared memory': shared,
      'a BigInt64Array': (values) => BigInt64Array.from(values, BigInt),
      "another realm's array": (values) => runInNewContext(`Float32Array.of(${values})`),
      '{ data, shape }': (data) => ({ data, shape: [data.length, 1] }),
      '{ data, dims }': (values) => ({
        type: 'int64',
        data: BigInt64Array.from(values, BigInt),
        dims: [values.length],
      }),
      'a tfjs tensor': (values) => tf.tensor1d(values),
      'a tfjs tensor of booleans': (values) => tf.tensor1d(values.map(Boolean), 'bool'),
      'Arrow floats': (values) => vectorFromArray(values, new Float32()),
      'Arrow chunks': (values) => chunked(values, new Int8(), 2, 2, 9),
      'Arrow booleans': (values) => chunked(values.map(Boolean), new Bool(), 10),
      'Arrow int64': (values) => chunked(values.map(BigInt), new Int64(), 5),
    }),
  )('may be %s', (_, convert) => {
    const precision = (...batch) => new Precision().updateState(...batch).result();
    expect(precision(convert(LABELS), SCORES)).toBe(4 / 6);
    expect(precision(LABELS, convert(SCORES))).toBe(4 / 6);
    expect(precision(LABELS, new Array(11).fill(1), convert(SCORES))).toBe(4 / 6);
  });
});

describe('rows', () => {
  const ROWS = [
    [1, 5, 2],
    [7, 0, 3],
    [0, 1, 2],
    [4, 9, 8],
  ];

  test.each(
    Object.entries({
      'nested arrays': ROWS,
      'a list of typed arrays': ROWS.map((row) => Int16Array.from(row)),
      '{ data, dims }': { data: Float32Array.from(ROWS.flat()), dims: [4, 3] },
      'a tfjs tensor': tf.tensor2d(ROWS),
      'Arrow lists': chunked(ROWS, listOf(3, new Float64()), 1),
    }),
  )('may be %s', (_, rows) => {
    const labels = chunked([1, 0, 0, 1], new Int8(), 3);
    expect(new SparseCategoricalAccuracy().updateState(labels, rows).result()).toBe(0.75);
  });
});

test('a rank from 0 to 8 is read', () => {
  expect(new MeanSquaredError().updateState(1, { data: [4], shape: [] }).result()).toBe(9);
  expect(new Sum().updateState({ data: [3, 4], shape: [1, 1, 1, 1, 2, 1, 1, 1] }).result()).toBe(7);
});

describe('Arrow and nulls', () => {
  test.each([
    ['a number', [1, 1, 0, null, 1], 'values[3]', 3],
    ['a number, as undefined,', [1, 1, 0, undefined, 1], 'values[3]', 3],
    ['a row', [[1, 2], [3, 4], [0, 0], null, [5, 6]], 'values[3][0]', 21],
    ['a float', chunked([1, 1, 0, null, 1], new Float32(), 2), 'values[3]', 3],
    ['an int64', chunked([1n, 1n, 0n, null, 1n], new Int64(), 2), 'values[3]', 3],
    ['a boolean', chunked([true, true, false, null, true], new Bool(), 2), 'values[3]', 3],
    [
      'a list',
      chunked([[1, 2], [3, 4], [0, 0], null, [5, 6]], listOf(2, new Int8()), 2),
      'values[3][0]',
      21,
    ],
    [
      'an item of a list',
      chunked(
        [
          [1, 2],
          [3, 4],
          [0, 0],
          [0, null],
          [5, 6],
        ],
        listOf(2, new Int8()),
        2,
      ),
      'values[3][1]',
      21,
    ],
  ])('a null for %s is invalid', (_, vector, where, total) => {
    const metric = new Sum();
    expect(() => metric.updateState(vector)).toThrow(refusal('ERR_VALUE', where));
    expect(metric.updateState(vector, [1, 1, 1, 0, 1]).result()).toBe(total);
    expect(new Sum({ onInvalid: 'skip' }).updateState(vector).result()).toBe(total);
  });

  test('an empty vector changes nothing', () => {
    const empty = vectorFromArray([], new Float32());
    expect(new AUC().updateState(empty, empty).result()).toBe(0);
  });

  test('columns of unequal length are refused', () => {
    expect(() => new AUC().updateState(chunked([0, 1, 1], new Int8(), 1), [0.1, 0.2])).toThrow(
      refusal('ERR_SHAPE', 'yTrue'),
    );
  });

  test('a normalizer that fits only a chunk is refused', () => {
    const values = chunked([1, 2, 3, 4], new Float32(), 2);
    expect(() => new MeanRelativeError({ normalizer: [1, 2] }).updateState(values, values)).toThrow(
      refusal('ERR_SHAPE', 'normalizer'),
    );
  });
});

describe('what cannot be read', () => {
  const disposed = tf.tensor1d([1]);
  disposed.dispose();
  const transferred = new Float32Array(4);
  structuredClone(transferred.buffer, { transfer: [transferred.buffer] });

  test.each(
    Object.entries({
      nothing: [undefined, 'ERR_TYPE', 'received undefined'],
      'a string': ['12', 'ERR_TYPE', "received '12'"],
      'a string in a list': [
        [
          [1, 2],
          [3, '4'],
        ],
        'ERR_TYPE',
        'values[1][1]',
      ],
      'a hole': [new Array(2).fill(1, 1), 'ERR_TYPE', 'values[0]'],
      'ragged rows': [[[1, 2], [3]], 'ERR_SHAPE', 'values[1] to be a list of length 2'],
      'a list among numbers': [[1, [2]], 'ERR_SHAPE', 'values[1]'],
      'a Set': [new Set([1]), 'ERR_TYPE', 'a typed array'],
      'a DataView': [new DataView(new ArrayBuffer(4)), 'ERR_TYPE', 'DataView'],
      'data without a shape': [{ data: [1] }, 'ERR_SHAPE', 'the shape of values'],
      'data that is too short': [{ data: [1, 2], shape: [3] }, 'ERR_SHAPE', '3 long'],
      'a negative length': [{ data: [1], shape: [-1, -1] }, 'ERR_SHAPE', 'a list of lengths'],
      'a disposed tensor': [disposed, 'ERR_TYPE', 'disposed'],
      'a tensor of strings': [tf.tensor1d(['a']), 'ERR_TYPE', "'a'"],
      'a complex tensor': [tf.complex([1], [2]), 'ERR_SHAPE', '1 long'],
      'a transferred buffer': [transferred, 'ERR_TYPE', 'transferred'],
      'Arrow strings': [vectorFromArray(['a'], new Utf8()), 'ERR_TYPE', "'a'"],
    }),
  )('%s', (_, [input, code, message]) => {
    expect(() => new Sum().updateState(input)).toThrow(refusal(code, message));
  });
});
