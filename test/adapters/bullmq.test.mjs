import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Redis from 'ioredis';
import { Compared, evaluate, MeanSquaredError, Metric, MetricSet, Sliced, Sum } from 'streamscore';
import { evaluateShards, startWorker } from 'streamscore/bullmq';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { scratchFolder, startNode, until } from './children.mjs';
import { startCluster, startRedis } from './redis.mjs';
import { batchesOf, createMetric, Lengths } from './shards.mjs';

const WORKER = fileURLToPath(new URL('shard-worker.mjs', import.meta.url));

const loadValues = (values) => [{ values }];

/** A Redis, a client to look into it, and a way to start workers in this process. */
async function cluster(context) {
  const { connection, server } = await startRedis(context);
  const client = new Redis({ ...connection, maxRetriesPerRequest: null }).on('error', () => {});
  onTestFinished(() => client.disconnect());
  const work = async (load, options) => {
    const worker = await startWorker(load, { connection, ...options });
    onTestFinished(() => worker.close());
    return worker;
  };
  // Every job's keys hold its run's UUID.
  const jobKeys = () => client.keys('*-*-*-*-*');
  const connections = async () => (await client.client('LIST')).trim().split('\n').length;
  return { connection, server, client, work, jobKeys, connections };
}

describe('a run', () => {
  test('equals one process, though a worker is killed mid-job and a job is retried', async (context) => {
    const { connection, jobKeys } = await cluster(context);
    const folder = scratchFolder();
    const workers = [0, 1].map(() => startNode([WORKER, connection.path, folder]));
    await Promise.all(workers.map((worker) => worker.printed(/ready/)));
    const troubles = { 1: 'hangs', 4: 'throws' };
    const shards = Array.from({ length: 12 }, (_, seed) => ({
      seed,
      trouble: troubles[seed] ?? null,
    }));

    const run = evaluateShards(createMetric(), shards, { connection });
    const victim = await until(() => workers.find(({ output }) => output.stdout.includes('hangs')));
    await victim.stop('SIGKILL');
    const result = await run;

    const expected = await evaluate(createMetric(), shards.flatMap(batchesOf));
    expectClose(result.error, expected.error);
    expect({ ...result, error: 0 }).toEqual({ ...expected, error: 0 });
    expect(result.lengths).toEqual(Array.from({ length: 24 }, (_, i) => 500 + i));
    expect(await jobKeys()).toEqual([]);
    const survivor = await workers.find((worker) => worker !== victim).stop('SIGTERM');
    expect(survivor.stdout).toContain('throws in shard 4');
    expect(survivor.status).toBe(0);
  });

  test('adds to the metric, reports progress, and leaves nothing behind', async (context) => {
    const { connection, client, work, jobKeys, connections } = await cluster(context);
    const worker = await work(loadValues);
    const progress = [];
    const sum = new Sum().updateState([100]);
    const onProgress = ({ shards }) => progress.push(shards);
    expect(await evaluateShards(sum, [[1, 2], [], [4]], { connection, onProgress })).toBe(107);
    expect(sum.result()).toBe(107);
    expect(progress.at(-1)).toBe(3);
    expect(await jobKeys()).toEqual([]);
    expect(await client.xlen('bull:streamscore:events')).toBe(0);
    await worker.close();
    await until(async () => (await connections()) === 1);
  });

  test('keeps units together across the shards of a comparison', async (context) => {
    const { connection, work } = await cluster(context);
    const load = (seed) =>
      batchesOf({ seed }).map((batch) => ({
        ...batch,
        baseline: batch.yPred.map(Math.sqrt),
        units: Array.from(batch.yPred, (_, row) => `user ${row % 70}`),
      }));
    await work(load);
    const duel = () => new Sliced(new Compared(new MeanSquaredError(), { byUnit: true }));
    const expected = await evaluate(duel(), [0, 1, 2].flatMap(load));
    expect(expected.get('site 0').pValue).toBeLessThan(0.01);
    expectClose(await evaluateShards(duel(), [0, 1, 2], { connection }), expected, 1e-10);
  });

  test('shares its queue with others, of which one fails', async (context) => {
    const { connection, work } = await cluster(context);
    await work(loadValues, { concurrency: 3 });
    const runs = [
      [[1], [2]],
      [[10], ['x']],
      [[100], [200], [300]],
    ];
    const outcomes = await Promise.allSettled(
      runs.map((shards) => evaluateShards(new Sum(), shards, { connection })),
    );
    expect(outcomes.map(({ value, status }) => value ?? status)).toEqual([3, 'rejected', 600]);
  });

  test("uses a caller's client and queue name, and leaves the client open", async (context) => {
    const { client, work } = await cluster(context);
    const options = { connection: client, queue: 'my-queue' };
    const worker = await work(loadValues, options);
    expect(await evaluateShards(new Sum(), [[1], [2]], options)).toBe(3);
    await worker.close();
    expect(await client.exists('bull:my-queue:meta')).toBe(1);
  });

  test('keeps its keys under a prefix', async (context) => {
    const { connection, client, work } = await cluster(context);
    await work(loadValues, { prefix: 'my:app' });
    expect(await evaluateShards(new Sum(), [[1], [2]], { connection, prefix: 'my:app' })).toBe(3);
    const keys = await client.keys('*');
    expect(new Set(keys.map((key) => key.split(':streamscore:')[0]))).toEqual(new Set(['my:app']));
  });

  test("works on a Redis Cluster, with a hash tag of ours or the caller's", async (context) => {
    const connection = new Redis.Cluster(await startCluster(context));
    onTestFinished(() => connection.disconnect());
    for (const [options, key] of [
      [{}, 'bull:{streamscore}:meta'],
      [{ queue: '{mine}' }, 'bull:{mine}:meta'],
      [{ prefix: '{app}' }, '{app}:streamscore:meta'],
    ]) {
      const worker = await startWorker(loadValues, { connection, ...options });
      const run = evaluateShards(new Sum(), [[1], [2]], { connection, ...options });
      expect(await run.finally(() => worker.close())).toBe(3);
      expect(await connection.exists(key)).toBe(1);
    }
  });

  test("takes a dead worker's shard over, however long another worker's lockMs", async (context) => {
    const { connection, client, work } = await cluster(context);
    // This worker is the first to look for expired locks.
    const patient = await work(loadValues, { lockMs: 3_600_000 });
    await until(() => client.exists('bull:streamscore:stalled-check'));
    await patient.close();
    const victim = startNode([WORKER, connection.path, scratchFolder()]);
    const run = evaluateShards(new MeanSquaredError(), [{ seed: 0, trouble: 'hangs' }], {
      connection,
    });
    await victim.printed(/hangs/);
    await victim.stop('SIGKILL');
    await work(() => [{ yTrue: [0], yPred: [5] }], { lockMs: 3_600_000 });
    expect(await run).toBe(25);
  });

  test.for([
    ['failed', 'x'],
    ['completed', 1],
  ])('removes a %s run whose caller died, once it is a day old', async ([end, value], context) => {
    const { connection, client, work, jobKeys } = await cluster(context);
    const caller = startNode([
      '--eval',
      `require('streamscore/bullmq').evaluateShards(new (require('streamscore').Sum)(),
        [[${JSON.stringify(value)}]], ${JSON.stringify({ connection })})`,
    ]);
    await until(async () => (await jobKeys()).length > 0);
    await caller.stop('SIGKILL');
    await work(loadValues);
    const ended = `bull:streamscore:${end}`;
    const id = await until(async () => (await client.zrange(ended, 0, '0'))[0]);
    await evaluateShards(new Sum(), [[1]], { connection });
    expect(await jobKeys()).toContain(`bull:streamscore:${id}`);

    const longAgo = Date.now() - 25 * 3_600_000;
    await client.zadd(ended, longAgo, id);
    await client.hset(`bull:streamscore:${id}`, 'finishedOn', longAgo);
    await evaluateShards(new Sum(), [[1]], { connection });
    expect(await jobKeys()).toEqual([]);
  });

  test('of no shards gives the result as it is', async () => {
    const connection = { path: join(scratchFolder(), 'unused.sock') };
    expect(await evaluateShards(new Sum().updateState([2]), [], { connection })).toBe(2);
  });
});

