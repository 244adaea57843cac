// What a server builds on: members that share a state, and updates that let the event loop turn.
import { agree } from '../answers.mjs';
import {
  AUC,
  MetricSet,
  PrecisionAtRecall,
  RecallAtPrecision,
  SensitivityAtSpecificity,
  SpecificityAtSensitivity,
} from '../library.mjs';
import { best, median, medianTimes, quantile, timer, updateTimer } from '../race.mjs';
import { atLeast, atMost, count, duration, percent, printTable, times } from '../report.mjs';

/**
 * Times a task, and notes the longest that it kept other callbacks waiting.
 * @param {() => Promise<unknown>} task
 * @param {number[]} holds Takes one number for each call.
 */
function watchedTimer(task, holds) {
  return async () => {
    const start = performance.now();
    let last = start;
    let longest = 0;
    const tick = () => {
      const now = performance.now();
      longest = Math.max(longest, now - last);
      last = now;
      next = setImmediate(tick);
    };
    let next = setImmediate(tick);
    await task();
    clearImmediate(next);
    const end = performance.now();
    holds.push(Math.max(longest, end - last));
    return end - start;
  };
}

/** @param {import('../run.mjs').Bench} bench */
export async function servers({ data, pace }) {
  const batch = data.uniform();
  const { labels, scores } = batch;
  const [auc, inTurns] = [new AUC(), new AUC()];
  const set = new MetricSet({
    auc: new AUC(),
    precision: new PrecisionAtRecall(0.8),
    recall: new RecallAtPrecision(0.8),
    sensitivity: new SensitivityAtSpecificity(0.8),
    specificity: new SpecificityAtSensitivity(0.8),
  });
  /** @type {number[]} */
  const holds = [];

  const [one, five, yielding] = await medianTimes(
    [
      updateTimer(auc, batch, 1),
      timer(() => set.updateState(labels, scores)),
      watchedTimer(() => inTurns.updateStateAsync(labels, scores), holds),
    ],
    pace,
  );

  // Seeing the same batch more often scales the counts and leaves the area as it is.
  agree('MetricSet and AUC', set.result().auc, auc.result(), 1e-12);
  agree('updateStateAsync and updateState', inTurns.result(), auc.result(), 1e-12);

  printTable(
    'Shared states and asynchronous updates',
    `On ${count(data.length)} rows, where one AUC's \`updateState\` takes ${duration(one)}.`,
    [
      ['Five curve metrics in a `MetricSet`: time against one', atMost(times, five / one, 1.3)],
      [
        '`updateStateAsync`: share of the synchronous speed',
        atLeast(percent, one / yielding, 0.85),
      ],
      ['Its longest hold of the event loop, median update', atMost(duration, median(holds), 5)],
      [
        `The same, best and worst of ${holds.length} updates`,
        `${duration(best(holds))} to ${atMost(duration, quantile(holds, 1), 5)}`,
      ],
    ].map(([Measure, Result]) => ({ Measure, Result })),
  );
}
