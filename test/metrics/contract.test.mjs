// What every metric promises. A metric joins by a row in test/support/catalog.mjs.
import { deserialize, Metric } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { randomWeights } from '../support/batches.mjs';
import { CATALOG, EXPORTS } from '../support/catalog.mjs';
import { expectClose, refusal } from '../support/expect.mjs';
import { seeded } from '../support/random.mjs';
import { snapshot } from '../support/snapshot.mjs';
import { asTensor, mapData, sizeOf, sliceRows } from '../support/tensors.mjs';

const WRAPPERS = ['Compared', 'MetricSet', 'Resampled', 'Sliced', 'Windowed'];
/** It reads no value and no weight, so it has tests of its own. */
const UNCATALOGUED = ['RowCount'];
const ROWS = 90;

test('every exported metric class has a row in the catalog', () => {
  const exported = Object.keys(EXPORTS).filter(
    (name) => EXPORTS[name]?.prototype instanceof Metric && !WRAPPERS.includes(name),
  );
  const listed = [...CATALOG.map((row) => row.className), ...UNCATALOGUED];
  expect(new Set(listed)).toEqual(new Set(exported));
});

const numbersIn = (result) => [result.data ? [...result.data] : result].flat(2);

describe.each(CATALOG.map((row) => [row.name, row]))('%s', (_, row) => {
  const { make, naive, tolerance, revivers, hasFixedShape } = row;
  const random = seeded(7);
  const inputs = row.batch(random, ROWS);
  const weights = randomWeights(random, ROWS).fill(1.5, -1);
  const batch = [...inputs, weights];
  const rowsOf = (begin, end) => batch.map((input) => sliceRows(input, begin, end));
  const thirds = [0, 30, 60].map((begin) => rowsOf(begin, begin + 30));
  const fed = (...batches) => batches.reduce((metric, each) => metric.updateState(...each), make());

  /** The batch with `value` in place of the last row of its nth argument. */
  const spoilt = (nth, value) =>
    batch.with(
      nth,
      mapData(batch[nth], (data) => data.slice().fill(value, -data.length / ROWS)),
    );

  test('equals its naive model, with weights and without', () => {
    expectClose(fed(inputs).result(), naive(...inputs), tolerance);
    expectClose(fed(batch).result(), naive(...batch), tolerance);
  });

  test.skipIf(hasFixedShape)('does not depend on batching or order', () => {
    const metric = fed(rowsOf(41, ROWS), rowsOf(0, 1), rowsOf(1, 41));
    expectClose(metric.result(), naive(...batch), tolerance);
  });

  test('is not changed by reading its result', () => {
    const metric = fed(thirds[0]);
    expect(metric.result()).toEqual(metric.result());
    expectClose(metric.updateState(...thirds[1]).result(), fed(thirds[0], thirds[1]).result());
  });

  test('merges any iterable, and shares nothing with the sources', () => {
    const sources = [fed(thirds[0]), make(), fed(thirds[1])];
    const before = sources.map((source) => snapshot(source));
    const merged = make()
      .mergeState(sources.values())
      .updateState(...thirds[2]);
    expectClose(merged.result(), fed(...thirds).result());
    expect(sources.map((source) => snapshot(source))).toEqual(before);
  });

  test('merges all or nothing', () => {
    const metric = fed(thirds[0]);
    const before = snapshot(metric);
    const stranger = CATALOG.find((other) => other.className !== row.className).make();
    expect(() => metric.mergeState([fed(thirds[1]), stranger])).toThrow(
      refusal('ERR_MERGE', 'others[1]'),
    );
    expect(snapshot(metric)).toEqual(before);
  });

  test('is as new after a reset', () => {
    const metric = fed(thirds[0]);
    metric.resetState();
    expect(snapshot(metric)).toEqual(snapshot(make()));
    expect(metric.updateState(...thirds[1]).result()).toEqual(fed(thirds[1]).result());
  });

  test('has independent clones', () => {
    const metric = fed(thirds[0]);
    const clone = metric.clone().updateState(...thirds[1]);
    expectClose(clone.result(), fed(thirds[0], thirds[1]).result());
    expect(metric.result()).toEqual(fed(thirds[0]).result());
  });

  test('is rebuilt empty from its config as JSON', () => {
    const metric = make({ name: 'kept' }).updateState(...thirds[0]);
    const config = JSON.parse(JSON.stringify(metric.getConfig()));
    const rebuilt = metric.constructor.fromConfig(config, revivers);
    expect(rebuilt.name).toBe('kept');
    expect(rebuilt.getConfig()).toStrictEqual(metric.getConfig());
    expectClose(rebuilt.updateState(...batch).result(), naive(...batch), tolerance);
  });

  test('goes on from its bytes, empty or not', () => {
    for (const earlier of [[], [thirds[0]]]) {
      const opened = deserialize(fed(...earlier).serialize(), revivers);
      expect(opened).toBeInstanceOf(EXPORTS[row.className]);
      expect(opened.getConfig()).toEqual(make().getConfig());
      expectClose(opened.updateState(...thirds[1]).result(), fed(...earlier, thirds[1]).result());
    }
  });

  test('keeps no trace of a refused batch', async () => {
    const faults = [
      ...batch.map((_, nth) => ['ERR_VALUE', spoilt(nth, NaN)]),
      ['ERR_VALUE', spoilt(inputs.length, -1)],
      ['ERR_VALUE', spoilt(inputs.length, Infinity)],
      ['ERR_SHAPE', [...inputs, weights.subarray(1)]],
      ['ERR_TYPE', batch.with(0, 'text')],
    ];
    for (const metric of [make(), fed(batch)]) {
      const before = snapshot(metric);
      for (const [code, bad] of faults) {
        expect(() => metric.updateState(...bad)).toThrow(refusal(code));
        await expect(metric.updateStateAsync(...bad)).rejects.toThrow(refusal(code));
      }
      expect(snapshot(metric)).toEqual(before);
    }
  });

  const masked = weights.with(-1, 0);

  test('masks a NaN whose weight is 0', () => {
    for (const nth of inputs.keys()) {
      const metric = fed(spoilt(nth, NaN).with(-1, masked));
      expectClose(metric.result(), naive(...inputs, masked), tolerance);
      expect(metric.skipped).toBe(0);
    }
  });

  test("leaves out and counts invalid values with onInvalid: 'skip'", () => {
    const { classId, labelWeights, multiLabel, topK } = row.options;
    const units = row.unitsPerRow ?? sizeOf(row.weightShape(inputs)) / ROWS;
    const pooled = labelWeights && !multiLabel ? labelWeights.filter(Boolean).length : units;
    const skipped = classId === undefined || topK ? pooled : 1;
    for (const nth of inputs.keys()) {
      const metric = make({ onInvalid: 'skip' }).updateState(...spoilt(nth, NaN));
      expectClose(metric.result(), naive(...inputs, masked), tolerance);
      // Where the label is the ignored class, a value is masked before it can be invalid.
      if (row.options.ignoreClass === undefined || nth === 0) expect(metric.skipped).toBe(skipped);
      const doubled = deserialize(metric.serialize(), revivers).mergeState([metric]);
      expect(doubled.skipped).toBe(2 * metric.skipped);
      doubled.resetState();
      expect(doubled.skipped).toBe(0);
    }
  });

  test('is not changed by an empty batch', () => {
    for (const metric of [make(), fed(batch)]) {
      const before = snapshot(metric);
      metric.updateState(...rowsOf(0, 0)).updateState(...inputs.map(() => []));
      expect(snapshot(metric)).toEqual(before);
    }
  });

  test('gives only zeros while it is empty or all is masked', () => {
    for (const metric of [make(), fed([...inputs, 0])])
      expect(numbersIn(metric.result()).filter((value) => value !== 0)).toEqual([]);
  });

  test("only rounds its result with dtype: 'float32'", () => {
    const single = make({ dtype: 'float32' }).updateState(...batch);
    expect(numbersIn(single.result())).toEqual(numbersIn(fed(batch).result()).map(Math.fround));
    expectClose(make().mergeState([single]).result(), fed(batch).result());
  });

  test('gives the same through updateStateAsync', async () => {
    const metric = make();
    for (const third of thirds) expect(await metric.updateStateAsync(...third)).toBe(metric);
    expectClose(metric.result(), fed(...thirds).result());
  });

  test("neither changes the caller's arrays nor keeps them", () => {
    const copies = batch.map((input) => mapData(input, (data) => data.slice()));
    const metric = fed(copies);
    expect(copies).toEqual(batch);
    for (const copy of copies) asTensor(copy).data.fill(NaN);
    expectClose(metric.result(), naive(...batch), tolerance);
  });
});
