// Results at the edges of float64, and where a formula has no value.
import {
  CohenKappa,
  ConfusionMatrix,
  MatthewsCorrelation,
  Mean,
  PearsonCorrelation,
  Precision,
  R2Score,
  Recall,
  Sum,
  TruePositives,
} from 'streamscore';
import { expect, test } from 'vitest';
import { classId, filled, randomWeights } from '../support/batches.mjs';
import { expectClose } from '../support/expect.mjs';
import { seeded } from '../support/random.mjs';

test('counts are exact up to 2^53', () => {
  const metric = new TruePositives().updateState([1], [1], 2 ** 53 - 3);
  for (let i = 0; i < 3; i++) metric.updateState([1], [1]);
  expect(metric.result()).toBe(2 ** 53);
});

test('small batches are not lost beside a large one', () => {
  const metric = new Sum().updateState([1e16]);
  for (let i = 0; i < 1000; i++) metric.updateState([1]);
  expect(metric.updateState([-1e16]).result()).toBe(1000);
});

test('each entry of the first axis is one sample, whatever its width', () => {
  expect(
    new Mean()
      .updateState([[0, 0, 0]])
      .updateState([[4]])
      .result(),
  ).toBe(2);
});

test('R² of constant labels is NaN if they are predicted exactly, and otherwise 0', () => {
  const labels = [
    [0.1, 0.1],
    [0.1, 0.1],
    [0.1, 0.1],
  ];
  const metric = new R2Score({ classAggregation: null }).updateState(
    labels,
    labels.with(2, [0.1, 5]),
  );
  expect(metric.result()).toEqual([NaN, 0]);
});

test('agreement is 0 where a side has one class', () => {
  for (const Class of [MatthewsCorrelation, CohenKappa]) {
    expect(new Class({ numClasses: 2 }).updateState([1, 1], [1, 1], [0.1, 0.7]).result()).toBe(0);
    expectClose(
      new Class({ numClasses: 3 }).updateState([0, 1, 2], [1, 1, 1], [0.1, 0.7, 0.3]).result(),
      0,
    );
  }
});

test('a perfect Matthews correlation is 1, never more, however rare a class is', () => {
  const random = seeded(9);
  for (let run = 0; run < 200; run++) {
    const ids = filled(classId(3))(random, 20).fill(0, 0, 1).fill(1, 1, 2);
    const weights = randomWeights(random, 20)
      .fill(10 ** (run % 16), 0, 1)
      .fill(1, 1, 2);
    const result = new MatthewsCorrelation({ numClasses: 3 })
      .updateState(ids, ids, weights)
      .result();
    expectClose(result, 1);
    expect(result).toBeLessThanOrEqual(1);
  }
});

test.each([MatthewsCorrelation, CohenKappa])('%o keeps its precision on a rare class', (Class) => {
  const common = 1e12;
  const metric = new Class({ numClasses: 2 }).updateState(
    [0, 0, 1, 1],
    [0, 1, 0, 1],
    [common, 1, 1, 3],
  );
  // With equal margins both are (tp * tn - fp * fn) / (positives * negatives).
  expectClose(metric.result(), (3 * common - 1) / (4 * (common + 1)));
});

test('Pearson keeps its precision far from 0', () => {
  const shifted = (row) => [row.map((value) => value + 1e9)];
  expectClose(
    new PearsonCorrelation().updateState(shifted([1, 2, 3]), shifted([1, 3, 2])).result(),
    0.5,
  );
});

test('with topK a flat array is one row, and a tie goes to the lower index', async () => {
  const batch = [
    [0, 0, 1, 1],
    [1, 1, 1, 1],
  ];
  expect(new Precision({ topK: 2 }).updateState(...batch).result()).toBe(0);
  expect((await new Recall({ topK: 3 }).updateStateAsync(...batch)).result()).toBe(0.5);
});

test('ConfusionMatrix reads rows by their shape, unless told that they are ids', () => {
  const batch = [
    [
      [0, 1],
      [1, 0],
    ],
    [
      [1, 0],
      [1, 0],
    ],
  ];
  expect(new ConfusionMatrix({ numClasses: 2 }).updateState(...batch).result()).toEqual([
    [1, 0],
    [1, 0],
  ]);
  const ids = { numClasses: 2, sparseYTrue: true, sparseYPred: true };
  expect(new ConfusionMatrix(ids).updateState(...batch).result()).toEqual([
    [1, 1],
    [1, 1],
  ]);
});

test('adjusted R² counts the rows that have weight in any column', () => {
  // Each column has three of the four rows and an R² of 0.5, so this is 1 - 0.5 * 3 / 2.
  const metric = new R2Score({ numRegressors: 1 }).updateState(
    [
      [1, 1],
      [2, 2],
      [3, 3],
      [4, 4],
    ],
    [
      [1, 1],
      [2, 3],
      [4, 3],
      [4, 4],
    ],
    [
      [0, 1],
      [1, 1],
      [1, 1],
      [1, 0],
    ],
  );
  expectClose(metric.result(), 0.25);
});
