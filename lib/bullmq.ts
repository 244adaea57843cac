import './built-ins';
import { isDeepStrictEqual } from 'node:util';
import { toBytes, toText } from './adapters/bullmq/jobs';
import {
  type EvaluateShardsOptions,
  QUEUE_SCHEMA,
  type ShardLoader,
  type ShardWorker,
  type ShardWorkerOptions,
} from './adapters/bullmq/options';
import { runFlow } from './adapters/bullmq/run';
import { openWorker } from './adapters/bullmq/worker';
import {
  abortSignal,
  badOption,
  callable,
  integerFrom,
  optional,
  readOptions,
  withDefault,
} from './base/options';
import { memberFrom, type ResultOf } from './compose/wrapper';
import { open } from './metrics/deserialize';
import type { AnyMetric, Revivers } from './metrics/metric';
import { readRevivers } from './metrics/registry';

export type {
  EvaluateShardsOptions,
  QueueOptions,
  ShardLoader,
  ShardWorker,
  ShardWorkerOptions,
} from './adapters/bullmq/options';
export type { ArrowBatch, Batches, EvaluationBatch } from './compose/evaluate';
export type { ResultOf } from './compose/wrapper';
export type { Keys, SliceKey } from './input/keys';
export type { ItemId, Judgments, Queries, QueryLabels, RaggedView } from './input/read-ragged';
export type { Units } from './input/units';
export * from './input-types';
export type { AnyMetric, MetricClass, Revivers } from './metrics/metric';

/** A copy, as the loader will see it. A shard that JSON would change is refused. */
function readShard(shard: unknown, index: number): unknown {
  try {
    const copy: unknown = JSON.parse(JSON.stringify(shard));
    // Cloning both gives them the prototypes of one realm, which under Jest is not this one.
    if (isDeepStrictEqual(structuredClone(copy), structuredClone(shard))) return copy;
  } catch {
    // It holds a bigint, a function or a cycle.
  }
  throw badOption(`shards[${index}]`, 'a value that JSON can hold', shard);
}

/**
 * Has workers evaluate every shard, adds their states to `metric` in shard order, and gives its
 * result. A shard is a JSON value, such as a file name, that tells the workers' loader what to read.
 * If the promise rejects, the metric is as it was.
 */
export async function evaluateShards<M extends AnyMetric>(
  metric: M,
  shards: readonly unknown[],
  options: EvaluateShardsOptions,
): Promise<ResultOf<M>> {
  const total = memberFrom(metric, 'metric');
  if (!Array.isArray(shards)) throw badOption('shards', 'an array', shards);
  const spec = readOptions('evaluateShards', options, {
    ...QUEUE_SCHEMA,
    attempts: withDefault(integerFrom(1), 3),
    signal: abortSignal,
    onProgress: optional(callable<(progress: { shards: number }) => unknown>()),
  });
  spec.signal?.throwIfAborted();
  // A read-only view is refused now, not after all the work.
  metric.mergeState([]);
  if (shards.length > 0) {
    const merged = await runFlow({
      ...spec,
      metric: toText(total),
      shards: Array.from(shards, readShard),
    });
    // Loaded into a copy of the caller's metric, which already has its classes and functions.
    metric.mergeState([open(toBytes(merged), () => total)]);
  }
  return metric.result() as ResultOf<M>;
}

const TIMER_LIMIT = 2 ** 31 - 1;

/** Starts to evaluate the shards of every run on a queue, and resolves once it is connected. */
export async function startWorker<Shard>(
  load: ShardLoader<Shard>,
  options: ShardWorkerOptions,
): Promise<ShardWorker> {
  return openWorker({
    load: callable<ShardLoader<unknown>>()(load, 'load'),
    ...readOptions('startWorker', options, {
      ...QUEUE_SCHEMA,
      concurrency: withDefault(integerFrom(1), 1),
      lockMs: withDefault(integerFrom(100, TIMER_LIMIT), 30_000),
      revivers: (value): Revivers => {
        readRevivers(value);
        return value ?? {};
      },
    }),
  });
}
