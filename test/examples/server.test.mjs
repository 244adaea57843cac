import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, Precision, Sliced, Sum } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { createApp, createMetric } from '../../examples/server/app.mjs';
import { saverOf } from '../../examples/server/checkpoint.mjs';
import { scratchFolder, startNode, until } from '../adapters/children.mjs';
import { ROOT } from '../support/process.mjs';

const BINARY = { 'content-type': 'application/octet-stream' };

// Three of the four pairs are in order.
const BATCH = { labels: [0, 1, 0, 1], scores: [0.1, 0.35, 0.4, 0.8] };

const bytesOf = ({ labels, scores }) => Buffer.from(Float32Array.of(...labels, ...scores).buffer);

const post = (app, payload, headers = Buffer.isBuffer(payload) ? BINARY : {}) =>
  app.inject({ method: 'POST', url: '/batches', payload, headers });

describe('the app', () => {
  test('counts binary and JSON batches, and serves the result in three forms', async () => {
    const app = createApp();
    expect((await post(app, bytesOf(BATCH))).json()).toEqual({ rows: 4 });
    expect((await post(app, { ...BATCH, weights: [2, 2, 2, 2] })).json()).toEqual({ rows: 4 });
    expect((await post(app, { labels: [], scores: [] })).json()).toEqual({ rows: 0 });
    await post(app, { labels: [1], scores: [7] });

    expect((await app.inject('/result')).json()).toMatchObject({
      rows: 8,
      result: { auc: 0.75, precision: 1, recall: 0.5 },
    });
    expect((await app.inject('/metrics')).body.split('\n')).toEqual(
      expect.arrayContaining([
        'streamscore_result{metric="auc"} 0.75',
        'streamscore_batches_total{status="200"} 3',
        'streamscore_batches_total{status="400"} 1',
      ]),
    );
    const report = await app.inject('/report');
    expect(report.headers['content-type']).toContain('text/html');
    expect(report.body).toContain('0.7500');
  });

  test('slices by the keys of the body or of the address, which become labels', async () => {
    const app = createApp({ metric: createMetric('user country') });
    await post(app, { ...BATCH, keys: ['de', 'de', 'de', null] });
    await app.inject({
      method: 'POST',
      url: '/batches?key=fr',
      payload: bytesOf(BATCH),
      headers: BINARY,
    });
    expect((await post(app, BATCH)).json().message).toMatch(/Expected keys/);
    expect((await app.inject('/result')).json().result.fr.auc).toBe(0.75);
    expect((await app.inject('/metrics')).body.split('\n')).toEqual(
      expect.arrayContaining([
        'streamscore_result{metric="auc",user_country="de"} 0.5',
        'streamscore_result{metric="auc",user_country="fr"} 0.75',
        'streamscore_result{metric="rows",user_country="(missing)"} 1',
      ]),
    );
  });

  test('exports each item of a list, apart from a key of the same name', async () => {
    const metric = new Sliced(new Precision({ thresholds: [0.2, 0.5] }), { by: 'index' });
    const app = createApp({ metric });
    await post(app, { ...BATCH, keys: 7 });
    expect((await app.inject('/metrics')).body).toContain(
      'streamscore_result{metric="precision",index="1",slice_index="7"} 1',
    );
  });

  test('weighs rows', async () => {
    const app = createApp();
    await post(app, { ...BATCH, weights: [1, 3, 1, 1] });
    expect((await app.inject('/result')).json().result.recall).toBe(0.25);
  });

  test.each([
    ['a NaN', bytesOf({ labels: [0, 1], scores: [0.5, NaN] }), 400, /yPred\[1\].*NaN/],
    ['half a row', Buffer.alloc(12), 400, /8 bytes a row/],
    ['a null', { labels: [1], scores: [null] }, 400, /null/],
    ['a logit', { labels: [1], scores: [3] }, 400, /fromLogits/],
    ['unequal lengths', { labels: [1], scores: [0.1, 0.2] }, 400, /shape/],
    ['a misspelt field', { ...BATCH, weight: 2 }, 400, /weights/],
    ['no body', undefined, 400, /labels, scores/],
    ['too much', Buffer.alloc(1032), 413, /too large/],
  ])('refuses %s and counts nothing', async (_, payload, status, message) => {
    const app = createApp({ bodyLimit: 1024 });
    const response = await post(app, payload);
    expect(response.statusCode).toBe(status);
    expect(response.json().message).toMatch(message);
    expect((await app.inject('/result')).json().rows).toBe(0);
  });

  test('refuses broken JSON', async () => {
    const response = await post(createApp(), '{"labels":', { 'content-type': 'application/json' });
    expect(response.statusCode).toBe(400);
  });

  test('needs only updateState to take a batch', async () => {
    const calls = [];
    const app = createApp({ metric: { updateState: (...args) => calls.push(args) } });
    await post(app, bytesOf({ labels: [1], scores: [0.5] }));
    expect(calls).toEqual([[Float32Array.of(1), Float32Array.of(0.5), undefined]]);
  });
});

