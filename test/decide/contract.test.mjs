// Resampled and Compared around every metric, against plain metrics.
import { Compared, deserialize, Resampled, records } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { randomWeights } from '../support/batches.mjs';
import { CATALOG } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { seeded } from '../support/random.mjs';
import { asTensor, mapData, pickRows, sliceRows } from '../support/tensors.mjs';

const ROWS = 60;
const column = (metric, field) => records(metric).map((record) => record[field]);

/** The textbook formula, on results that were each computed from the rows. */
function jackknife(results) {
  const n = results.length;
  return results[0].map((_, i) => {
    const mean = results.reduce((sum, each) => sum + each[i], 0) / n;
    return Math.sqrt(((n - 1) / n) * results.reduce((sum, each) => sum + (each[i] - mean) ** 2, 0));
  });
}

describe.each(CATALOG.filter((row) => !row.hasFixedShape))('$name', (row) => {
  const random = seeded(5);
  const inputs = row.batch(random, ROWS);
  const weights = randomWeights(random, ROWS);
  const rival = row.batch(random, ROWS).at(-1);
  const tolerance = Math.max(row.tolerance, 1e-9);
  const plain = (...batch) => column(row.make().updateState(...batch), 'value');

  test('has the plain values, and the same intervals in any batching and reopened', () => {
    const batch = [...inputs.slice(0, -1), rival, inputs.at(-1), weights];
    const whole = new Compared(row.make(), { folds: 7 }).updateState(...batch);
    expectClose(column(whole, 'candidate'), plain(...inputs, weights), tolerance);
    expectClose(column(whole, 'baseline'), plain(...inputs.with(-1, rival), weights), tolerance);
    let cut = new Compared(row.make(), { folds: 7 });
    for (let at = 0; at < ROWS; at += 4) {
      cut.updateState(...batch.map((input) => sliceRows(input, at, at + 4)));
      if (at === 28) cut = deserialize(cut.serialize(), row.revivers);
    }
    expectClose(records(cut), records(whole), 100 * tolerance);
  });

  test.skipIf(/At(Precision|Recall|S)|Quantile|EqualError/.test(row.className))(
    'with a fold for each row, is the ordinary jackknife',
    () => {
      const all = Array.from({ length: 18 }, (_, i) => i);
      const rowsAt = (indices) => inputs.map((input) => pickRows(input, indices));
      const expected = jackknife(all.map((i) => plain(...rowsAt(all.toSpliced(i, 1)))));
      const errors = column(new Resampled(row.make()).updateState(...rowsAt(all)), 'standardError');
      const orZero = (numbers) => numbers.map((each) => each || 0);
      expectClose(orZero(errors), orZero(expected), 100 * tolerance);
    },
  );

  test('skips for both models what is invalid in either', () => {
    const options = { onInvalid: 'skip' };
    const spoil = (input, ...rows) => {
      const width = asTensor(input).data.length / ROWS;
      return mapData(input, (data) =>
        data.map((value, i) => (rows.includes(Math.floor(i / width)) ? NaN : value)),
      );
    };
    const [labels, own] = [inputs.slice(0, -1), inputs.at(-1)];
    const duel = new Compared(row.make(options));
    duel.updateState(
      ...labels,
      spoil(rival, 3, 9),
      spoil(own, 9, 40),
      weights.map((w) => w + 1),
    );
    for (const [field, predictions] of [
      ['baseline', rival],
      ['candidate', own],
    ]) {
      const alone = row.make(options);
      alone.updateState(
        ...labels,
        spoil(predictions, 3, 9, 40),
        weights.map((w) => w + 1),
      );
      expectClose(column(duel, field), column(alone, 'value'), tolerance);
      expect(duel.skipped).toBe(alone.skipped);
    }
  });
});
