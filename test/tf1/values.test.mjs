// Every function against TensorFlow's own numbers, or a naive model where there are none.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import contrib from 'streamscore/contrib';
import v1 from 'streamscore/v1';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { COUNTERPARTS, nested, once, published, run, tensorflow } from './cases.mjs';

process.noDeprecation = true;

function expectTensorFlows(fn, required, { args, group, results }) {
  for (const [title, batches] of Object.entries(tensorflow.data[group])) {
    const withValues = batches.map((batch) => ({ ...batch, values: batch.predictions }));
    const actual = run(fn, required, args, withValues).map(nested);
    expectClose(actual, results[title], 5e-6, `${JSON.stringify(args)} on ${title}`);
  }
}

const casesOf = (name) => tensorflow.cases.filter(({ fn }) => fn === name);

describe('v1 gives the updates and values of TensorFlow', () => {
  test.each(Object.entries(tensorflow.signatures))('%s', (name, { required }) => {
    expect(casesOf(name)).not.toEqual([]);
    for (const each of casesOf(name)) expectTensorFlows(v1[name], required, each);
  });

  test.each(Object.entries(tensorflow.signatures))('%s takes every keyword', (name, signature) => {
    const { args } = casesOf(name)[0];
    const given = signature.required.map((key) => args[key] ?? (() => []));
    const unset = Object.fromEntries(signature.optional.map((key) => [key, undefined]));
    expect(v1[name](...given, unset)).toHaveLength(2);
    expect(() => v1[name](...given, { other: 1 })).toThrow(refusal('ERR_OPTION', 'other'));
  });
});

describe('contrib gives the values of its counterparts in TensorFlow', () => {
  test.each(Object.entries(COUNTERPARTS))('%s', (name, counterpart) => {
    const [first, second, ...rest] = tensorflow.signatures[counterpart].required;
    const isSwapped = name.startsWith('streaming_') && first === 'labels';
    const required = isSwapped
      ? [second, first, ...rest]
      : tensorflow.signatures[counterpart].required;
    const isShared = ({ args }) =>
      name !== 'streaming_auc' || !(args.summation_method || args.thresholds);
    const cases = casesOf(counterpart).filter(isShared);
    expect(cases).not.toEqual([]);
    for (const each of cases) expectTensorFlows(contrib[name], required, each);
  });
});

describe("contrib passes TensorFlow 1.15's own tests", () => {
  test.each(published)('$id', ({ fn, positional, args, updates, expected, tol, throws }) => {
    const [{ predictions, labels, weights } = {}] = updates;
    const compute = () =>
      fn === 'accuracy'
        ? contrib.accuracy(predictions, labels, { weights })
        : nested(run(contrib[fn], positional, args, updates).at(-1));
    if (throws) return expect(compute).toThrow(refusal(expect.any(String)));
    const actual = compute();
    // Some of those tests check a part of a record.
    const checked =
      expected.constructor === Object
        ? Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]]))
        : actual;
    expectClose(checked, expected, tol);
  });
});

const sum = (list, term) => list.reduce((total, item, i) => total + term(item, i), 0);

/** Rows of four classes, with many tied scores. */
const ROWS = fc.array(
  fc.record({
    label: fc.nat(3),
    scores: fc.array(
      fc.nat(8).map((n) => n / 8),
      { minLength: 4, maxLength: 4 },
    ),
    best: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 3, maxLength: 3 }),
    weight: fc.constantFrom(0.5, 1, 3),
  }),
  { minLength: 3, maxLength: 20 },
);

const meanOf = (rows, term) =>
  sum(rows, (row) => row.weight * term(row)) / sum(rows, (row) => row.weight);

function pairwiseAuc(rows, scoreOf, weightOf) {
  const pairs = rows.flatMap((high) =>
    rows
      .filter((low) => high.label % 2 > low.label % 2)
      .map((low) => ({
        weight: weightOf(high) * weightOf(low),
        won: (Math.sign(scoreOf(high) - scoreOf(low)) + 1) / 2,
      })),
  );
  return meanOf(pairs, ({ won }) => won);
}