describe('the server', () => {
  const launch = (file, ...flags) =>
    startNode([
      join(ROOT, 'examples/server/main.mjs'),
      '--port',
      '0',
      '--checkpoint',
      file,
      ...flags,
    ]);

  async function serve(file, ...flags) {
    const server = launch(file, ...flags);
    const [, address] = await server.printed(/Listening on (http:\/\/127\.0\.0\.1:\d+)\n/);
    return {
      ...server,
      send: () =>
        fetch(`${address}/batches`, { method: 'POST', headers: BINARY, body: bytesOf(BATCH) }),
      read: async () => (await fetch(`${address}/result`)).json(),
    };
  }

  test('survives kill -9 amid saves, and loses nothing when asked to stop', async () => {
    const file = join(scratchFolder(), 'state');
    const savedRows = () => deserialize(readFileSync(file)).result().rows;
    const first = await serve(file, '--every', '1');
    await first.send();
    await first.send();
    await until(() => savedRows() === 8);
    await first.stop('SIGKILL');

    writeFileSync(`${file}.draft`, 'half a save');
    const second = await serve(file, '--every', '3600000');
    expect(await second.read()).toMatchObject({ rows: 8, result: { auc: 0.75 } });
    await second.send();
    expect((await second.stop('SIGTERM')).status).toBe(0);
    expect(savedRows()).toBe(12);
  });

  test('goes on from a checkpoint of format 1, with its members', async () => {
    const file = join(scratchFolder(), 'state');
    copyFileSync(join(ROOT, 'test/fixtures/server-format-1.bin'), file);
    const server = await serve(file);
    await server.send();
    expect(await server.read()).toMatchObject({ rows: 8, result: { auc: 0.75, recall: 0.5 } });
    expect((await server.stop('SIGTERM')).stderr).toContain('Going on with the members');
  });

  test.each([
    ['damaged', Buffer.from('not a state')],
    ["another metric's", Buffer.from(new Sum().serialize())],
  ])('does not start on a checkpoint that is %s, and keeps it', async (_, bytes) => {
    const file = join(scratchFolder(), 'state');
    writeFileSync(file, bytes);
    const { status, stderr } = await launch(file).ended;
    expect(status).toBe(1);
    expect(stderr).toContain(`Cannot restore ${file}`);
    expect(readFileSync(file)).toEqual(bytes);
  });

  test('does not run where it cannot save', async () => {
    const { status, stderr } = await launch(join(scratchFolder(), 'absent', 'state')).ended;
    expect(status).toBe(1);
    expect(stderr).toContain('ENOENT');
  });
});

test('a save replaces the file instead of writing into it, and saves may overlap', async () => {
  const file = join(scratchFolder(), 'state');
  const sum = new Sum();
  const save = saverOf(file, sum);
  await save();
  const before = statSync(file).ino;
  await save();
  expect(statSync(file).ino).not.toBe(before);
  await Promise.all([1, 2, 3].map((value) => sum.updateState([value]) && save()));
  expect(deserialize(readFileSync(file)).result()).toBe(6);
  expect(existsSync(`${file}.draft`)).toBe(false);
});
