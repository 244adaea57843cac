import type { AnyMetric } from '../../metrics/metric';

// A run is one merge job, whose id names the run, with a child job for each shard. Each job returns
// a metric and changes nothing else, so it does no harm if one runs twice.

export const SHARD_JOB = 'shard';
export const MERGE_JOB = 'merge';

export interface ShardJob {
  readonly run: string;
  readonly shard: unknown;
}

export interface MergeJob {
  /** The empty metric that every job of the run starts from. */
  readonly metric: string;
  readonly shards: number;
}

export const shardJobId = (run: string, index: number): string => `${run}-${index}`;

/** BullMQ lists children by their Redis keys, which end in their ids. */
export function byShardIndex<T>(children: Record<string, T>): Map<number, T> {
  return new Map(
    Object.entries(children).map(([key, value]) => [Number(key.split('-').at(-1)), value]),
  );
}

/** Jobs hold JSON. */
export const toText = (metric: AnyMetric): string =>
  Buffer.from(metric.serialize()).toString('base64');

export const toBytes = (text: string): Uint8Array => Buffer.from(text, 'base64');
