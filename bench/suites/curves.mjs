// What each curve mode costs, and how right it is.
import { agree } from '../answers.mjs';
import { prefix } from '../data.mjs';
import { bytesHeldBy } from '../heap.mjs';
import { AUC } from '../library.mjs';
import { exactAuc } from '../peers/loops.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atMost, bytes, count, duration, printTable, tiny } from '../report.mjs';

/** @import { Bench } from '../run.mjs' */

const MODES = /** @type {const} */ (['grid', 'sketch', 'exact']);
const SCORES = /** @type {const} */ (['uniform', 'rare', 'saturated', 'logits']);
const SKETCH_TARGETS = { error: 2e-5, width: 1e-3, bytes: 4e6, resultMs: 1 };

/**
 * @param {(typeof SCORES)[number]} name
 * @param {Bench} bench
 */
async function modesOn(name, { data, pace, isQuick }) {
  const batch = data[name]();
  const truth = exactAuc(batch);
  const fillers = MODES.map(
    (mode) => () =>
      new AUC({ mode, fromLogits: name === 'logits' }).updateState(batch.labels, batch.scores),
  );
  const filled = fillers.map((fill) => fill());
  const wholeTimes = await medianTimes(
    fillers.map((fill) => timer(() => fill().result())),
    pace,
  );
  const resultTimes = await medianTimes(
    filled.map((auc) => timer(() => auc.result())),
    pace,
  );
  return MODES.map((mode, i) => {
    const { lower, upper } = filled[i].bounds() ?? { lower: Number.NaN, upper: Number.NaN };
    const nearest = Math.min(Math.max(truth, lower), upper);
    agree(`The exact AUC and the ${mode} bounds on ${name} scores`, nearest, truth, 1e-12);
    const targets = mode === 'sketch' ? SKETCH_TARGETS : undefined;
    const held = bytesHeldBy(fillers[i], mode === 'exact' ? 2 : isQuick ? 20 : 200);
    return {
      Scores: name,
      Mode: mode,
      Error: atMost(tiny, Math.abs(filled[i].result() - truth), targets?.error),
      'Width of `bounds()`': atMost(tiny, upper - lower, targets?.width),
      Memory: atMost(bytes, held, targets?.bytes),
      'Update and result': duration(wholeTimes[i]),
      '`result()` again': atMost(duration, resultTimes[i], targets?.resultMs),
    };
  });
}

/** @param {Bench} bench */
function youngSketches({ data }) {
  const rows = [0, 32, 1000].map((size) => {
    const { labels, scores } = prefix(data.uniform(), size);
    const held = bytesHeldBy(() => new AUC({ mode: 'sketch' }).updateState(labels, scores), 1000);
    return { 'Rows seen': count(size), Memory: atMost(bytes, held, size < 1000 ? 1e4 : undefined) };
  });
  printTable('A sketch before it fills', 'On uniform scores. The target is a few KB.', rows);
}

/** @param {Bench} whole */
export async function curves(whole) {
  const bench = { ...whole, data: whole.data.atMost(4e6) };
  const rows = [];
  for (const name of SCORES) rows.push(...(await modesOn(name, bench)));
  printTable(
    'Curve modes',
    `ROC AUC of ${count(bench.data.length)} synthetic rows. The error is against a sort in plain
    JavaScript, whose answer every \`bounds()\` must contain. Rare scores have one positive in a
    thousand; saturated ones crowd both classes against 1; logits run from −16 to 16.
    Memory is what the metric keeps.`,
    rows,
  );
  youngSketches(bench);
}