function comoment(rows, x, y) {
  const [meanX, meanY] = [meanOf(rows, x), meanOf(rows, y)];
  return sum(rows, (row) => row.weight * (x(row) - meanX) * (y(row) - meanY));
}

const label = (row) => row.label;
const bit = (row) => row.label % 2;
const score = (row) => row.scores[0];
const weight = (row) => row.weight;
const best = (row) => row.best;

/** For each function: its call, with `of` making a feed from a field, and its value for all rows. */
const MODELS = {
  streaming_recall_at_k: [
    (of) => [of((row) => row.scores), of(label), 2, { weights: of(weight) }],
    (rows) => meanOf(rows, (row) => row.scores.filter((s) => s > row.scores[row.label]).length < 2),
  ],
  streaming_sparse_average_precision_at_top_k: [
    (of) => [of(best), of((row) => [row.label, (row.label + 1) % 4]), { weights: of(weight) }],
    (rows) =>
      meanOf(rows, (row) => {
        const isHit = (id) => id === row.label || id === (row.label + 1) % 4;
        const ranks = [1, 2, 3].filter((rank) => isHit(row.best[rank - 1]));
        return sum(ranks, (rank, i) => (i + 1) / rank) / 2;
      }),
  ],
  auc_using_histogram: [
    (of) => [of((row) => bit(row) === 1), of((row) => 8 * score(row) - 4), [-3, 3], { nbins: 3 }],
    (rows) =>
      pairwiseAuc(
        rows,
        (row) => [-1, 1].filter((edge) => 8 * score(row) - 4 >= edge).length,
        () => 1,
      ),
  ],
  streaming_dynamic_auc: [
    (of) => [of(bit), of((row) => 100 * score(row) - 50), { weights: of(weight) }],
    (rows) => pairwiseAuc(rows, score, weight) || 0,
  ],
  streaming_covariance: [
    (of) => [of(score), of(label), { weights: of(weight) }],
    (rows) => comoment(rows, score, label) / (sum(rows, weight) - 1),
  ],
  streaming_pearson_correlation: [
    (of) => [of(score), of(label), { weights: of(weight) }],
    (rows) =>
      comoment(rows, score, label) /
      Math.sqrt(comoment(rows, score, score) * comoment(rows, label, label)),
  ],
  count: [(of) => [of(best), { weights: of(weight) }], (rows) => 3 * sum(rows, weight)],
};

