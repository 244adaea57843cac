// Large batches against the read limit and the peers.
import { atItsBest } from '../peers/peer.mjs';
import { median, race, updateTimer } from '../race.mjs';
import { readTimer } from '../read-limit/timer.mjs';
import { atLeast, count, percent, printTable, rate, times, verdict } from '../report.mjs';
import { METRICS, VARIANTS } from '../workloads.mjs';

/** @import { Bench } from '../run.mjs' */

/**
 * @param {import('../workloads.mjs').Workload} workload
 * @param {Bench} bench
 */
async function measure(workload, { data, peers, pace }) {
  const batch = workload.batch(data);
  const rivals = [];
  for (const peer of peers) {
    const entry = await atItsBest(peer, workload, batch, pace);
    if (entry) rivals.push(entry);
  }
  const [reads, ours, ...theirs] = await race(
    [
      await readTimer(batch, pace),
      updateTimer(workload.metric(), batch),
      ...rivals.map(({ time }) => time),
    ],
    pace,
  );
  for (const peer of peers) await peer.release?.();

  /** @type {(times: number[]) => number} Within each round, so that the machine's drift cancels. */
  const overOurs = (times) => median(times.map((ms, round) => ms / ours[round]));
  const share = overOurs(reads);
  return {
    ...workload,
    share,
    row: {
      Work: workload.name,
      'M scores/s': rate(batch.scores.length, median(ours)),
      'Share of the read limit': atLeast(percent, share, workload.targets?.read),
    },
    rivals: rivals.map(({ peer, size, form }, i) => {
      const lead = (overOurs(theirs[i]) * batch.scores.length) / size;
      const how = [`2^${Math.round(Math.log2(size))}`, form].filter(Boolean).join(', ');
      return { peer, lead, speed: `${rate(size, median(theirs[i]))} (${how})` };
    }),
  };
}

/** @param {Bench} bench */
export async function throughput(bench) {
  /** @type {Awaited<ReturnType<typeof measure>>[]} */
  const results = [];
  for (const workload of METRICS) results.push(await measure(workload, bench));

  /** @type {(cell: (rival: Result['rivals'][0], result: Result) => string) => Row[]} */
  const byPeer = (cell) =>
    results
      .filter(({ rivals }) => rivals.length > 0)
      .map((result) => ({
        Work: result.name,
        ...Object.fromEntries(result.rivals.map((rival) => [rival.peer, cell(rival, result)])),
      }));
  const tolerances = bench.peers.map(
    ({ name, tolerance }) => `${name} ${tolerance.toExponential()}`,
  );

  printTable(
    'Throughput',
    `One update of ${count(bench.data.length)} float32 scores; a row of 10 classes is 10 scores.
    The read limit is the speed of only reading the same arrays on all threads.`,
    results.map(({ row }) => row),
  );
  printTable(
    'Lead over the peers',
    "streamscore's speed above, as a multiple of each peer's below.",
    byPeer(({ peer, lead }, { targets }) => atLeast(times, lead, targets?.[peer])),
  );
  printTable(
    'Speed of the peers',
    `Million scores a second, with the size and form that proved fastest. A peer runs on a prefix of
    the data, already in its own tensors, and its answer must match streamscore's on that prefix.
    tfjs and Keras sum in float32, which stalls at 2^24, so no prefix is longer.
    Relative tolerances: ${tolerances.join(', ')}.`,
    byPeer(({ speed }) => speed),
  );
}

/** @typedef {Awaited<ReturnType<typeof measure>>} Result */
/** @typedef {Record<string, string>} Row */

/** @param {Bench} bench */
export async function cliffs(bench) {
  const rows = [];
  for (const workload of VARIANTS) {
    const { row, share, rivals } = await measure(workload, bench);
    const keras = rivals.find(({ peer }) => peer === 'Keras');
    const isMet = share >= 0.5 || (keras && keras.lead >= 3);
    rows.push({
      ...row,
      ...(keras && { 'Keras, M scores/s': keras.speed, 'Lead over Keras': times(keras.lead) }),
      'Either of the two': isMet === undefined ? 'needs `--python`' : verdict(isMet),
    });
  }
  printTable(
    'Other inputs and options',
    `One update of ${count(bench.data.length)} scores.
    Every row should reach half the read limit, or 3× the faster form of Keras. Some also have a
    target of their own.`,
    rows,
  );
}