describe('a run fails, with the metric as it was,', () => {
  test('by the name of a shard that keeps failing', async (context) => {
    const { connection, work, jobKeys } = await cluster(context);
    const bad = 'predictions/2024/a-folder-with-a-long-name/part-00001.parquet';
    let tries = 0;
    await work((shard) => {
      if (shard !== bad) return loadValues([1]);
      throw new Error(`no such file (try ${++tries})`);
    });
    const sum = new Sum();
    await expect(evaluateShards(sum, ['a', bad, 'c'], { connection, attempts: 2 })).rejects.toThrow(
      `Shard 1 ("${bad}") failed: no such file (try 2)`,
    );
    expect(sum.result()).toBe(0);
    expect(await jobKeys()).toEqual([]);
  });

  test('at the first attempt for bad data', async (context) => {
    const { connection, work } = await cluster(context);
    let tries = 0;
    await work(() => loadValues([++tries, NaN]));
    await expect(evaluateShards(new Sum(), ['a'], { connection })).rejects.toThrow(
      /^Shard 0 \("a"\) failed: Batch 0: .*NaN/,
    );
    expect(tries).toBe(1);
  });

  test('if a loader throws something that is no Error', async (context) => {
    const { connection, work } = await cluster(context);
    await work(() => Promise.reject('just text'));
    await expect(evaluateShards(new Sum(), [7], { connection, attempts: 1 })).rejects.toThrow(
      "Shard 0 (7) failed: 'just text'",
    );
  });

  test('if the workers lack a custom class', async (context) => {
    const { connection, work } = await cluster(context);
    await work(batchesOf);
    await expect(evaluateShards(new Lengths(), [{ seed: 0 }], { connection })).rejects.toThrow(
      "'Lengths' is not known",
    );
  });

  test('if someone removes one of its shards', async (context) => {
    const { connection, work } = await cluster(context);
    const { Queue } = await import('bullmq');
    const queue = new Queue('streamscore', { connection });
    onTestFinished(() => queue.close());
    const run = evaluateShards(new Sum(), [[1], [2]], { connection });
    const job = await until(async () =>
      (await queue.getWaiting()).find(({ id }) => id.endsWith('-1')),
    );
    await job.remove();
    await work(loadValues);
    await expect(run).rejects.toThrow('Shard 1 has no result.');
  });

  test('on abort, which also stops the shard under way and removes the rest', async (context) => {
    const { connection, work, jobKeys } = await cluster(context);
    const controller = new AbortController();
    const seen = [];
    await work(function* (shard, { signal }) {
      try {
        controller.abort(new Error('enough'));
        while (true) yield { values: [1] };
      } finally {
        seen.push({ shard, aborted: signal.aborted });
      }
    });
    const sum = new Sum();
    await expect(
      evaluateShards(sum, ['a', 'b', 'c'], { connection, signal: controller.signal }),
    ).rejects.toThrow('enough');
    await until(async () => (await jobKeys()).length === 0);
    expect(seen).toEqual([{ shard: 'a', aborted: true }]);
    expect(sum.result()).toBe(0);
  });

  test('on abort, which removes all of 20,000 waiting jobs', async (context) => {
    const { connection, client, jobKeys } = await cluster(context);
    const controller = new AbortController();
    const shards = new Array(20_000).fill('a');
    const run = evaluateShards(new Sum(), shards, { connection, signal: controller.signal });
    await until(() => client.llen('bull:streamscore:wait'));
    controller.abort(new Error('enough'));
    await expect(run).rejects.toThrow('enough');
    expect((await jobKeys()).length).toBe(0);
  });

  test('at the first attempt for a state that Redis cannot hold', async (context) => {
    class Huge extends Metric {
      initialState() {
        return { bytes: null };
      }
      prepare() {
        return {};
      }
      commit(state) {
        state.bytes ??= new Uint8Array(410e6);
      }
      compute() {}
    }
    const { connection, work } = await cluster(context);
    let tries = 0;
    await work(() => [{ yTrue: [1], yPred: [++tries] }], { revivers: { classes: [Huge] } });
    await expect(evaluateShards(new Huge(), ['a'], { connection })).rejects.toThrow(
      /^Shard 0 .* at most 400000000, .*'sketch'/,
    );
    expect(tries).toBe(1);
  });

  test('on abort after Redis has gone', async (context) => {
    const { connection, server, jobKeys } = await cluster(context);
    const controller = new AbortController();
    const run = evaluateShards(new Sum(), ['a'], { connection, signal: controller.signal });
    await until(async () => (await jobKeys()).length > 0);
    await server.stop('SIGKILL');
    controller.abort(new Error('enough'));
    await expect(run).rejects.toThrow('enough');
  });

  test('if Redis is not there, and the process can end', async () => {
    const connection = JSON.stringify({ path: join(scratchFolder(), 'absent.sock') });
    const source = `
      const { evaluateShards, startWorker } = require('streamscore/bullmq');
      const options = { connection: ${connection} };
      const say = (error) => console.log(error.message);
      evaluateShards(new (require('streamscore').Sum)(), [1], options).catch(say);
      startWorker(() => [], options).catch(say);`;
    const { status, stdout, stderr } = await startNode(['--eval', source]).ended;
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout.match(/Cannot connect to Redis: .*ENOENT.*absent\.sock/g)).toHaveLength(2);
  });
});

