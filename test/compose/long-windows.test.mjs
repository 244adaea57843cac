// Windows of many steps, read at every tick of an unruly clock, against a list of the events.
import { deserialize, Sliced } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { classId } from '../support/batches.mjs';
import { catalogEntry } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { keysOf, rowsBySlice, setOf, slicesOf, windowOf } from '../support/naive/wrappers.mjs';
import { batchOf, naiveKind } from '../support/pool.mjs';
import { oneOf, scoredRows, seeded } from '../support/random.mjs';
import { sum } from '../support/tensors.mjs';
import { REVIVERS, Tally } from './members.mjs';

const STEP_MS = 10;
const { labels, scores } = scoredRows(1000);
const POOL = [labels, scores];

const leaf = (name) => naiveKind(catalogEntry(name), POOL);
const ERROR = leaf('MeanSquaredError');
const MIXED = setOf({
  error: ERROR,
  grid: leaf('AUC {numThresholds:3,summationMethod:minoring}'),
  sketch: leaf('AUC {mode:sketch}'),
  exact: leaf('AUC {mode:exact}'),
  custom: {
    depth: 0,
    make: () => new Tally(),
    model: (rows) => ({
      total: sum(rows, ({ index, weight }) => scores[index] * weight),
      rows: rows.length,
    }),
  },
});

/** Each step serves its own first keys. Its other rows stay in the overflow, whatever expires. */
function cappedByStep(rows, maxSlices) {
  return [...rowsBySlice(rows, ({ step }) => step).values()].flatMap((step) =>
    [...rowsBySlice(step, ({ keys }) => keys[0], maxSlices)].flatMap(([place, own]) =>
      place === Sliced.OVERFLOW ? own.map((row) => ({ ...row, keys: [place] })) : own,
    ),
  );
}

/** In steps: mostly onwards, sometimes back, and seldom by more than the window. */
function drawMove(random, steps, stride) {
  const dice = random();
  if (dice < 0.006) return oneOf(random, [-3, -1, 1, 3]) * steps;
  if (dice < 0.03) return (random() - 0.5) * steps;
  return dice < 0.1 ? -random() * stride : 2 * random() * stride;
}

function check(inner, { steps, ticks, maxSlices }) {
  const random = seeded(steps);
  let time = -steps * STEP_MS;
  const now = () => time;
  const kind = windowOf(inner, { steps, stepMs: STEP_MS, now });
  let metric = kind.make();
  let kept = [];
  let dropped = 0;
  for (let tick = 0; tick < ticks; tick++) {
    time += Math.round(STEP_MS * drawMove(random, steps, Math.max(0.7, (4 * steps) / ticks)));
    const oldest = Math.floor(time / STEP_MS) - steps + 1;
    // What has expired stays so when the clock goes back.
    kept = kept.filter(({ step }) => step >= oldest);
    for (let batches = classId(3)(random); batches > 0; batches--) {
      const offset = random() < 0.3 ? Math.round((2.2 * random() - 1.3) * steps * STEP_MS) : 0;
      const step = Math.floor((time + offset) / STEP_MS);
      const rows = Array.from({ length: 1 + classId(4)(random) }, () => ({
        step,
        index: classId(scores.length)(random),
        // A total from which such a weight is subtracted again has lost all the others.
        weight: random() < 0.002 ? 1e20 : classId(4)(random),
        // Keys come and go.
        keys: [Math.floor(tick / 40) + classId(5)(random)],
      }));
      const args = [...keysOf(rows, kind.depth), ...batchOf(POOL, rows)];
      if (offset === 0) metric.updateState(...args);
      else metric.updateStateAt(time + offset, ...args);
      if (step >= oldest) kept.push(...rows);
      else dropped += rows.length;
    }
    const expected = kind.model(maxSlices ? cappedByStep(kept, maxSlices) : kept);
    expectClose(metric.result(), expected, 1e-9, `tick ${tick}`);
    expect(metric.dropped).toBe(dropped);
    if (tick % 97 === 50) expectClose(metric.current().result(), expected, 1e-9);
    if (tick % 97 === 70) metric = metric.clone();
    if (tick % 97 === 90) metric = deserialize(metric.serialize(), { ...REVIVERS, now });
  }
  expect(dropped).toBeGreaterThan(0);
}

describe.each([10, 64])('a window of %i steps', (steps) => {
  const ticks = 300;
  test('of a set', () => check(MIXED, { steps, ticks }));
  test('of slices of a set', () => check(slicesOf(MIXED), { steps, ticks }));
  test('of too few slices', () => check(slicesOf(ERROR, 3), { steps, ticks, maxSlices: 3 }));
});

describe.each([300, 3000])('a window of %i steps', (steps) => {
  const ticks = 1000;
  test('of one metric', () => check(ERROR, { steps, ticks }));
  test('of too few slices', () => check(slicesOf(ERROR, 6), { steps, ticks, maxSlices: 6 }));
});
