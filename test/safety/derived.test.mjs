// Random derived inputs and ragged offsets, given straight to the addon. Under AddressSanitizer
// these also show that none takes it out of bounds.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OPERATIONS, runJob } from '../support/jobs.mjs';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { noise, outcomeOf } from './noise.mjs';

const ANY = { low: -Infinity, high: Infinity };
const handleOf = (reduction) =>
  addon.createReduction(reduction, { labels: ANY, predictions: ANY, skipInvalid: true });

const arrayOf = (length) =>
  fc
    .tuple(fc.constantFrom(Float32Array, Float64Array, Uint8Array, BigInt64Array), length, fc.nat())
    .map((args) => noise(...args));
const number = fc.constantFrom(0, 1, 2, 3, 6, -1, 0.5, NaN, Infinity, 2 ** 31);
const doubles = fc.array(number, { maxLength: 6 }).map((values) => Float64Array.from(values));

const { derived } = fc.letrec((tie) => ({
  source: fc.oneof({ maxDepth: 2 }, arrayOf(fc.constantFrom(6, 1200)), tie('derived')),
  derived: fc.record({
    operation: fc.constantFrom(...OPERATIONS),
    source: tie('source'),
    second: fc.option(tie('source'), { nil: undefined }),
    width: fc.constantFrom(1, 2, 3, 6, 0),
    parameter: number,
    keys: fc.option(doubles, { freq: 2 }),
    values: doubles,
    keepsOthers: fc.boolean(),
  }),
}));

const offsets = fc.oneof(
  doubles,
  doubles.map((values) => values.sort()),
  fc.constant(Float64Array.of(0, 1, 6)),
);
const ragged = fc.record({
  data: arrayOf(fc.constant(6)),
  offset: fc.constant(0),
  shape: fc.constant([6]),
  strides: fc.constant([1]),
  offsets,
});

describe.each(RUNTIMES.filter(({ threads }) => threads > 1))('on $isa', (runtime) => {
  test.each([
    ['derived inputs', derived, [{ kind: 'sketch' }, { kind: 'moments' }, { kind: 'keptScores' }]],
    [
      'ragged rows',
      ragged,
      [
        { kind: 'querySums', measure: 'ndcg', k: 2, fromSortedIds: false },
        { kind: 'querySums', measure: 'recall', k: null, fromSortedIds: true },
        { kind: 'atKSums', k: 1, classId: null },
      ],
    ],
  ])('%s are read or refused', (_, input, reductions) => {
    const outcomes = new Set();
    const handle = fc.constantFrom(...reductions.map(handleOf));
    const property = fc.property(
      handle,
      input,
      fc.option(input, { freq: 2 }),
      (own, labels, predictions) => {
        outcomes.add(outcomeOf(() => runJob(own, 1, labels, predictions ?? labels)));
      },
    );
    onRuntime(runtime, () => fc.assert(property, { seed: 5, numRuns: 3000 }));
    expect([...outcomes].sort()).toEqual(['TypeError', 'returned']);
  });
});
