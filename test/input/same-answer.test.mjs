// The law: every input form gives the same answer, alone and in every wrapper.
import { Dictionary, Int8, Int32, Int64, Utf8 } from 'apache-arrow';
import { evaluate, MetricSet, Sliced, Windowed } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { chunked, FORMS, NULLABLE_FORMS } from '../support/forms.mjs';
import { seeded } from '../support/random.mjs';
import { asTensor, sizeOf } from '../support/tensors.mjs';

const ROWS = 24;
const KEYS = Array.from({ length: ROWS }, (_, row) => row % 2);
const KEY_FORMS = [
  () => KEYS,
  () => chunked(KEYS, new Int8(), 7),
  () => chunked(KEYS.map(BigInt), new Int64(), 5),
  () => chunked(KEYS, new Dictionary(new Int32(), new Int32()), 11),
  () => chunked(KEYS.map(String), new Utf8(), 2),
  () => ({ data: Uint8Array.from(KEYS.flatMap((key) => [key, 9])), shape: [ROWS], strides: [2] }),
];

const anyOf = (random, items) => items[Math.floor(random() * items.length)];

/** Sixteenths are exact in every form. */
function rounded(input) {
  const { data, shape } = asTensor(input);
  return { data: Array.from(data, (value) => Math.round(16 * value) / 16 + 0), shape };
}

function weightedBatch(row, random) {
  const batch = row.batch(random, ROWS);
  const shape = row.weightShape(batch);
  const own = row.hasFixedShape || random() < 0.5 ? shape : [ROWS];
  const data = Array.from({ length: sizeOf(own) }, () => anyOf(random, [0, 0.5, 1, 1.25, 3]));
  return [...batch.map(rounded), { data, shape: own }];
}

const rowsWithKey = ({ data, shape }, key) => ({
  data: data.filter((_, i) => KEYS[Math.floor(i / sizeOf(shape.slice(1)))] === key),
  shape: shape.with(0, ROWS / 2),
});

const namedFields = (inputs) =>
  inputs.length === 2
    ? { values: inputs[0], sampleWeight: inputs[1] }
    : { yTrue: inputs[0], yPred: inputs[1], sampleWeight: inputs[2] };

async function expectEverywhere(row, batch, inputs, keys) {
  const whole = row.naive(...batch);
  const slices = [0, 1].map((key) => row.naive(...batch.map((each) => rowsWithKey(each, key))));
  const check = (actual, expected, where) => expectClose(actual, expected, row.tolerance, where);
  const window = (metric) => new Windowed(metric, { windowMs: 1000, stepMs: 100, now: () => 0 });

  check(
    row
      .make()
      .updateState(...inputs)
      .result(),
    whole,
    'alone',
  );
  check((await row.make().updateStateAsync(...inputs)).result(), whole, 'async');
  check(await evaluate(row.make(), [namedFields(inputs)]), whole, 'evaluate');
  check(
    window(row.make())
      .updateState(...inputs)
      .result(),
    whole,
    'Windowed',
  );
  const set = new MetricSet({ all: row.make(), each: new Sliced(window(row.make())) });
  const { all, each } = set.updateState(keys, ...inputs).result();
  check(all, whole, 'MetricSet');
  check([...each.values()], slices, 'nested');
  const sliced = new Sliced(row.make()).updateState(keys, ...inputs);
  check([...sliced.result().values()], slices, 'Sliced');
}

describe.each(CATALOG.map((row, seed) => [row.name, row, seed]))('%s', (_, row, seed) => {
  test('gives the naive answer for every form, and for mixes of them', async () => {
    const random = seeded(seed + 1);
    const batch = weightedBatch(row, random);
    const forms = Object.values(FORMS);
    const mix = (tensor) => anyOf(random, forms)(tensor, random);
    for (const form of [...forms, mix, mix, mix]) {
      const inputs = batch.map((tensor) => form(tensor, random));
      await expectEverywhere(row, batch, inputs, anyOf(random, KEY_FORMS)());
    }
  });

  test('masks a null in every form, or else refuses it by name', async () => {
    const random = seeded(seed + 1);
    const batch = weightedBatch(row, random);
    const weighted = (weight) =>
      batch.with(-1, {
        data: Array.from({ length: ROWS }, (_, i) => (i === 5 ? weight : 1)),
        shape: [ROWS],
      });
    for (const form of Object.values(NULLABLE_FORMS)) {
      const side = Math.floor(random() * (batch.length - 1));
      const width = sizeOf(batch[side].shape.slice(1));
      const data = batch[side].data.slice().fill(null, 5 * width, 6 * width);
      const holed = form({ ...batch[side], data }, random);
      await expectEverywhere(row, weighted(0), weighted(0).with(side, holed), KEYS);
      // A function of the user's sees NaN, and what it gives is what is refused.
      const message = row.options.fn ? 'fn()[5]' : /\[5\].* received null/;
      expect(() => row.make().updateState(...weighted(1).with(side, holed))).toThrow(
        refusal('ERR_VALUE', message),
      );
    }
  });
});
