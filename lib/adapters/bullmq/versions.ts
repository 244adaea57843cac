// All that differs between the versions of BullMQ that we support.
import type * as BullMQ from 'bullmq';
import { isPlainObject } from '../../base/options';
import { installedVersion, isBefore, loadPeers } from '../peers';

export async function loadBullMQ(connection: object): Promise<typeof BullMQ> {
  // BullMQ needs ioredis only to make a client from options, and version 5 brings its own.
  const needsIoredis = isPlainObject(connection) && !isBefore(installedVersion('bullmq'), '6');
  const { bullmq } = await loadPeers<{ bullmq: typeof BullMQ; ioredis?: unknown }>(
    'streamscore/bullmq',
    needsIoredis ? ['bullmq', 'ioredis'] : ['bullmq'],
  );
  return bullmq;
}

/** Unlike `close()`, this waits for no answer from Redis. A caller's own client stays open. */
export async function forceClose(client: BullMQ.Queue | BullMQ.FlowProducer): Promise<void> {
  if (typeof client.getBackend === 'function') return client.getBackend().close(true);
  const { connection } = client as unknown as { connection: BullMQ.RedisConnection };
  await connection.close(true);
  // Closing removed its listeners, and a failed attempt to connect is reported after that.
  connection.on('error', () => {});
}

type Failures = Record<string, string>;

/** Why each child that has failed did so, by its Redis key. */
export function childFailures(job: BullMQ.Job): Promise<Failures> {
  const older = job as unknown as { getFailedChildrenValues(): Promise<Failures> };
  return job.getIgnoredChildrenFailures?.() ?? older.getFailedChildrenValues();
}
