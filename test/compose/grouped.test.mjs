// Every state, grouped by key, against plain metrics that are fed slice by slice.
import { runtimeInfo, Sliced } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { classId, randomWeights } from '../support/batches.mjs';
import { CATALOG, catalogEntry } from '../support/catalog.mjs';
import { expectClose } from '../support/expect.mjs';
import { rowsBySlice, setOf, slicesOf, WRAPPINGS } from '../support/naive/wrappers.mjs';
import { seeded } from '../support/random.mjs';
import { onRuntime, RUNTIMES } from '../support/runtimes.mjs';
import { asTensor, mapData, pickRows, sizeOf, sum } from '../support/tensors.mjs';

/** Each has the nth key as a result shows it, and the column that holds such keys. */
const KEY_FORMS = {
  dense: [(n) => n, (keys) => Int32Array.from(keys)],
  negative: [(n) => 2 - n, (keys) => Float64Array.from(keys)],
  scattered: [(n) => Math.imul(n, 0x9e3779b1) >>> 0, (keys) => Uint32Array.from(keys)],
  huge: [(n) => 2n ** 62n + BigInt(n), (keys) => BigInt64Array.from(keys)],
  string: [(n) => `key ${n}`, (keys) => keys],
  mixed: [(n) => (n % 2 ? `${n - 1}` : n), (keys) => keys],
};
const FORMS = Object.keys(KEY_FORMS);

function drawKeys(random, length, count, form) {
  const [keyAt, toColumn] = KEY_FORMS[form];
  const keys = Array.from({ length }, () => keyAt(classId(count)(random)));
  return { keys, column: toColumn(keys) };
}

const shapedWeights = (random, shape) => ({ data: randomWeights(random, sizeOf(shape)), shape });

/** Each takes the shape of the finest weights. */
const WEIGHT_FORMS = {
  none: () => undefined,
  scalar: () => 0.3,
  zero: () => 0,
  'by row': (random, [rows]) => Float32Array.from(randomWeights(random, rows)),
  mask: (random, [rows]) => new Uint8Array(rows).map(() => random() < 0.5),
  finest: shapedWeights,
  'by column': (random, shape) => shapedWeights(random, shape.with(0, 1)),
};

/** A plain metric that has seen some rows of a batch. Weights that every row shares stay whole. */
function fedWith(metric, batch, indices) {
  const [rows] = asTensor(batch[0]).shape;
  const own = (input) =>
    input && asTensor(input).shape[0] === rows ? pickRows(input, indices) : input;
  return metric.updateState(...batch.map(own));
}

/** The order of a sum may differ, and R² of a few rows magnifies that. */
const toleranceOf = (row) => Math.max(row.tolerance, 1e-9);

/**
 * Checks the keys and about `checked` slices of one large update, on each of some runtimes.
 * Runtimes that differ only in their threads must give the same bytes.
 */
function checkLarge(row, { rows, count, form, weights, maxSlices = count, checked }, runtimes) {
  const random = seeded(rows + count);
  const inputs = row.batch(random, rows);
  const batch = [...inputs, WEIGHT_FORMS[weights](random, row.weightShape(inputs))];
  const { keys, column } = drawKeys(random, rows, count, form);
  const slices = [...rowsBySlice(keys.keys(), (index) => keys[index], maxSlices)];
  const places = slices.map(([place]) => place);
  // Counted from the end, so that the overflow is among them.
  const expected = slices
    .reverse()
    .filter((_, i) => i % Math.ceil(slices.length / checked) === 0)
    .map(([place, indices]) => [place, fedWith(row.make(), batch, indices).result()]);
  const bytesByIsa = {};
  for (const runtime of runtimes) {
    const sliced = new Sliced(row.make(), { maxSlices });
    onRuntime(runtime, () => sliced.updateState(column, ...batch));
    const where = `${runtime.isa} with ${runtime.threads} threads`;
    const bytes = sliced.serialize();
    bytesByIsa[runtime.isa] ??= bytes;
    expect(Buffer.compare(bytes, bytesByIsa[runtime.isa]), where).toBe(0);
    expect(sliced.keys(), where).toEqual(places);
    for (const [place, value] of expected)
      expectClose(
        sliced.get(place).result(),
        value,
        toleranceOf(row),
        `${where}, ${String(place)}`,
      );
  }
}

const ONE_ISA = RUNTIMES.filter(({ isa }) => isa === runtimeInfo().isa);

