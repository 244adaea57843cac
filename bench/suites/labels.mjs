// Labels and scores as users hold them, each against the same data in the plainest form.
import { agree } from '../answers.mjs';
import { Data } from '../data.mjs';
import { AUC } from '../library.mjs';
import { medianTimes, timer } from '../race.mjs';
import { count, inUnits, printTable } from '../report.mjs';
import { unitTimer } from './composed.mjs';

/** @import { AUCOptions, Input, Labels } from '../../dist/index.js' */
/** @typedef {[options: AUCOptions, labels: Labels, scores: Input]} Call */

const COLUMNS = 10;

/** @param {Float32Array} data */
const asRows = (data) => ({ data, shape: [data.length / COLUMNS, COLUMNS] });

/** @type {(data: Data) => [work: string, timed: Call, plain: Call, target?: number][]} */
function worksOn(data) {
  const { labels, scores } = data.uniform();
  const all = scores.subarray(0, scores.length - (scores.length % COLUMNS));
  const ids = Int32Array.from(data.keys(COLUMNS).subarray(0, all.length / COLUMNS));
  const oneHot = all.map((_, i) => +(ids[Math.floor(i / COLUMNS)] === i % COLUMNS));
  const classes = Array.from({ length: COLUMNS }, (_, id) => 7 * id + 100);
  const names = classes.map((each) => `class ${each}`);

  const sums = new Float64Array(ids.length);
  for (let i = 0; i < all.length; i++) sums[Math.floor(i / COLUMNS)] += Math.exp(all[i]);
  const softmax = all.map((logit, i) => Math.exp(logit) / sums[Math.floor(i / COLUMNS)]);

  // The float16 values from 0.5 to 1 are evenly spaced, 1,024 of them.
  const halves = Uint16Array.from(scores, (score) => 0x3800 + Math.floor(1024 * score));
  const widened = Float32Array.from(halves, (bits) => 0.5 + (bits - 0x3800) / 2048);

  const average = 'macro';
  /** @type {Call} */
  const byColumn = [{ multiLabel: true }, asRows(oneHot), asRows(all)];
  return [
    ['Macro AUC from class ids', [{ average }, ids, asRows(all)], byColumn, 2],
    [
      'From integer names',
      [{ average, classes }, ids.map((id) => classes[id]), asRows(all)],
      byColumn,
    ],
    [
      'From strings in a plain array',
      [{ average, classes: names }, Array.from(ids, (id) => names[id]), asRows(all)],
      byColumn,
    ],
    [
      "From ids, with `'softmax'`",
      [{ average, fromLogits: 'softmax' }, ids, asRows(all)],
      [{ multiLabel: true }, asRows(oneHot), asRows(softmax)],
    ],
    [
      'AUC with `posLabel`',
      [{ posLabel: 2 }, labels.map((label) => label + 1), scores],
      [{}, labels, scores],
    ],
    [
      'AUC of float16 scores',
      [{}, labels, { data: halves, shape: [halves.length], type: 'float16' }],
      [{}, labels, widened],
    ],
  ];
}

/** @param {Call} call */
const answer = ([options, yTrue, yPred]) => new AUC(options).updateState(yTrue, yPred).result();

/** @param {import('../run.mjs').Bench} bench */
export async function labels({ data: whole, pace }) {
  const data = new Data(Math.min(whole.length, 16e6));
  const rows = [];
  for (const [Work, timed, plain, target] of worksOn(data)) {
    agree(Work, answer(timed), answer(plain), 1e-5);
    const timers = [unitTimer(data.uniform()), timer(() => answer(timed))];
    const [unit, ms] = await medianTimes(timers, pace);
    rows.push({ Work, ...inUnits(ms, unit, target) });
  }
  printTable(
    'Labels and predictions',
    `A new grid AUC and one update of ${count(data.length)} scores, in ${COLUMNS} columns for the macro
    average: median times. The unit is a plain AUC of as many float32 scores.`,
    rows,
  );
}
