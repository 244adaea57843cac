// The law that whatever is accepted can be read, merged and reopened, at the ends of float64.
import { AUC, deserialize, Precision, R2Score, Sum, ValueError, Windowed } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { clip } from '../support/naive/arithmetic.mjs';
import { WRAPPINGS } from '../support/naive/wrappers.mjs';
import { oneOf, seeded } from '../support/random.mjs';
import { snapshot } from '../support/snapshot.mjs';
import { mapData } from '../support/tensors.mjs';

const LARGEST = 1.7e308;
/** Some underflow or overflow at once, some when squared, and some only as they add up. */
const TINY = [1e-320, 1e-308, 1e-200, 1e-160];
const HUGE = [1e150, 1e154, 1e200, 1e305, 1e307, 3e307, LARGEST];

/** The scales of weights and of values. Ordinary data would drown the tiny, so they run apart. */
const REGIMES = {
  'tiny weights': [TINY, [1]],
  'huge weights': [HUGE, [1]],
  'weights that add up past the largest': [[3e307], [1]],
  'tiny values': [[1], TINY],
  'huge values': [[1], HUGE],
  'all scales': [
    [...TINY, 1, ...HUGE],
    [...TINY, 1, 1, 1, ...HUGE],
  ],
};

const KEYS = ['a', 'b', 'a', 'b', 'a', 'b'];

function numbersIn(result) {
  if (typeof result === 'number') return [result];
  return [...(result instanceof Map ? result.values() : Object.values(result))].flatMap(numbersIn);
}

/** Whether a change was accepted. If not, it must have been a clean refusal. */
function isAccepted(metric, change) {
  const before = snapshot(metric);
  try {
    change(metric);
    return true;
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    expect(snapshot(metric), 'the bytes after a refusal').toBe(before);
    return false;
  }
}

function expectCopiesAgree(metric, revivers) {
  const result = metric.result();
  expectClose(metric.clone().result(), result, 1e-9, 'the clone');
  expectClose(deserialize(metric.serialize(), revivers).result(), result, 1e-9, 'the reopened');
}

/** Gives the number of changes that were accepted. */
function check(row, wrap, [weightScales, valueScales], random) {
  let time = 0;
  const now = () => time;
  const kind = wrap({ depth: 0, make: row.make }, { steps: 3, now });
  const keys = Array(kind.depth).fill(KEYS);
  // The twin takes whatever the metric accepts, at ordinary scale.
  const [metric, twin] = [kind.make(), kind.make()];
  let accepted = 0;
  for (let turn = 0; turn < 4; turn++) {
    const batch = [
      ...row.batch(random, KEYS.length),
      Float64Array.from(KEYS, () => 0.5 + random() / 2),
    ];
    const scale = oneOf(random, valueScales);
    // Labels are often ids or bits, which no other scale suits.
    const scales = [
      ...batch.slice(2).map(() => oneOf(random, [1, scale])),
      scale,
      oneOf(random, weightScales),
    ];
    const scaled = batch.map((input, nth) =>
      mapData(input, (data) =>
        Float64Array.from(data, (value) => clip(value * scales[nth], -LARGEST, LARGEST)),
      ),
    );
    const isMerge = random() < 0.4;
    const add = (args) => (target) =>
      isMerge
        ? target.mergeState([kind.make().updateState(...keys, ...args)])
        : target.updateState(...keys, ...args);
    if (isAccepted(metric, add(scaled))) {
      add(batch)(twin);
      accepted++;
    }
    if (random() < 0.7) time++;
    const ordinary = numbersIn(twin.result());
    const spoilt = numbersIn(metric.result()).filter(
      (value, i) => !Number.isFinite(value) && Number.isFinite(ordinary[i]),
    );
    expect(spoilt, `the result at turn ${turn}, after scales ${scales}`).toEqual([]);
  }
  expectCopiesAgree(metric, { ...row.revivers, now });
  return accepted;
}

const [ALONE, ...WRAPPED] = Object.entries(WRAPPINGS);

test.each(CATALOG.map((row, nth) => [row.name, row, nth]))(
  '%s refuses extremes or lives with them',
  (_, row, nth) => {
    const random = seeded(nth);
    let accepted = 0;
    for (const [turn, [regime, scales]] of Object.entries(REGIMES).entries()) {
      for (const [where, wrap] of [ALONE, WRAPPED[(nth + turn) % WRAPPED.length]]) {
        // Labels whose squares underflow are constant to float64, and so have no R².
        if (row.className === 'R2Score' && scales[1].includes(TINY[0])) continue;
        // e to the power of a huge loss is past float64, and so is rightly Infinity.
        if (row.className === 'Perplexity' && scales[1].includes(LARGEST)) continue;
        try {
          accepted += check(row, wrap, scales, random);
        } catch (cause) {
          throw new Error(`With ${regime}, ${where}: ${cause.message}`, { cause });
        }
      }
    }
    // Refusing everything would keep the law too.
    expect(accepted).toBeGreaterThan(0);
  },
);

describe.each(
  [
    [AUC, 1],
    [Precision, 1],
    [R2Score, 0.75],
  ].map(([Class, expected]) => [Class.name, Class, expected]),
)('%s', (_, Class, expected) => {
  test('is not spoilt for good by weights of 1e308', () => {
    const metric = new Class();
    const batch = [
      [0, 1, 0, 1],
      [0.25, 0.75, 0.25, 0.75],
    ];
    for (let i = 0; i < 2; i++)
      isAccepted(metric, () => metric.updateState(...batch, Array(4).fill(1e308)));
    expectClose(metric.updateState(...batch).result(), expected);
    expectCopiesAgree(metric);
  });
});

describe('a window refuses a step that would overflow', () => {
  let time;
  const now = () => time;
  const windowWith = (...values) => {
    time = 0;
    const metric = new Windowed(new Sum(), { windowMs: 3, stepMs: 1, now });
    for (const value of values) {
      time++;
      isAccepted(metric, () => metric.updateState([value]));
    }
    return metric;
  };

  test('with the others', () => {
    const metric = windowWith(1e308, 1e308);
    expect(metric.result()).toBe(1e308);
    expectCopiesAgree(metric, { now });
  });

  test('once the step that cancels it has expired', () => {
    const metric = windowWith(-1e308, 1e308, 1e308);
    time++;
    expect([0, 1e308]).toContain(metric.result());
    expectCopiesAgree(metric, { now });
  });

  test('once the clock reaches it', () => {
    const metric = windowWith(1e308);
    isAccepted(metric, () => metric.updateStateAt(time + 1, [1e308]));
    time++;
    expect(metric.result()).toBe(1e308);
    expectCopiesAgree(metric, { now });
  });
});
