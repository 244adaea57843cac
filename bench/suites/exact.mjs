// Exact mode against the libraries that sort, and against a script that checks nothing.
import { agree, answerOf } from '../answers.mjs';
import { AUC, AveragePrecision, Sliced } from '../library.mjs';
import { exactAuc } from '../peers/loops.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atLeast, atMost, count, duration, printTable, times } from '../report.mjs';

/** @import { Batch } from '../data.mjs' */
/** @import { Bench } from '../run.mjs' */

/**
 * @typedef {object} Work
 * @property {string} name As `EXACT` in peers/python_peers.py has it.
 * @property {number} rows
 * @property {number} target Our time over the script's.
 * @property {number} [keys]
 * @property {(batch: Batch, keys: Int32Array) => number} answer
 */

/** @type {Work['answer']} */
function meanByKey({ labels, scores }, keys) {
  const areas = new Sliced(new AUC({ mode: 'exact' })).updateState(keys, labels, scores).result();
  return [...areas.values()].reduce((sum, area) => sum + area) / areas.size;
}

/** @type {Work[]} */
const WORKS = [
  {
    name: 'AUC',
    rows: 4e6,
    target: 0.7,
    answer: (batch) => answerOf(new AUC({ mode: 'exact' }), batch),
  },
  {
    name: 'Average precision',
    rows: 4e6,
    target: 0.7,
    answer: (batch) => answerOf(new AveragePrecision({ mode: 'exact' }), batch),
  },
  { name: 'AUC by key', rows: 16e6, keys: 1000, target: 1, answer: meanByKey },
];

/**
 * @param {Work} work
 * @param {Bench} bench
 */
async function measure({ name, rows, keys: keyCount, target, answer }, bench) {
  const data = bench.data.atMost(rows);
  const batch = data.uniform();
  const keys = keyCount ? data.keys(keyCount) : new Int32Array(0);
  const ours = answer(batch, keys);
  if (name === 'AUC')
    agree('The exact AUC and a sort in plain JavaScript', ours, exactAuc(batch), 1e-12);

  /** @type {Record<string, string>} */
  const row = {
    Work: keyCount ? `${name}, ${count(keyCount)} keys` : name,
    Rows: count(data.length),
  };
  const time = timer(() => answer(batch, keys));
  row.Time = duration((await medianTimes([time], bench.pace))[0]);
  for (const peer of bench.sorters) {
    for (const entry of await peer.enter(name, batch, keyCount ? keys : undefined)) {
      agree(`${name}, ${peer.name}`, entry.answer, ours, 1e-6);
      const isScript = peer.name === 'numba';
      const rounds = isScript ? bench.pace.rounds : Math.min(bench.pace.rounds, 3);
      const [ms, theirs] = await medianTimes([time, entry.time], { ...bench.pace, rounds });
      const lead = atLeast(times, theirs / ms, peer.name === 'scikit-learn' ? 25 : undefined);
      row[isScript ? "Over the script's time" : `Lead over ${peer.name}`] =
        `${isScript ? atMost(times, ms / theirs, target) : lead}; ${duration(theirs)}`;
    }
    await peer.release();
  }
  return row;
}

/** @param {Bench} bench */
export async function exact(bench) {
  const rows = [];
  for (const work of WORKS) rows.push(await measure(work, bench));
  printTable(
    'Exact curves',
    `A new metric, one update of float32 rows and \`result()\`. Each peer takes turns with streamscore,
    and its time follows the ratio. The script is peers/numba_script.py, which has one thread.`,
    rows,
  );
}
