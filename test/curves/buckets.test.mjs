// Which bucket a score falls in, among many thresholds or under topK, on every instruction set.
import { Precision, TruePositives } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/expect.mjs';
import { runJob } from '../support/jobs.mjs';
import { seeded } from '../support/random.mjs';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';

describe('many thresholds', () => {
  const random = seeded(3);
  const list = (length, at) => Array.from({ length }, (_, i) => Math.fround(at(i, length)));
  const next = (value, steps) => {
    const float = Float32Array.of(value);
    new Int32Array(float.buffer)[0] += steps;
    return float[0];
  };

  test.each(
    Object.entries({
      squares: list(200, (i, length) => (i / length) ** 2),
      'powers of ten': list(45, (i) => 10 ** -i),
      'neighbouring floats among far ones': [2 ** -100, ...list(40, (i) => next(0.3, i)), 0.875],
      'the smallest floats': list(12, (i) => i * 2 ** -149),
      'a dense even list': list(3000, (i, length) => i / (length - 1)),
      random: list(700, random),
    }),
  )('%s count the scores on and beside them', (_, thresholds) => {
    const scores = Float32Array.from(
      [
        0,
        -0,
        1,
        ...thresholds.flatMap((each) => [-1, 0, 1].map((steps) => next(each, steps))),
      ].filter((score) => score >= 0 && score <= 1),
    );
    const expected = thresholds.map((each) =>
      scores.reduce((sum, score) => sum + (score > each), 0),
    );
    const labels = scores.map(() => 1);
    for (const runtime of RUNTIMES) {
      const count = () => new TruePositives({ thresholds }).updateState(labels, scores).result();
      expect(onRuntime(runtime, count)).toEqual(expected);
    }
  });

  test.each([
    [[-Infinity, -3e38, -2, -1e-3, -1e-45, 0, 1e-45, 1e-3, 2, 3e38, Infinity]],
    [list(20, (i) => i - 30)],
    [list(9, () => Infinity)],
    [list(9, () => 0)],
  ])('cuts of either sign: %j', (given) => {
    const cuts = Float64Array.from(given, Math.fround);
    const scores = Float32Array.from(
      [-Infinity, -1, 0, 1, Infinity, ...cuts].flatMap((each) =>
        [-1, 0, 1].map((steps) => next(each, steps)),
      ),
    ).filter((score) => !Number.isNaN(score));
    const expected = new Float64Array(2 * cuts.length + 2);
    for (const score of scores)
      expected[2 * cuts.filter((cut) => cut < score || cut === -Infinity).length]++;
    const any = { low: -Infinity, high: Infinity };
    const handle = addon.createReduction(
      { kind: 'histogram', thresholds: { cuts, clip: false } },
      { labels: any, predictions: any, skipInvalid: false },
    );
    for (const runtime of RUNTIMES) {
      const { sums } = onRuntime(runtime, () =>
        runJob(
          handle,
          1,
          scores.map(() => 0),
          scores,
        ),
      );
      expect(sums).toEqual(expected);
    }
  });
});

test.each([3, 10, 17, 64, 100])(
  'ties at the edge of the top k of %i go to the lower column',
  (width) => {
    const random = seeded(width);
    const rows = Array.from({ length: 600 }, () =>
      Array.from({ length: width }, () => Math.floor(4 * random()) / 4),
    );
    const labels = rows.map((row) => row.map(() => +(random() < 0.5)));
    for (const thresholds of [undefined, [0, 0.5]]) {
      const expected = (thresholds ?? [-1]).map((threshold) => {
        const chosen = rows.flatMap((row, i) =>
          [...row.keys()]
            .sort((a, b) => row[b] - row[a])
            .slice(0, 2)
            .filter((column) => row[column] > threshold)
            .map((column) => labels[i][column]),
        );
        return chosen.reduce((sum, label) => sum + label) / chosen.length;
      });
      for (const runtime of RUNTIMES) {
        const precision = () =>
          new Precision({ topK: 2, thresholds }).updateState(labels, rows).result();
        expectClose([onRuntime(runtime, precision)].flat(), expected);
      }
    }
  },
);
