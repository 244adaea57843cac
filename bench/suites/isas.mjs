import { agree, answerOf } from '../answers.mjs';
import { addon } from '../library.mjs';
import { medianTimes, onIsa, updateTimer } from '../race.mjs';
import { readTimer } from '../read-limit/timer.mjs';
import { count, percent, printTable, rate } from '../report.mjs';
import { WORKLOADS } from '../workloads.mjs';

/** @param {import('../run.mjs').Bench} bench */
export async function isas({ data, pace }) {
  const names = addon.supportedIsas();
  const rows = [];
  for (const workload of WORKLOADS) {
    const batch = workload.batch(data);
    const answers = names.map((isa) => onIsa(isa, () => answerOf(workload.metric(), batch))());
    for (const [i, isa] of names.entries()) {
      agree(`${workload.name}, ${isa} and ${names[0]}`, answers[i], answers[0], 1e-6);
    }
    const timers = names.map((isa) => onIsa(isa, updateTimer(workload.metric(), batch)));
    const [read, ...ours] = await medianTimes([await readTimer(batch, pace), ...timers], {
      ...pace,
      rounds: Math.ceil(pace.rounds / 3),
    });
    const cells = ours.map((ms, i) => [
      names[i],
      `${rate(batch.scores.length, ms)} (${percent(read / ms)})`,
    ]);
    rows.push({ Work: workload.name, ...Object.fromEntries(cells) });
  }
  printTable(
    'Instruction sets',
    `Million scores a second, and the share of the read limit, on ${count(data.length)} scores.`,
    rows,
  );
}
