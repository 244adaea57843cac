// From batches where the call is the cost to batches where memory is.
import { agree, answerOf } from '../answers.mjs';
import { Data, prefix } from '../data.mjs';
import { AUC, runtimeInfo, setNumThreads } from '../library.mjs';
import { addToHistogram, areaOf, CELLS } from '../peers/loops.mjs';
import { plainLoop } from '../peers/peer.mjs';
import { callsFor, medianTimes, timer, updateTimer } from '../race.mjs';
import { atMost, count, duration, printTable, rate, times } from '../report.mjs';
import { GRID_AUCS, PRECISION, SQUARED_ERROR, UNIFORM_AUC } from '../workloads.mjs';

/** @import { Batch } from '../data.mjs' */
/** @import { Bench } from '../run.mjs' */

/** A target of "no slower" allows this for noise, since the same code never times quite the same. */
const SAME = 1.05;

/** @param {Batch} batch */
export function bareLoopTimer(batch) {
  const cells = addToHistogram(new Float64Array(CELLS), batch);
  agree(
    `AUC of ${batch.scores.length} rows`,
    answerOf(new AUC(), batch),
    areaOf(cells),
    plainLoop.tolerance,
  );
  return timer(() => addToHistogram(cells, batch), callsFor(batch));
}

/** @param {Bench} bench */
async function tinyBatches({ pace }) {
  const batch = new Data(32).uniform();
  const grids = [200, 10_000, 100_000];
  const timers = grids.map((numThresholds) => updateTimer(new AUC({ numThresholds }), batch));
  const [bare, ...ours] = await medianTimes([bareLoopTimer(batch), ...timers], pace);
  printTable(
    'An AUC update of 32 rows',
    `A bare JavaScript histogram loop, with 200 thresholds and no checks, takes ${duration(bare)}.`,
    ours.map((ms, i) => ({
      Thresholds: count(grids[i]),
      Time: duration(ms),
      'Against the bare loop': atMost(times, ms / bare, 3),
      ...(i > 0 && { 'Against 200 thresholds': atMost(times, ms / ours[0], SAME) }),
    })),
  );
}

/** @param {Bench} bench */
async function allSizes({ data, pace }) {
  const smaller = [32, 1e3, 1e4, 1e5, 1e6, 8e6].filter((size) => size < data.length);
  const names = [...GRID_AUCS.map(({ name }) => name), 'Bare loop, uniform'];
  const rows = [];
  for (const size of [...smaller, data.length]) {
    const timers = GRID_AUCS.map(({ metric, batch }) =>
      updateTimer(metric(), prefix(batch(data), size)),
    );
    const all = await medianTimes([...timers, bareLoopTimer(prefix(data.uniform(), size))], pace);
    const cells = all.map((ms, i) => [names[i], rate(size, ms)]);
    rows.push({ Rows: count(size), ...Object.fromEntries(cells) });
  }
  printTable('Batch sizes', 'Million rows a second, on the same batch again and again.', rows);
}

const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** @param {() => number} time Is called after a pause in which the pool's threads go to sleep. */
const afterPause = (time) => () => {
  Atomics.wait(NEVER_SET, 0, 0, 1);
  return time();
};

/** @param {Bench} bench */
async function threading({ data, pace }) {
  const { threads } = runtimeInfo();

  /** @type {(time: () => number, rounds: number) => Promise<string>} */
  const againstOneThread = async (time, rounds) => {
    const timers = [1, threads].map((number) => () => {
      setNumThreads(number);
      time(); // Starting the threads is not the update's cost.
      return time();
    });
    // Many short turns, since a difference of a few percent is at stake.
    const [one, all] = await medianTimes(timers, { rounds, turnMs: 0 });
    return atMost(times, all / one, SAME);
  };

  const rows = [];
  // 2^17 rows is the smallest batch that the threads share.
  for (const size of [1e3, 1e4, 1e5, 2 ** 17, 3e5, 1e6].filter((size) => size <= data.length)) {
    /** @type {Record<string, string>[]} */
    const [busy, idle] = ['back to back', 'after a pause'].map((Calls) => ({
      Rows: count(size),
      Calls,
    }));
    for (const workload of [UNIFORM_AUC, PRECISION, SQUARED_ERROR]) {
      const batch = prefix(workload.batch(data), size);
      const [many, once] = [10 * callsFor(batch), 1].map((calls) =>
        updateTimer(workload.metric(), batch, calls),
      );
      busy[workload.name] = await againstOneThread(many, 3 * pace.rounds);
      idle[workload.name] = await againstOneThread(afterPause(once), 25 * pace.rounds);
    }
    rows.push(busy, idle);
  }
  printTable(
    'Threads against one thread',
    `The time on ${threads} threads over the time on one. The target is no slower, with 5% allowed
    for noise. A pause is a millisecond, in which the other threads go to sleep.`,
    rows,
  );
}

/** @param {Bench} bench */
export async function sizes(bench) {
  await tinyBatches(bench);
  await allSizes(bench);
  await threading(bench);
}
