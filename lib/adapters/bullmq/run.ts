import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FlowJob, Job, Queue } from 'bullmq';
import { cleanUp, UNCLAIMED_SECONDS } from './clean-up';
import { addressOf, connected, hangUp, type QueueSpec, unless } from './connections';
import {
  byShardIndex,
  MERGE_JOB,
  type MergeJob,
  POLL_MS,
  SHARD_JOB,
  type ShardJob,
  shardJobId,
} from './jobs';
import { childFailures, loadBullMQ } from './versions';

interface RunSpec extends QueueSpec {
  /** The empty metric, as text. */
  readonly metric: string;
  readonly shards: readonly unknown[];
  readonly attempts: number;
  readonly signal: AbortSignal | null;
  readonly onProgress: ((progress: { shards: number }) => unknown) | null;
}

const FIRST_RETRY_MS = 500;
const UNCLAIMED = { age: UNCLAIMED_SECONDS };

function flowOf(run: string, queueName: string, { metric, shards, attempts }: RunSpec): FlowJob {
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
    const [failure] = byShardIndex(await childFailures(merge));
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

/** Runs the flow and gives the merged metric, as text. */
export async function runFlow(spec: RunSpec): Promise<string> {
  const { signal, shards } = spec;
  const { FlowProducer, Queue } = await loadBullMQ(spec.connection);
  signal?.throwIfAborted();
  const { name, options } = addressOf(spec);
  const queue = new Queue(name, options);
  const producer = new FlowProducer(options);
  // An error that matters also rejects a command.
  queue.on('error', () => {});
  producer.on('error', () => {});
  const run = randomUUID();
  try {
    await unless(signal, 'abort', connected(queue));
    signal?.throwIfAborted();
    const added = producer.add(flowOf(run, name, spec));
    try {
      return await unless(
        signal,
        'abort',
        added.then(() => outcomeOf(run, queue, spec)),
      );
    } finally {
      await cleanUp(run, shards.length, queue, added);
    }
  } finally {
    await hangUp(queue, producer);
  }
}
