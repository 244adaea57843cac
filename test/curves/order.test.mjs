// The sort and the ranks behind exact mode, on every instruction set. The expected
// values come from JavaScript's own sort and from plain counting.
import { AUC, AveragePrecision } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/expect.mjs';
import { oneOf, seeded } from '../support/random.mjs';
import { addon, onRuntime, RUNTIMES } from '../support/runtimes.mjs';

const EDGES = [-Infinity, -3e38, -1, -1e-45, 0, 1e-45, 1, 3e38, Infinity];

/** Each gives the value at a share `x` of the way along. */
const PATTERNS = {
  random: (_, random) => 2 * random() - 1,
  rising: (x) => x,
  falling: (x) => -x,
  'a peak': (x) => Math.min(x, 1 - x),
  equal: () => 0.5,
  'all infinite': () => Infinity,
  'few values': (_, random) => Math.floor(5 * random()),
  'some ties': (_, random) => Math.floor(3000 * random()),
  'mostly the lowest': (_, random) => (random() < 0.9 ? 0 : random()),
  edges: (_, random) => oneOf(random, EDGES),
};

const SIZES = [...Array(70).keys(), 127, 128, 129, 255, 256, 257, 300, 1023, 1025, 9000, 150_001];

function filled(Type, size, valueAt) {
  const random = seeded(size);
  return new Type(size).map((_, i) => valueAt(i / size, random));
}

/** From the highest score down, a run of ties at a time. */
function naiveAreas(labels, scores) {
  const order = [...scores.keys()].sort(
    (a, b) => (scores[a] < scores[b]) - (scores[a] > scores[b]),
  );
  let [positives, negatives, pairs, precisions] = [0, 0, 0, 0];
  for (let begin = 0, end = 0; begin < order.length; begin = end) {
    let hits = 0;
    while (end < order.length && scores[order[end]] === scores[order[begin]])
      hits += labels[order[end++]];
    pairs += (end - begin - hits) * (positives + hits / 2);
    positives += hits;
    negatives += end - begin - hits;
    precisions += (hits * positives) / end;
  }
  return [pairs / (positives * negatives) || 0, precisions / positives || 0];
}

describe.each([Float32Array, Float64Array].map((Type) => [Type.name, Type]))('%s', (_, Type) => {
  test.each(Object.entries(PATTERNS))('sorts %s', (_, valueAt) => {
    for (const size of SIZES) {
      const values = filled(Type, size, valueAt).map((value) => value + 0);
      const expected = Buffer.from(values.toSorted().buffer);
      for (const runtime of RUNTIMES) {
        // Its neighbours show that nothing is written outside it.
        const padded = new Type(size + 2).fill(7);
        padded.set(values, 1);
        onRuntime(runtime, () => addon.sortScores(padded.subarray(1, -1), undefined));
        expect(
          expected.equals(Buffer.from(padded.slice(1, -1).buffer)),
          `${runtime.isa} ${size}`,
        ).toBe(true);
        expect([padded[0], padded[size + 1]]).toEqual([7, 7]);
      }
    }
  });

  test.each(['random', 'rising', 'equal', 'few values', 'some ties', 'edges'])(
    'ranks %s',
    (name) => {
      for (const size of [1, 40, 700, 9000, 150_001]) {
        const scores = filled(Type, size, PATTERNS[name]);
        for (const share of size > 1e5 ? [0.6] : [0.01, 0.2, 0.5, 0.99]) {
          const random = seeded(-size);
          const labels = new Uint8Array(size).map(() => random() < share);
          const expected = naiveAreas(labels, scores);
          for (const runtime of RUNTIMES) {
            const areaOf = (Class) =>
              new Class({ mode: 'exact' }).updateState(labels, scores).result();
            expectClose(
              onRuntime(runtime, () => [AUC, AveragePrecision].map(areaOf)),
              expected,
            );
          }
        }
      }
    },
  );

  test('NaN and unsorted values give ranks that are in range', () => {
    const wild = (size) => filled(Type, size, (_, random) => (random() < 0.3 ? NaN : random()));
    for (const runtime of RUNTIMES) {
      onRuntime(runtime, () => {
        const values = wild(100_000);
        addon.sortScores(values, undefined);
        expect(addon.countPairs(values, wild(5000))[0]).toBeLessThanOrEqual(5e8);
      });
    }
  });
});
