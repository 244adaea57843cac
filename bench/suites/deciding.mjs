// Intervals and comparisons against the plain metrics, and against a bootstrap.
import { agree, agreeInAll } from '../answers.mjs';
import { Data } from '../data.mjs';
import { AUC, Compared, presets, Resampled } from '../library.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atLeast, atMost, bytes, count, duration, printTable, times } from '../report.mjs';

/** @import { Bench } from '../run.mjs' */

/** @type {(result: object, field: string) => Record<string, number>} */
const fieldOf = (result, field) =>
  Object.fromEntries(Object.entries(result).map(([name, each]) => [name, each[field] ?? each]));

/** @param {Bench} bench */
async function againstPlain({ data, pace }) {
  const { labels, scores } = data.uniform();
  const baseline = scores.map((score) => score * score);
  const units = data.keys(Math.ceil(data.length / 10));
  const plain = () => presets.binary().updateState(labels, scores);
  /** @type {[work: string, field: string, target: number | undefined, () => import('../library.mjs').AnyMetric][]} */
  const works = [
    ['`Resampled`', 'value', 5, () => new Resampled(presets.binary()).updateState(labels, scores)],
    [
      '`Resampled`, by units of 10 rows',
      'value',
      undefined,
      () => new Resampled(presets.binary(), { byUnit: true }).updateState(units, labels, scores),
    ],
    [
      '`Compared`',
      'candidate',
      10,
      () => new Compared(presets.binary()).updateState(labels, baseline, scores),
    ],
  ];
  const rows = [];
  for (const [Work, field, target, fill] of works) {
    const metric = fill();
    agreeInAll(Work, fieldOf(Object(metric.result()), field), plain().result());
    const [unit, ms] = await medianTimes(
      [timer(() => plain().result()), timer(() => fill().result())],
      pace,
    );
    rows.push({
      Work,
      Time: duration(ms),
      Plain: duration(unit),
      'Against plain': atMost(times, ms / unit, target),
      'Saved state': bytes(metric.serialize().length),
    });
  }
  printTable(
    'Intervals and comparisons',
    `A new metric around \`presets.binary()\`, one update of ${count(data.length)} float32 rows and \`result()\`:
    median times.`,
    rows,
  );
}

/** @param {Bench} bench */
async function againstBootstrap({ data, bootstrappers, pace, isQuick }) {
  const batch = new Data(isQuick ? 10_000 : Math.min(data.length, 1e6)).uniform();
  const { labels, scores } = batch;
  const rows = [];
  for (const mode of /** @type {const} */ (['sketch', 'exact'])) {
    const work = () => new Resampled(new AUC({ mode })).updateState(labels, scores).result();
    const rivals = [];
    for (const peer of bootstrappers) {
      for (const entry of await peer.enter(batch)) {
        // Both standard errors are random: ours by about 7%.
        agree(`The standard error, ${peer.name}`, entry.answer / work().standardError, 1, 0.3);
        rivals.push({ ...entry, peer });
      }
    }
    const [ms, ...theirs] = await medianTimes([timer(work), ...rivals.map(({ time }) => time)], {
      ...pace,
      rounds: rivals.length > 0 ? Math.min(pace.rounds, 3) : pace.rounds,
    });
    /** @type {Record<string, string>} */
    const row = { Mode: mode, Time: duration(ms) };
    for (const [i, { peer, form }] of rivals.entries()) {
      const lead = atLeast(times, theirs[i] / ms, mode === 'sketch' ? 200 : undefined);
      row[`Lead over ${peer.name}, ${form}`] = `${lead}; ${duration(theirs[i])}`;
    }
    rows.push(row);
    for (const peer of bootstrappers) await peer.release();
  }
  printTable(
    'An AUC with its interval',
    `${count(scores.length)} rows: median times. A peer sorts once, and then takes 1,000 resamples as weights.`,
    rows,
  );
}

/** @param {Bench} whole */
export async function deciding(whole) {
  const bench = { ...whole, data: whole.data.atMost(16e6) };
  await againstPlain(bench);
  await againstBootstrap(bench);
}
