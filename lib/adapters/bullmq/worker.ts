import { setImmediate as nextTurn } from 'node:timers/promises';
import { isNativeError } from 'node:util/types';
import type { Job, Queue } from 'bullmq';
import { show, ValueError } from '../../base/errors';
import { evaluate } from '../../compose/evaluate';
import { deserialize } from '../../metrics/deserialize';
import type { Revivers } from '../../metrics/metric';
import { addressOf, connected, hangUp, type QueueSpec } from './connections';
import {
  byShardIndex,
  MERGE_JOB,
  type MergeJob,
  SHARD_JOB,
  type ShardJob,
  toBytes,
  toText,
} from './jobs';
import type { ShardLoader, ShardWorker } from './options';
import { loadBullMQ } from './versions';

interface WorkerSpec extends QueueSpec {
  readonly load: ShardLoader<unknown>;
  readonly concurrency: number;
  readonly lockMs: number;
  readonly revivers: Revivers;
}

const WATCH_MS = 500;
/**
 * How often expired locks are looked for. One worker's look stops all others from looking for this
 * long, so it must not depend on that worker's `lockMs`.
 */
const TAKEOVER_MS = 500;
/** How many workers may die on one shard before the next death fails it. */
const DEATHS = 2;

/** Gives null if the run has ended, by an abort or by another shard's failure. */
async function evaluateShard(
  { run, shard }: ShardJob,
  queue: Queue,
  { load, revivers }: WorkerSpec,
): Promise<string | null> {
  const merge: Job<MergeJob> | undefined = await queue.getJob(run);
  if (!merge) return null;
  const metric = deserialize(toBytes(merge.data.metric), revivers);
  const ended = new AbortController();
  const { signal } = ended;
  const watch = setInterval(async () => {
    const state = await queue.getJobState(run).catch(() => 'out of reach');
    if (state === 'unknown') ended.abort();
  }, WATCH_MS);
  try {
    await evaluate(metric, await load(shard, { signal }), { signal });
    return toText(metric);
  } catch (error) {
    if (signal.aborted) return null;
    throw error;
  } finally {
    clearInterval(watch);
  }
}

/** In shard order, so that sums and the order of slices do not depend on which worker was first. */
async function mergeShards(job: Job<MergeJob>, { revivers }: WorkerSpec): Promise<string> {
  const states = byShardIndex(await job.getChildrenValues<string | null>());
  const merged = deserialize(toBytes(job.data.metric), revivers);
  for (let index = 0; index < job.data.shards; index++) {
    const state = states.get(index);
    if (!state) throw new ValueError('ERR_MERGE', `Shard ${index} has no result.`);
    merged.mergeState([deserialize(toBytes(state), revivers)]);
    // BullMQ renews the job's lock on a timer.
    await nextTurn();
  }
  return toText(merged);
}

export async function openWorker(spec: WorkerSpec): Promise<ShardWorker> {
  const { Queue, UnrecoverableError, Worker } = await loadBullMQ(spec.connection);
  const { name, options } = addressOf(spec);
  const queue = new Queue(name, options);
  // The worker reports the same errors.
  queue.on('error', () => {});

  const perform = async (job: Job): Promise<string | null> => {
    try {
      if (job.name === SHARD_JOB) return await evaluateShard(job.data, queue, spec);
      if (job.name === MERGE_JOB) return await mergeShards(job, spec);
      throw new ValueError('ERR_OPTION', `The job ${show(job.name)} is not streamscore's.`);
    } catch (error) {
      // Bad data would be as bad at the next attempt.
      if (error instanceof ValueError) throw new UnrecoverableError(error.message);
      throw error instanceof Error || isNativeError(error) ? error : new Error(show(error));
    }
  };

  try {
    await connected(queue);
    const worker = new Worker(name, perform, {
      ...options,
      concurrency: spec.concurrency,
      lockDuration: spec.lockMs,
      stalledInterval: TAKEOVER_MS,
      maxStalledCount: DEATHS,
    });
    worker.on('error', (error) => process.emitWarning(error));
    return { close: () => worker.close().finally(() => hangUp(queue)) };
  } catch (error) {
    await hangUp(queue);
    throw error;
  }
}
