// Long runs of small updates, between which anything else may happen, against the naive models.
// A small batch may be held back or take a short cut, and none of that may show.
import { AUC, deserialize } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { classId } from '../support/batches.mjs';
import { CATALOG, catalogEntry } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { keysOf, setOf, WRAPPINGS } from '../support/naive/wrappers.mjs';
import { batchOf, naiveKind } from '../support/pool.mjs';
import { oneOf, seeded } from '../support/random.mjs';
import { asTensor, mapData, toArrays } from '../support/tensors.mjs';

const POOL_ROWS = 1000;
const SIZES = [1, 1, 1, 1, 2, 3, 7, 8, 32, 32, 33, 49];
const KEYS = ['a', 'b', 0, -5];

/** Ways to write an input. `reused` holds the arrays of earlier updates. */
const FORMS = [
  (input) => input,
  (input) => mapData(input, (data) => Float64Array.from(data)),
  toArrays,
  (input, reused) =>
    mapData(input, (data) => {
      reused[data.length] ??= data;
      reused[data.length].set(data);
      return reused[data.length];
    }),
];

/** What a caller that refills its arrays does to them after the call. */
function overwrite(input) {
  if (typeof input === 'object') asTensor(input).data.fill(NaN);
}

/** A metric, and the list of the rows that it should hold. */
class Run {
  time = 0;
  #rows = [];
  #reused = [[], [], []];
  /** A view that was taken earlier, and its key. */
  #held;
  /** Only batches of one form are joined, so a caller's habits last a while. */
  #habits;

  constructor({ wrap, leaf, pool, seed, tolerance, revivers }) {
    const now = () => this.time;
    Object.assign(this, { pool, tolerance, revivers: { ...revivers, now }, random: seeded(seed) });
    this.kind = wrap(leaf, { steps: 3, now });
    this.metric = this.kind.make();
  }

  #draw() {
    const { random } = this;
    const length = random() < 0.04 ? 1 + classId(300)(random) : oneOf(random, SIZES);
    if (!this.#habits || random() < 0.15) {
      const [isWeighted, likesNumbers] = [random() < 0.3, random() < 0.3];
      this.#habits = { isWeighted, likesNumbers, form: oneOf(random, FORMS) };
    }
    const { isWeighted } = this.#habits;
    const rows = Array.from({ length }, () => ({
      index: classId(POOL_ROWS)(random),
      weight: isWeighted ? classId(5)(random) / 2 : 1,
      keys: [oneOf(random, KEYS), oneOf(random, KEYS)],
      step: this.time,
    }));
    const batch = batchOf(this.pool, rows);
    return { rows, batch: isWeighted ? batch : batch.slice(0, -1) };
  }

  #send(metric, keys, batch) {
    const isPlain = batch.every(({ length }) => length === 1) && this.#habits.likesNumbers;
    const form = isPlain ? ([number]) => number : this.#habits.form;
    const args = [
      ...keys.map((column) => (column.length === 1 && this.random() < 0.7 ? column[0] : column)),
      ...batch.map((input, nth) => form(input, this.#reused[nth])),
    ];
    metric.updateState(...args);
    args.forEach(overwrite);
  }

  /** Gives the rows that it has added. */
  #feed(metric) {
    const { rows, batch } = this.#draw();
    this.#send(metric, keysOf(rows, this.kind.depth), batch);
    return rows;
  }

  #goOnWith(copy) {
    // Were anything shared with the copy, these rows would show in it.
    this.#feed(this.metric);
    this.metric = copy;
    this.#held = undefined;
  }

  update() {
    this.#rows.push(...this.#feed(this.metric));
  }

  refuse() {
    const { rows, batch } = this.#draw();
    const { data } = asTensor(batch[0]);
    data.fill(NaN, -data.length / rows.length);
    const keys = keysOf(rows, this.kind.depth).map((column) => column.with(0, 'never seen'));
    const unweighted = batch.slice(0, this.pool.length);
    expect(() => this.#send(this.metric, keys, unweighted)).toThrow(refusal('ERR_VALUE'));
  }

  merge() {
    const shard = this.kind.make();
    for (let i = 0; i < 3; i++) this.#rows.push(...this.#feed(shard));
    this.metric.mergeState([shard]);
    this.#feed(shard);
  }

  clone() {
    this.#goOnWith(this.metric.clone());
  }

  reopen() {
    this.#goOnWith(deserialize(this.metric.serialize(), this.revivers));
  }

  reset() {
    this.metric.resetState();
    this.#rows = [];
    this.#held = undefined;
  }

  tick() {
    this.time++;
  }

  read() {
    const expected = this.kind.model(this.#rows);
    // The view goes first, as reading the whole might bring it up to date.
    if (this.#held) {
      const { key, view } = this.#held;
      expectClose(view.result(), expected.get?.(key) ?? expected[key], this.tolerance, 'view');
    }
    expectClose(this.metric.result(), expected, this.tolerance);
    const key = this.metric.keys?.().at(-1);
    if (key !== undefined) this.#held ??= { key, view: this.metric.get(key) };
  }

  play(length) {
    const events = ['read', 'read', 'read', 'tick', 'tick', 'refuse', 'merge', 'clone', 'reopen'];
    for (let i = 0; i < length; i++) {
      this.update();
      if (this.random() < 0.2) this[oneOf(this.random, events)]();
      if (this.random() < 0.01) this.reset();
    }
    this.read();
  }
}

const [ALONE, ...WRAPPED] = Object.entries(WRAPPINGS);

describe.each(CATALOG.filter((row) => !row.hasFixedShape).map((row, nth) => [row.name, row, nth]))(
  '%s',
  (_, row, nth) => {
    test.each([ALONE, WRAPPED[nth % WRAPPED.length]])('%s', (_, wrap) => {
      const pool = row.batch(seeded(nth), POOL_ROWS);
      const tolerance = Math.max(row.tolerance, 1e-9);
      new Run({ ...row, wrap, leaf: naiveKind(row, pool), pool, seed: nth, tolerance }).play(60);
    });
  },
);

test.each(Object.entries(WRAPPINGS))("a server's metrics together, %s", (name, wrap) => {
  const rows = [
    'AUC {mode:grid}',
    'AUC {mode:sketch}',
    'AUC {mode:exact}',
    'Precision',
    'BinaryCrossentropy',
    'CalibrationError',
    'BrierScore',
    'BinaryAccuracy',
  ].map(catalogEntry);
  const pool = rows[0].batch(seeded(1), POOL_ROWS);
  const leaf = setOf(Object.fromEntries(rows.map((row) => [row.name, naiveKind(row, pool)])));
  new Run({ wrap, leaf, pool, seed: name.length, tolerance: 1e-6 }).play(400);
});

test.each(Object.entries(WRAPPINGS))(
  'thousands of updates with no read between them, %s',
  (_, wrap) => {
    const row = catalogEntry('BrierScore');
    const pool = row.batch(seeded(2), POOL_ROWS);
    const run = new Run({ ...row, wrap, leaf: naiveKind(row, pool), pool, seed: 2 });
    for (let i = 1; i < 2000; i++) {
      run.update();
      if (i % 500 === 0) run.tick();
    }
    run.read();
  },
);

test('a small batch that labelWeights would make overflow is refused at once', () => {
  const metric = new AUC({ labelWeights: [1e299, 1] });
  const add = (weight) => metric.updateState([[1, 0]], [[0.9, 0.1]], weight);
  add(1);
  add(1e9);
  expect(() => add(1e9)).toThrow(refusal('ERR_VALUE', 'overflow'));
  expect(metric.result()).toBe(1);
});