describe('contrib agrees with a naive model over two batches', () => {
  test.each(Object.entries(MODELS))('%s', (name, [argumentsOf, model]) => {
    const property = fc.property(ROWS, (rows) => {
      let batch;
      const [value, update] = contrib[name](...argumentsOf((field) => () => batch.map(field)));
      for (batch of [rows.slice(0, 2), [], rows.slice(2)]) update();
      expectClose(value(), model(rows), 1e-9);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the stateless functions give the values of TensorFlow', () => {
  test.each(tensorflow.sets)('sets %#', ({ a, b, ...expected }) => {
    expect({
      intersection: contrib.set_intersection(a, b),
      union: contrib.set_union(a, b),
      aMinusB: contrib.set_difference(a, b),
      bMinusA: contrib.set_difference(a, b, { aminusb: false }),
      size: contrib.set_size(a),
    }).toEqual(expected);
  });

  test.each(tensorflow.matrices)('matrix %#', ({ labels, predictions, options, matrix }) => {
    expect(contrib.confusion_matrix(labels, predictions, options)).toEqual(matrix);
  });

  test('aggregate_metrics and aggregate_metric_map unzip pairs in order', () => {
    const [low, high] = [v1.mean([1]), v1.mean([2])];
    expect(contrib.aggregate_metrics(low, high)).toEqual([
      [low[0], high[0]],
      [low[1], high[1]],
    ]);
    expect(contrib.aggregate_metric_map({ low, high })).toEqual([
      { low: low[0], high: high[0] },
      { low: low[1], high: high[1] },
    ]);
  });
});

test('the tests above and the porting page cover every export: 33 of v1 and 57 of contrib', () => {
  const graph = ['get_collection', 'local_variables_initializer', 'reset_default_graph'];
  const exported = (module) =>
    new Set(Object.keys(module).filter((name) => typeof module[name] === 'function'));
  const ofV1 = Object.keys(tensorflow.signatures);
  const ofContrib = new Set([
    ...Object.keys({ ...COUNTERPARTS, ...MODELS }),
    ...published.filter(({ throws }) => !throws).map(({ fn }) => fn),
    ...['set_intersection', 'set_union', 'set_difference', 'set_size', 'confusion_matrix'],
    ...['aggregate_metrics', 'aggregate_metric_map'],
  ]);
  expect([ofV1.length, ofContrib.size]).toEqual([33, 57]);
  expect(exported(v1)).toEqual(new Set([...ofV1, ...graph]));
  expect(exported(contrib)).toEqual(new Set([...ofContrib, ...graph]));

  const page = readFileSync(new URL('../../docs/tensorflow1.md', import.meta.url), 'utf8');
  const table = page.slice(page.lastIndexOf('\n## '));
  expect([...ofV1, ...ofContrib].filter((name) => !table.includes(`\`${name}\``))).toEqual([]);
});

describe('corners', () => {
  test('a grid of one threshold has both ends, where TensorFlow gives an area of 0', () => {
    expectClose(once(v1.auc([0, 1], [0.2, 0.9], { num_thresholds: 1 })), 0.5, 1e-5);
  });

  test('average precision counts no id that is not a class, ragged or not', () => {
    const scores = [
      [3, 2, 1],
      [3, 2, 1],
    ];
    for (const first of [
      [1, -1],
      [1, 9],
      [1, -1, 9],
    ])
      expect(once(v1.average_precision_at_k([first, [0, 1]], scores, 3))).toBe((1 / 2 + 1) / 2);
  });

  test('streaming_recall_at_k counts a label that is no class as a miss', () => {
    const scores = [
      [1, 2],
      [1, 2],
      [1, 2],
    ];
    expectClose(once(contrib.streaming_recall_at_k(scores, [-1, 2, 0], 2)), 1 / 3);
  });

  test('an empty or masked first batch does not spoil a covariance', () => {
    const batches = [
      { x: [], weights: [] },
      { x: [NaN], weights: [0] },
      { x: [1], weights: [1] },
      { x: [3], weights: [1] },
    ];
    expect(run(contrib.streaming_covariance, ['x', 'x'], {}, batches)).toEqual([
      NaN,
      NaN,
      NaN,
      2,
      2,
    ]);
  });

  test('the interval of an AUC rests on all batches, not the last', () => {
    const [labels, predictions] = [
      [0, 1, 0, 1, 1],
      [1, 2, 3, 4, 5],
    ];
    const batches = labels.map((each, i) => ({ labels: [each], predictions: [predictions[i]] }));
    const args = { logit_transformation: false };
    const results = run(
      contrib.auc_with_confidence_intervals,
      ['labels', 'predictions'],
      args,
      batches,
    );
    // The placements are 1/2, 1, 1 and 1, 2/3, and each class adds 1/36 to the variance.
    const margin = 1.959964 * Math.sqrt(2 / 36);
    expectClose(results.pop(), { auc: 5 / 6, lower: 5 / 6 - margin, upper: 5 / 6 + margin }, 1e-6);
    expect(results).toEqual(batches.map(() => undefined));
  });

  test('weight 0 masks a row without labels', () => {
    const scores = [
      [0.9, 0.1],
      [0.9, 0.1],
    ];
    expect(once(v1.average_precision_at_k([[1], []], scores, 2, { weights: [1, 0] }))).toBe(0.5);
  });
});
