// Quantiles and the element-wise statistics against one plain metric, and quantiles against peers.
import { createRequire } from 'node:module';
import { agree } from '../answers.mjs';
import { Data } from '../data.mjs';
import {
  Correlation,
  ExplainedVariance,
  Max,
  Mean,
  PinballLoss,
  Quantile,
  TweedieDeviance,
  Variance,
} from '../library.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atLeast, atMost, bytes, count, duration, inUnits, printTable, times } from '../report.mjs';
import { unitTimer } from './composed.mjs';

/** @import { Bench } from '../run.mjs' */
/** @typedef {(y: number, p: number) => number} Term */
/** @typedef {{ labels: Float32Array, scores: Float32Array }} Pairs */

/** As in peers/python_peers.py, whose answer is also the product of the three. */
const Q = [0.5, 0.95, 0.99];
const ACCURACY = 0.005;

/** @param {number[]} values */
const productOf = (values) => values.reduce((product, value) => product * value);

/**
 * Labels above 0 with a long tail, as latencies have, and predictions within a factor of two.
 * @param {Data} data
 * @returns {Pairs}
 */
function skewed(data) {
  const { scores } = data.uniform();
  const labels = Float32Array.from(scores, (score) => 1 / (1.001 - score));
  return { labels, scores: labels.map((y, i) => y * 2 ** (2 * scores[scores.length - 1 - i] - 1)) };
}

/** @param {Float32Array} values */
function withDatadog(values) {
  const { DDSketch } = createRequire(import.meta.url)('@datadog/sketches-js');
  const sketch = new DDSketch({ relativeAccuracy: ACCURACY });
  for (let i = 0; i < values.length; i++) sketch.accept(values[i]);
  return Q.map((q) => sketch.getValueAtQuantile(q));
}

/** @type {(bench: Bench, pairs: Pairs) => Promise<void>} */
async function quantiles({ data, engines, pace }, { labels, scores }) {
  const fill = () => new Quantile({ q: Q }).updateState(labels);
  const ofErrors = () => new Quantile({ q: Q, of: 'absoluteError' }).updateState(labels, scores);
  const exact = () => new Quantile({ q: Q, mode: 'exact' }).updateState(labels);

  const truth = exact().result();
  const errors = Float64Array.from(labels, (y, i) => Math.abs(scores[i] - y)).sort();
  const [ours, ourErrors, datadog] = [fill().result(), ofErrors().result(), withDatadog(labels)];
  for (const [i, q] of Q.entries()) {
    agree(`The quantile ${q}`, ours[i], truth[i], ACCURACY);
    agree(`That of errors`, ourErrors[i], errors[Math.floor(q * errors.length)], 2 * ACCURACY);
    agree(`That of @datadog/sketches-js`, datadog[i], truth[i], 2 * ACCURACY);
  }
  const polars = engines.find(({ name }) => name === 'Polars');
  const forms = (await polars?.enterQuantiles(labels)) ?? [];
  for (const { answer } of forms) agree('Polars', answer, productOf(truth), ACCURACY);

  const metrics = [fill, ofErrors, exact];
  const [unit, sketchMs, errorsMs, exactMs, datadogMs, ...polarsMs] = await medianTimes(
    [
      unitTimer(data.uniform()),
      ...metrics.map((make) => timer(() => make().result())),
      timer(() => withDatadog(labels)),
      ...forms.map(({ time }) => time),
    ],
    pace,
  );
  await polars?.release();

  /** @type {(ms: number, target: number) => string} */
  const lead = (ms, target) => `${atLeast(times, ms / sketchMs, target)}; ${duration(ms)}`;
  const fastest = Math.min(...polarsMs);
  printTable(
    'Quantiles',
    `A new metric, one update of ${count(data.length)} float32 values with a long tail, and three
    quantiles: median times. The unit is one plain grid AUC of as many rows. Polars is exact, starts from
    its own table, and is shown in its fastest form; @datadog/sketches-js is set to the same 0.5%.`,
    [
      {
        Work: 'Sketch',
        ...inUnits(sketchMs, unit, 2),
        Size: atMost(bytes, fill().serialize().length, 1e6),
        'Lead over @datadog/sketches-js': lead(datadogMs, 50),
        ...(polars && {
          'Lead over Polars': `${lead(fastest, 3)}, ${forms[polarsMs.indexOf(fastest)].form}`,
        }),
      },
      { Work: 'Sketch of absolute errors', ...inUnits(errorsMs, unit) },
      { Work: 'Exact', ...inUnits(exactMs, unit) },
    ],
  );
}

/** @type {(bench: Bench, pairs: Pairs) => Promise<void>} */
async function elementwise({ data, pace }, { labels, scores }) {
  /** @param {Term} term */
  const mean = (term) => labels.reduce((sum, y, i) => sum + term(y, scores[i]), 0) / labels.length;
  /** @type {(a: Term, b?: Term) => number} */
  const covariance = (a, b = a) => mean((y, p) => a(y, p) * b(y, p)) - mean(a) * mean(b);
  /** @type {Term[]} */
  const [label, score, error] = [(y) => y, (_, p) => p, (y, p) => p - y];

  /** @type {[work: string, make: () => import('../race.mjs').Metric, expected: number][]} */
  const works = [
    ['Mean of errors', () => new Mean({ of: 'error' }), mean(error)],
    [
      'Max of absolute errors',
      () => new Max({ of: 'absoluteError' }),
      labels.reduce((most, y, i) => Math.max(most, Math.abs(scores[i] - y)), 0),
    ],
    ['Variance of errors', () => new Variance({ of: 'error' }), covariance(error)],
    ['ExplainedVariance', () => new ExplainedVariance(), 1 - covariance(error) / covariance(label)],
    [
      'Correlation',
      () => new Correlation(),
      covariance(label, score) / Math.sqrt(covariance(label) * covariance(score)),
    ],
    [
      'PinballLoss',
      () => new PinballLoss({ quantile: 0.9 }),
      mean((y, p) => Math.max(0.9 * (y - p), 0.1 * (p - y))),
    ],
    [
      'TweedieDeviance, power 1',
      () => new TweedieDeviance({ power: 1 }),
      mean((y, p) => 2 * (y * Math.log(y / p) - y + p)),
    ],
    [
      'TweedieDeviance, power 1.5',
      () => new TweedieDeviance({ power: 1.5 }),
      mean((y, p) => (4 * (Math.sqrt(y) - Math.sqrt(p)) ** 2) / Math.sqrt(p)),
    ],
    [
      'TweedieDeviance, power 2',
      () => new TweedieDeviance({ power: 2 }),
      mean((y, p) => 2 * (Math.log(p / y) + y / p - 1)),
    ],
  ];
  const rows = [];
  for (const [Work, make, expected] of works) {
    const work = () => make().updateState(labels, scores).result();
    agree(Work, work(), expected, 1e-6);
    const [unit, ms] = await medianTimes([unitTimer(data.uniform()), timer(work)], pace);
    rows.push({ Work, ...inUnits(ms, unit, 4) });
  }
  printTable(
    'Statistics of errors',
    'The same values as labels, with predictions near them. Answers are checked against plain loops.',
    rows,
  );
}

/** @param {Bench} whole */
export async function values(whole) {
  const bench = { ...whole, data: whole.data.atMost(16e6) };
  const pairs = skewed(bench.data);
  await quantiles(bench, pairs);
  await elementwise(bench, pairs);
}