describe('bad arguments', () => {
  const connectionTo = () => ({ path: join(scratchFolder(), 'unused.sock') });

  // With no shards, not even a broken check would connect anywhere.
  test.each([undefined, {}, { host: undefined }, { password: 'secret' }, 'secret'])(
    'there is no default for the connection %j, and the error does not show it',
    async (connection) => {
      await expect(evaluateShards(new Sum(), [], { connection })).rejects.toThrow(
        refusal('ERR_OPTION', /^(?!.*secret)Expected connection/),
      );
    },
  );

  test.each([1n, undefined, NaN, new Date(0), { load() {} }])(
    'JSON cannot hold the shard %o',
    async (shard) => {
      await expect(
        evaluateShards(new Sum(), ['a', shard], { connection: connectionTo() }),
      ).rejects.toThrow(refusal('ERR_OPTION', 'shards[1]'));
    },
  );

  test('a keyPrefix is refused, in options and in clients, for the option prefix', async () => {
    const options = { ...connectionTo(), keyPrefix: 'app:', lazyConnect: true };
    const ofCluster = new Redis.Cluster([], { lazyConnect: true, redisOptions: options });
    for (const connection of [options, new Redis(options), ofCluster]) {
      await expect(evaluateShards(new Sum(), [], { connection })).rejects.toThrow(
        refusal('ERR_OPTION', /keyPrefix.*Use the option prefix/),
      );
    }
  });

  test('the others are named too', async () => {
    const connection = connectionTo();
    const view = new MetricSet({ sum: new Sum() }).get('sum');
    for (const [call, message] of [
      [() => evaluateShards({}, [1], { connection }), 'metric'],
      [() => evaluateShards(view, [1], { connection }), 'view'],
      [() => evaluateShards(new Sum(), 'abc', { connection }), 'shards'],
      [() => evaluateShards(new Sum(), [1], { connection, queue: 'a:b' }), 'queue'],
      [() => evaluateShards(new Sum(), [1], { connection, prefix: '' }), 'prefix'],
      [() => evaluateShards(new Sum(), [1], { connection, atempts: 2 }), 'attempts?'],
      [() => startWorker('load.mjs', { connection }), 'load'],
      [() => startWorker(loadValues, { connection, revivers: { classes: [Date] } }), 'classes'],
    ]) {
      await expect(call()).rejects.toThrow(refusal('ERR_OPTION', message));
    }
  });
});
