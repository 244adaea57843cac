import { type EventEmitter, once } from 'node:events';
import type * as BullMQ from 'bullmq';
import { forceClose } from './versions';

export interface QueueSpec {
  readonly connection: object;
  readonly queue: string;
  readonly prefix: string;
}

/** Redis hashes only what is between a key's first braces, if that is not empty. */
const HASH_TAG = /^[^{]*\{[^}]+\}/;

/** The name and options by which BullMQ finds the queue. */
export function addressOf({ connection, queue, prefix }: QueueSpec): {
  name: string;
  options: { connection: BullMQ.ConnectionOptions; prefix: string };
} {
  // On a cluster, a script may touch only keys of one slot.
  const needsTag = Reflect.get(connection, 'isCluster') && !HASH_TAG.test(`${prefix}:${queue}`);
  return {
    name: needsTag ? `{${queue}}` : queue,
    options: { connection: connection as BullMQ.ConnectionOptions, prefix },
  };
}

/** Settles as `work` does, unless `source` emits `event` first. Then it rejects. */
export async function unless<T>(
  source: EventEmitter | AbortSignal | null,
  event: 'error' | 'abort',
  work: Promise<T>,
): Promise<T> {
  if (!source) return work;
  const settled = new AbortController();
  const interruption = once(source as EventEmitter, event, { signal: settled.signal }).then(
    ([error]) => {
      throw 'reason' in source ? source.reason : error;
    },
  );
  return Promise.race([work, interruption]).finally(() => settled.abort());
}

/** BullMQ would wait for ever for a Redis that is not there. Once connected, it reconnects. */
export async function connected(queue: BullMQ.Queue): Promise<void> {
  await unless(queue, 'error', queue.waitUntilReady()).catch((cause) => {
    throw new Error(`Cannot connect to Redis: ${cause.message || cause.code}`, { cause });
  });
}

export async function hangUp(...clients: (BullMQ.Queue | BullMQ.FlowProducer)[]): Promise<void> {
  await Promise.allSettled(clients.map(forceClose));
}
