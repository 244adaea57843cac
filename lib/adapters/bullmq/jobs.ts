import { checkLimit } from '../../base/limits';
import type { AnyMetric } from '../../metrics/metric';

// A run is one merge job, whose id names the run, with a child job for each shard. Each job returns
// a metric and changes nothing else, so it does no harm if one runs twice.

export const SHARD_JOB = 'shard';
export const MERGE_JOB = 'merge';

export const POLL_MS = 100;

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

/** In base64 this is just under 512 MiB, the longest string of both V8 and Redis. */
const LARGEST_STATE = 400_000_000;

/** Jobs hold JSON. */
export function toText(metric: AnyMetric): string {
  const { buffer, byteOffset, length } = metric.serialize();
  checkLimit(
    'the bytes of a state that passes through Redis',
    length,
    LARGEST_STATE,
    "Use a metric that keeps less, such as a curve with mode: 'sketch'.",
  );
  return Buffer.from(buffer, byteOffset, length).toString('base64');
}

export const toBytes = (text: string): Uint8Array => Buffer.from(text, 'base64');
