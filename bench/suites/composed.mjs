// Sets, slices and windows against one plain metric, and against query engines.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { agree, agreeInAll, answerOf } from '../answers.mjs';
import { Data } from '../data.mjs';
import {
  AUC,
  BinaryCrossentropy,
  MeanSquaredError,
  MetricSet,
  Sliced,
  Windowed,
} from '../library.mjs';
import { median, medianTimes, timer } from '../race.mjs';
import { atLeast, atMost, bytes, count, duration, inUnits, printTable, times } from '../report.mjs';
import { serverMetrics, serverSet } from '../workloads.mjs';
import { bareLoopTimer } from './sizes.mjs';

/** @import { Batch } from '../data.mjs' */
/** @import { Bench } from '../run.mjs' */
/** @typedef {Record<string, string>} Row */

const WINDOW = fileURLToPath(new URL('../processes/window.mjs', import.meta.url));

const losses = () => new MetricSet({ mse: new MeanSquaredError(), loss: new BinaryCrossentropy() });

/** @type {Record<string, () => import('../race.mjs').Metric>} */
const METRICS = {
  'Grid AUC': () => new AUC(),
  'Sketch AUC': () => new AUC({ mode: 'sketch' }),
  'MSE and log loss': losses,
  'The set': serverSet,
};

/** @type {{ name: string, keys: number, target?: number, lead?: number, isScattered?: boolean }[]} */
const BY_KEY = [
  { name: 'Grid AUC', keys: 100, target: 4 },
  { name: 'Grid AUC', keys: 1000, target: 6 },
  { name: 'Sketch AUC', keys: 100, target: 12 },
  { name: 'MSE and log loss', keys: 1000, target: 6, lead: 3 },
  { name: 'MSE and log loss', keys: 100_000, target: 20, lead: 3 },
  { name: 'MSE and log loss', keys: 1000, isScattered: true },
  { name: 'MSE and log loss', keys: 100_000, isScattered: true },
  { name: 'The set', keys: 100, target: 20 },
  { name: 'The set', keys: 1000, target: 65 },
];

/** @param {Batch} batch */
export const unitTimer = (batch) => timer(() => answerOf(new AUC(), batch));

/**
 * One number from the losses of every key, as `digest` in peers/python_peers.py.
 * @param {Map<unknown, unknown>} result
 */
function digestOf(result) {
  let digest = 0;
  for (const [key, { mse, loss }] of /** @type {Map<number, Record<string, number>>} */ (result))
    digest += (1 + (Math.abs(key) % 7)) * (mse + loss);
  return digest;
}

/** @param {Bench} bench */
async function wholeSet({ data, pace }) {
  const batch = data.uniform();
  const work = () => serverSet().updateState(batch.labels, batch.scores).result();
  const alone = Object.entries(serverMetrics()).map(([name, metric]) => [
    name,
    answerOf(metric, batch),
  ]);
  agreeInAll('The set and its members alone', work(), Object.fromEntries(alone));
  const [unit, ms] = await medianTimes([unitTimer(batch), timer(work)], pace);
  return { Work: 'The set', ...inUnits(ms, unit, 4.5) };
}

/**
 * @param {(typeof BY_KEY)[number]} work
 * @param {Bench} bench
 */
