import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectionOptions, FlowJob, Job, Queue } from 'bullmq';
import { connected, hangUp, loadBullMQ, unless } from './connections';
import {
  byShardIndex,
  MERGE_JOB,
  type MergeJob,
  SHARD_JOB,
  type ShardJob,
  shardJobId,
} from './jobs';

export interface RunSpec {
  /** The empty metric, as text. */
  readonly metric: string;
  readonly shards: readonly unknown[];
  readonly connection: object;
  readonly queue: string;
  readonly attempts: number;
  readonly signal: AbortSignal | null;
  readonly onProgress: ((progress: { shards: number }) => unknown) | null;
}

const POLL_MS = 100;
const FIRST_RETRY_MS = 500;
const CLEAN_UP_MS = 3000;
/** For the result of a run whose caller died. */
const UNCLAIMED = { age: 24 * 3600 };

function flowOf(run: string, { metric, shards, queue: queueName, attempts }: RunSpec): FlowJob {
  const retries = { attempts, backoff: { type: 'exponential', delay: FIRST_RETRY_MS } };
  return {
    name: MERGE_JOB,
    queueName,
    data: { metric, shards: shards.length } satisfies MergeJob,
    opts: { ...retries, jobId: run, removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED },
    children: shards.map((shard, index) => ({
      name: SHARD_JOB,
      queueName,
      data: { run, shard } satisfies ShardJob,
      // The parent keeps each child's value or reason for failing, so the child itself can go.
      // `failParentOnFailure` would keep no reason. The merge refuses a run that lacks a shard.
      opts: {
        ...retries,
        jobId: shardJobId(run, index),
        ignoreDependencyOnFailure: true,
        removeOnComplete: true,
        removeOnFail: true,
      },
    })),
  };
}

/** Polls, since an event can be missed while a connection is down and a state cannot. */
async function outcomeOf(run: string, queue: Queue, spec: RunSpec): Promise<string> {
  const { shards, signal, onProgress } = spec;
  const read = async (): Promise<Job> => {
    const job = await queue.getJob(run);
    if (!job) throw new Error(`The run was removed from the queue ${queue.name}.`);
    return job;
  };
  let done = 0;
  while (true) {
    const merge = await read();
    const [failure] = byShardIndex(await merge.getIgnoredChildrenFailures());
    if (failure) {
      const [index, reason] = failure;
      throw new Error(`Shard ${index} (${JSON.stringify(shards[index])}) failed: ${reason}`);
    }
    const { processed = 0 } = await merge.getDependenciesCount({ processed: true });
    signal?.throwIfAborted();
    if (processed > done) await onProgress?.({ shards: processed });
    done = processed;
    if (merge.returnvalue) return merge.returnvalue;
    if (merge.finishedOn) throw new Error(`The shards could not be merged: ${merge.failedReason}`);
    await sleep(POLL_MS);
  }
}

/** A shard in a worker's hands cannot be removed. The worker drops it when it finds no parent. */
async function removeJobs(
  run: string,
  queue: Queue,
  shards: number,
  patience: AbortSignal,
): Promise<void> {
  while (!(await queue.remove(run, { removeChildren: false })))
    await sleep(POLL_MS, null, { signal: patience });
  await Promise.all(Array.from({ length: shards }, (_, i) => queue.remove(shardJobId(run, i))));
  // BullMQ's log of events holds a copy of every state.
  await queue.trimEvents(0);
}

/** Runs the flow and gives the merged metric, as text. */
export async function runFlow(spec: RunSpec): Promise<string> {
  const { signal, shards } = spec;
  const { FlowProducer, Queue } = await loadBullMQ(spec.connection);
  signal?.throwIfAborted();
  const options = { connection: spec.connection as ConnectionOptions };
  const queue = new Queue(spec.queue, options);
  const producer = new FlowProducer(options);
  // An error that matters also rejects a command.
  queue.on('error', () => {});
  const run = randomUUID();
  try {
    await unless(signal, 'abort', connected(queue));
    signal?.throwIfAborted();
    const added = producer.add(flowOf(run, spec));
    try {
      return await unless(
        signal,
        'abort',
        added.then(() => outcomeOf(run, queue, spec)),
      );
    } finally {
      // A Redis that has gone must neither hide the outcome nor hold it up.
      const patience = AbortSignal.timeout(CLEAN_UP_MS);
      const removed = Promise.allSettled([added]).then(() =>
        removeJobs(run, queue, shards.length, patience),
      );
      await unless(patience, 'abort', removed).catch(() => {});
    }
  } finally {
    await hangUp(queue, producer);
  }
}
