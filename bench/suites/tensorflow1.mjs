import { agree } from '../answers.mjs';
import { AUC, contrib } from '../library.mjs';
import { medianTimes, timer, updateTimer } from '../race.mjs';
import { atMost, count, duration, printTable, times } from '../report.mjs';

/**
 * @param {number} axis
 * @param {number} updates
 */
function concatTimer(axis, updates) {
  const batch = { data: new Float32Array(64).map((_, i) => i), shape: [8, 8] };
  return timer(() => {
    const [value, update] = contrib.streaming_concat(batch, { axis });
    for (let i = 0; i < updates; i++) update();
    agree(`streaming_concat on axis ${axis}`, value().shape.at(axis), 8 * updates);
  });
}

/** @param {import('../run.mjs').Bench} bench */
export async function tensorflow1({ data, pace, isQuick }) {
  /** @type {(Work: string, Against: string, ms: number[], target: number) => Record<string, string>} */
  const row = (Work, Against, [base, own], target) => ({
    Work,
    Time: duration(own),
    Against,
    Ratio: atMost(times, own / base, target),
  });

  const batch = data.uniform();
  const auc = new AUC();
  process.noDeprecation = true; // streaming_auc is deprecated, as it was in TensorFlow.
  const [value, update] = contrib.streaming_auc(batch.scores, batch.labels);
  const aucTimes = await medianTimes([updateTimer(auc, batch, 1), timer(update)], pace);
  agree('streaming_auc and AUC', value(), auc.result(), 1e-6);
  const rows = [row(`\`streaming_auc\`, ${count(data.length)} rows`, '`AUC`', aucTimes, 1.05)];

  const few = isQuick ? 200 : 10_000;
  for (const axis of [0, -1]) {
    const ms = await medianTimes([concatTimer(axis, few), concatTimer(axis, 10 * few)], pace);
    const work = `\`streaming_concat\`, axis ${axis}, ${count(10 * few)} updates`;
    rows.push(row(work, `${count(few)} updates`, ms, 15));
  }
  printTable(
    'TensorFlow 1 functions',
    `\`streaming_concat\` appends 8 × 8 values at a time and is read once. Ten times the updates
    should take about ten times as long; copying the whole at each would take a hundred.`,
    rows,
  );
}