async function byKey(
  { name, keys: wanted, target, lead, isScattered },
  { data, engines, pace, isQuick },
) {
  const batch = data.uniform();
  const { labels, scores } = batch;
  const make = METRICS[name];
  const maxSlices = isQuick ? Math.sqrt(wanted) | 0 : wanted;
  const keys = isScattered ? data.scatteredKeys(maxSlices) : data.keys(maxSlices);
  const Work = `${name} by ${count(maxSlices)} ${isScattered ? 'scattered ' : ''}keys`;
  const work = () => new Sliced(make(), { maxSlices }).updateState(keys, labels, scores).result();

  const result = work();
  const last = keys[keys.length - 1];
  const masked = make().updateState(
    labels,
    scores,
    keys.map((key) => +(key === last)),
  );
  agreeInAll(`${Work}: a slice and a plain metric`, result.get(last), masked.result());

  const rivals = [];
  for (const engine of make === losses ? engines : []) {
    for (const entry of await engine.enter(keys, batch)) {
      // Their terms are float32, and they clip a little differently.
      agree(`${Work}, ${engine.name}`, entry.answer, digestOf(result), 1e-5);
      rivals.push({ ...entry, engine });
    }
  }
  const [unit, ms, ...theirs] = await medianTimes(
    [unitTimer(batch), timer(work), ...rivals.map(({ time }) => time)],
    pace,
  );

  /** @type {Row} */
  const row = { Work, ...inUnits(ms, unit, target) };
  const slowestFirst = rivals
    .map((rival, i) => ({ ...rival, ms: theirs[i] }))
    .sort((a, b) => b.ms - a.ms);
  for (const { engine, form, ms: their } of slowestFirst) {
    // An engine's faster form overwrites its slower one.
    row[`Lead over ${engine.name}`] =
      `${atLeast(times, their / ms, lead)}; ${form}, ${duration(their)}`;
  }
  for (const engine of engines) await engine.release();
  return row;
}

/** @param {Bench} bench */
async function largeBatches(bench) {
  /** @type {Row[]} */
  const rows = [await wholeSet(bench)];
  for (const work of BY_KEY) rows.push(await byKey(work, bench));
  printTable(
    'Sets and slices',
    `A new metric, one update of ${count(bench.data.length)} float32 rows and \`result()\`: median times.
    The unit is the same for one plain grid AUC, timed in turn with each row. "The set" is sketch AUC,
    Precision, Recall, BinaryCrossentropy, CalibrationError, BrierScore and BinaryAccuracy. Keys are
    random integers from 0 up, or scattered over 32 bits. A peer starts from its own table, and its
    fastest form is shown.`,
    rows,
  );
}

/** @param {Bench} bench */
async function smallCalls({ pace, isQuick }) {
  const batch = new Data(32).uniform();
  const { labels, scores } = batch;
  const keys = Array.from(scores, (_, i) => `model ${i}`);
  const hour = () => new Windowed(new Sliced(serverSet()), { windowMs: 3_600_000, stepMs: 60_000 });
  // Seeing the same rows more often changes none of the set's results.
  const ofAllRows = serverSet().updateState(labels, scores).result();
  const ofFirstRow = serverSet().updateState(labels[0], scores[0]).result();

  /** @type {[work: string, target: number, calls: number, expected: unknown, (calls: number) => unknown][]} */
  const works = [
    [
      'The set, 32 rows',
      12,
      50_000,
      ofAllRows,
      (calls) => {
        const metric = serverSet();
        for (let i = 0; i < calls; i++) metric.updateState(labels, scores);
        return metric.result();
      },
    ],
    [
      '`Windowed(Sliced(set))`, one row as plain numbers with a string key',
      12,
      100_000,
      ofFirstRow,
      (calls) => {
        const metric = hour();
        for (let i = 0; i < calls; i++)
          metric.updateState(keys[i % 32], labels[i % 32], scores[i % 32]);
        return metric.result().get(keys[0]);
      },
    ],
    [
      'The same, 32 rows with 32 string keys',
      80,
      10_000,
      ofFirstRow,
      (calls) => {
        const metric = hour();
        for (let i = 0; i < calls; i++) metric.updateState(keys, labels, scores);
        return metric.result().get(keys[0]);
      },
    ],
  ];
  const rows = [];
  for (const [Work, target, fullCalls, expected, run] of works) {
    const calls = isQuick ? fullCalls / 100 : fullCalls;
    agreeInAll(Work, run(calls), expected);
    const [unit, ms] = await medianTimes([bareLoopTimer(batch), timer(() => run(calls))], pace);
    rows.push({ Work, Calls: count(calls), ...inUnits(ms / calls, unit, target) });
  }
  printTable(
    'Small calls of sets, slices and windows',
    `The median time of a call, with its share of a new metric and of one \`result()\` at the end. The
    unit is a bare JavaScript histogram loop over 32 rows.`,
    rows,
  );
}