describe.each(CATALOG.map((row, nth) => [row.name, row, nth]))('%s', (_, row, nth) => {
  /** The forms take turns, from another start for each row of the catalog. */
  const inTurn = (items, turn) => items[(nth + turn) % items.length];

  /** Feeds a batch twice, so that it meets both new slices and old ones. */
  function check(wrap, { turn, rows, count, weights }) {
    const random = seeded(100 * nth + turn);
    const inputs = row.batch(random, rows);
    const batch = [...inputs, WEIGHT_FORMS[weights](random, row.weightShape(inputs))];
    const kind = wrap({
      depth: 0,
      make: row.make,
      model(own) {
        const indices = own.map(({ index }) => index);
        return fedWith(fedWith(row.make(), batch, indices), batch, indices).result();
      },
    });
    const levels = Array.from({ length: kind.depth }, (_, level) =>
      drawKeys(random, rows, count, inTurn(FORMS, turn + level)),
    );
    const all = Array.from({ length: rows }, (_, index) => ({
      index,
      step: 0,
      keys: levels.map(({ keys }) => keys[index]),
    }));
    const args = [...levels.map(({ column }) => column), ...batch];
    const metric = kind
      .make()
      .updateState(...args)
      .updateState(...args);
    expectClose(
      metric.result(),
      kind.model(all),
      toleranceOf(row),
      `${rows} rows, weights ${weights}`,
    );
  }

  test('in slices, with every form of weights', () => {
    const sizes = [
      [1, 1],
      [2, 9],
      [33, 1],
      [70, 12],
      [257, 3],
      [1100, 5],
    ];
    for (const [turn, weights] of Object.keys(WEIGHT_FORMS).entries()) {
      const [rows, count] = inTurn(sizes, 2 * turn + (turn >> 1));
      check(slicesOf, { turn, rows, count, weights });
    }
  });

  test('in nested wrappers, and past maxSlices at each level', () => {
    const clock = { steps: 2, now: () => 0 };
    const wraps = [
      (kind) => slicesOf(kind, 2),
      (kind) => slicesOf(slicesOf(kind, 1), 2),
      (kind) => setOf({ whole: kind, few: slicesOf(kind, 1), nested: slicesOf(slicesOf(kind), 1) }),
      (kind) => WRAPPINGS['in slices of windows'](kind, clock),
    ];
    // All the slices in a window must have one shape.
    if (!row.hasFixedShape)
      wraps.push((kind) => WRAPPINGS['in a window of slices of sets'](kind, clock));
    for (const [turn, wrap] of wraps.entries())
      check(wrap, {
        turn,
        rows: 150,
        count: 4,
        weights: inTurn(['none', 'finest', 'by row'], turn),
      });
  });

  test('counts what it skips by slice', () => {
    const random = seeded(nth);
    const rows = 200;
    const spoilt = (input) =>
      mapData(input, (data) => data.map((value) => (random() < 0.05 ? NaN : value)));
    const batch = [
      ...row.batch(random, rows).map(spoilt),
      WEIGHT_FORMS[inTurn(['none', 'by row'], 0)](random, [rows]),
    ];
    const { keys, column } = drawKeys(random, rows, 5, inTurn(FORMS, 0));
    const make = () => row.make({ onInvalid: 'skip' });
    const sliced = new Sliced(make(), { maxSlices: 3 }).updateState(column, ...batch);
    const slices = rowsBySlice(keys.keys(), (index) => keys[index], 3);
    const plain = Array.from(slices.values(), (indices) => fedWith(make(), batch, indices));
    const read = (metric) => [metric.result(), metric.skipped];
    expectClose(
      Array.from(slices.keys(), (place) => read(sliced.get(place))),
      plain.map(read),
      toleranceOf(row),
    );
    expect(sliced.skipped).toBe(sum(plain, ({ skipped }) => skipped));
    expect(sliced.skipped).toBeGreaterThan(0);
  });

  test('in a batch that threads share', () => {
    const width = asTensor(row.batch(seeded(1), 1).at(-1)).data.length;
    const [form, weights] = [
      inTurn(['dense', 'scattered', 'negative'], 0),
      inTurn(['finest', 'none'], 0),
    ];
    checkLarge(
      row,
      { rows: Math.ceil(140_000 / width), count: 7, form, weights, checked: 2 },
      ONE_ISA,
    );
  });
});

describe.each([
  'AUC {numThresholds:3,summationMethod:minoring}',
  'AUC {mode:sketch}',
  'AUC {mode:exact}',
  'CalibrationError',
  'BinaryCrossentropy',
  'ConfusionMatrix {numClasses:4}',
  'R2Score',
])('%s', (name) => {
  const row = catalogEntry(name);

  test('by a hundred keys, on every runtime', () => {
    const size = { rows: 200_003, count: 100, maxSlices: 90, checked: 10 };
    checkLarge(row, { ...size, form: 'dense', weights: 'by row' }, RUNTIMES);
  });

  test('by thousands of keys', () => {
    // Every sketch has pages of its own, which take long to serialise.
    const count = row.options.mode === 'sketch' ? 2000 : 20_000;
    const size = { rows: 12 * count + 7, count, checked: 100 };
    checkLarge(row, { ...size, form: 'scattered', weights: 'none' }, ONE_ISA);
  });
});
