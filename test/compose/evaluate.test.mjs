import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { RecordBatchReader, tableFromArrays, tableToIPC } from 'apache-arrow';
import { evaluate, Recall, Sliced, Sum } from 'streamscore';
import { describe, expect, test, vi } from 'vitest';
import { refusal } from '../support/expect.mjs';

const BATCHES = [{ values: [1, 2] }, { values: [] }, { values: [4], sampleWeight: 2, id: 7 }];
const forever = () => new Promise(() => {});

const SOURCES = {
  'an iterable': (items) => items,
  async *'an async iterable'(items) {
    yield* items;
  },
  'a Node stream': (items) => Readable.from(items, { highWaterMark: 1 }),
  'a web stream': (items) => ReadableStream.from(items),
};

describe.each(Object.entries(SOURCES))('over %s', (_, sourceOf) => {
  /** A source of the batches and then of ones without end, which notes what happens to it. */
  function watched(batches = []) {
    const log = { made: 0, isClosed: false };
    function* items() {
      try {
        for (;;) yield batches[log.made++] ?? { values: [1] };
      } finally {
        log.isClosed = true;
      }
    }
    return [sourceOf(items()), log];
  }

  test('adds to the state that is there, and reports progress', async () => {
    const onProgress = vi.fn();
    const { signal } = new AbortController();
    const metric = new Sum().updateState([100]);
    expect(await evaluate(metric, sourceOf(BATCHES), { onProgress, signal })).toBe(111);
    expect(onProgress.mock.calls.flat()).toEqual([
      { batches: 1, rows: 2 },
      { batches: 2, rows: 2 },
      { batches: 3, rows: 3 },
    ]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('does not read ahead of a slow consumer, and closes the source on abort', async () => {
    const [source, log] = watched();
    const controller = new AbortController();
    const metric = new Sum();
    let lead = 0;
    async function onProgress({ batches }) {
      await setImmediate();
      lead = Math.max(lead, log.made - batches);
      if (batches === 20) controller.abort();
    }
    await expect(
      evaluate(metric, source, { signal: controller.signal, onProgress }),
    ).rejects.toHaveProperty('name', 'AbortError');
    expect(metric.result()).toBe(20);
    expect(lead).toBeLessThanOrEqual(2);
    await expect.poll(() => log.isClosed).toBe(true);
  });

  test('names a bad batch, keeps those before it, and closes the source', async () => {
    const [source, log] = watched([{ values: [5] }, { values: [1, NaN] }]);
    const metric = new Sum();
    await expect(evaluate(metric, source)).rejects.toThrow(
      refusal('ERR_VALUE', /^Batch 1: .*values\[1\]/),
    );
    expect(metric.result()).toBe(5);
    await expect.poll(() => log.isClosed).toBe(true);
  });

  test('passes on an error of the source or of onProgress', async () => {
    const error = new Error('The disk is gone.');
    const fail = () => {
      throw error;
    };
    function* failing() {
      yield BATCHES[0];
      fail();
    }
    await expect(evaluate(new Sum(), sourceOf(failing()))).rejects.toBe(error);
    await expect(evaluate(new Sum(), watched()[0], { onProgress: fail })).rejects.toBe(error);
  });
});

describe('an abort ends the wait', () => {
  async function abortWhileStalled(source, onProgress) {
    const controller = new AbortController();
    const pending = evaluate(new Sum(), source, { signal: controller.signal, onProgress });
    for (let turn = 0; turn < 5; turn++) await setImmediate();
    const reason = new Error('Enough.');
    controller.abort(reason);
    await expect(pending).rejects.toBe(reason);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  }

  test('for a generator', () => abortWhileStalled(SOURCES['an async iterable']([forever()])));
  test('for a promised batch', () => abortWhileStalled([forever()]));
  test('for onProgress', () => abortWhileStalled(BATCHES, forever));

  test('for a Node stream, which is destroyed', async () => {
    const stream = new PassThrough({ objectMode: true });
    await abortWhileStalled(stream);
    expect(stream.destroyed).toBe(true);
  });

  test('for a web stream, which is cancelled and unlocked', async () => {
    const cancel = vi.fn(forever);
    const stream = new ReadableStream({ cancel });
    await abortWhileStalled(stream);
    expect([cancel.mock.calls.length, stream.locked]).toEqual([1, false]);
  });
});

test('a signal that is already aborted reads nothing', async () => {
  const next = vi.fn();
  const pending = evaluate(
    new Sum(),
    { [Symbol.iterator]: () => ({ next }) },
    { signal: AbortSignal.abort() },
  );
  await expect(pending).rejects.toHaveProperty('name', 'AbortError');
  expect(next).not.toHaveBeenCalled();
});

test('a web stream is unlocked at its end', async () => {
  const stream = ReadableStream.from(BATCHES);
  await evaluate(new Sum(), stream);
  expect(stream.locked).toBe(false);
});

test('takes Arrow record batches, and chunked columns', async () => {
  const part = (keys, scores) =>
    tableFromArrays({
      keys,
      yTrue: [true, true],
      yPred: Float32Array.from(scores),
      sampleWeight: Uint8Array.of(1, 3),
    });
  const one = part(['de', 'fr'], [0.9, 0.1]);
  const table = one.concat(part(['fr', 'de'], [0.9, 0.1]));
  const columns = Object.fromEntries(
    table.schema.names.map((name) => [name, table.getChild(name)]),
  );
  for (const source of [table.batches, [columns], [table]])
    expect([...(await evaluate(new Sliced(new Recall()), source))]).toEqual([
      ['de', 0.25],
      ['fr', 0.25],
    ]);
  const reader = await RecordBatchReader.from(Readable.from([tableToIPC(one)]));
  expect(await evaluate(new Recall(), reader)).toBe(0.25);
});

test.each([
  ['ERR_OPTION', 'metric', Sum, []],
  ['ERR_OPTION', 'Did you mean onProgress?', new Sum(), [], { onprogress() {} }],
  ['ERR_OPTION', 'Did you mean sampleWeight?', new Sum(), [{ values: [1], sample_weight: [2] }]],
  ['ERR_TYPE', 'batches', new Sum(), BATCHES[0]],
  ['ERR_TYPE', 'a batch', new Sum(), [[1, 2]]],
  ['ERR_TYPE', 'a batch', new Sum(), [null]],
  ['ERR_TYPE', 'yPred', new Recall(), [{ yTrue: [1] }]],
  ['ERR_VALUE', 'keys', new Sliced(new Sum()), BATCHES],
  ['ERR_TYPE', 'keys', new Sliced(new Sliced(new Sum())), [{ values: [1], keys: 'a' }]],
])('refusal %#: %s names %s', async (code, name, metric, batches, options) => {
  await expect(evaluate(metric, batches, options)).rejects.toThrow(refusal(code, name));
});