/** @typedef {{ rows: number, keys: number, steps: number }} Size */

/**
 * The median of each figure of processes/window.mjs, and of the unit, timed between the processes.
 * @param {Size} size
 * @param {Bench} bench
 * @returns {Promise<Record<string, number>>}
 */
async function windowCosts({ rows, keys, steps }, { data, pace, isQuick }) {
  const args = [WINDOW, rows, keys, steps].map(String);
  /** @type {Record<string, number>[]} */
  const runs = [];
  while (runs.length < (isQuick ? 1 : 3)) {
    const [unit] = await medianTimes([unitTimer(data.uniform())], pace);
    runs.push({ unit, ...JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) });
  }
  return Object.fromEntries(
    Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]),
  );
}

/** @param {Bench} bench */
async function windows(bench) {
  const small = bench.isQuick
    ? { rows: 2000, keys: 2, steps: 2 }
    : { rows: Math.ceil((6e5 * bench.data.length) / 16e6), keys: 100, steps: 6 };
  const large = { rows: 10 * small.rows, keys: 10 * small.keys, steps: 10 * small.steps };
  /** @param {Size} size */
  const describe = ({ rows, keys, steps }) =>
    `${count(rows)} rows, ${count(keys)} keys, ${steps} steps`;

  const full = await windowCosts(large, bench);
  printTable(
    'A window of slices of the set',
    `${describe(large)}, in fresh processes: medians. Memory is the resident peak up to the second
    \`result()\`. The unit is one plain grid AUC of ${count(bench.data.length)} rows.`,
    [
      { Work: 'All the updates', ...inUnits(full.fill, full.unit) },
      { Work: 'The first `result()`', ...inUnits(full.first, full.unit, 100) },
      {
        Work: 'The next, after a batch of up to 10,000 rows',
        ...inUnits(full.next, full.unit, 30),
      },
      { Work: '`serialize()`', ...inUnits(full.serialize, full.unit, 100), Size: bytes(full.size) },
      { Work: 'Growth of resident memory', Size: atMost(bytes, full.growth, 200e6) },
      { Work: 'The whole process', Size: atMost(bytes, full.total, 200e6) },
    ],
  );

  const base = await windowCosts(small, bench);
  /** @param {Record<string, number>} costs */
  const timeOf = ({ fill, first }) => fill + first;
  /** @type {(change: string, costs: Record<string, number>, target?: number) => Row} */
  const against = (change, costs, target) => ({
    'Ten times the': change,
    Time: duration(timeOf(costs)),
    'Time against the base': atMost(times, timeOf(costs) / timeOf(base), target),
    Memory: bytes(costs.growth),
    'Memory against the base': atMost(times, costs.growth / base.growth, target),
  });
  const rows = [];
  for (const name of /** @type {const} */ (['rows', 'keys', 'steps']))
    rows.push(against(name, await windowCosts({ ...small, [name]: large[name] }, bench), 12));
  printTable(
    'How a window scales',
    `The updates and the first \`result()\`, and the growth of resident memory. The base is
    ${describe(small)}: ${duration(timeOf(base))} and ${bytes(base.growth)}. The target is about ten times.
    All three together make a hundred times the slices, so they have none.`,
    [...rows, against('rows, keys and steps', full)],
  );
}

/** @param {Bench} whole */
export async function composed(whole) {
  const bench = { ...whole, data: whole.data.atMost(16e6) };
  await largeBatches(bench);
  await smallCalls(bench);
  await windows(bench);
}
