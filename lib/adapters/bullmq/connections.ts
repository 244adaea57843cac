import { type EventEmitter, once } from 'node:events';
import type * as BullMQ from 'bullmq';
import { isPlainObject } from '../../base/options';
import { loadPeers } from '../peers';

export async function loadBullMQ(connection: object): Promise<typeof BullMQ> {
  const { bullmq } = await loadPeers<{ bullmq: typeof BullMQ; ioredis?: unknown }>(
    'streamscore/bullmq',
    {
      bullmq: () => import('bullmq'),
      // BullMQ needs ioredis only to make a client from options.
      ...(isPlainObject(connection) && { ioredis: () => import('ioredis') }),
    },
  );
  return bullmq;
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

/** Unlike `close()`, this waits for no answer from Redis. A caller's own client stays open. */
export async function hangUp(...clients: (BullMQ.Queue | BullMQ.FlowProducer)[]): Promise<void> {
  await Promise.allSettled(clients.map((client) => client.getBackend().close(true)));
}
