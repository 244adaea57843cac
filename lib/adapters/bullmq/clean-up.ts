import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { unless } from './connections';
import { POLL_MS, shardJobId } from './jobs';

/** For each step, not for all: a large run takes long, and only silence means that Redis is gone. */
const PATIENCE_MS = 3000;
/** Adding a run's jobs is one step, however many they are. */
const PATIENCE_PER_JOB_MS = 1;
const JOBS_PER_STEP = 250;
/** How long the outcome of a run waits for a caller, who may have died. */
export const UNCLAIMED_SECONDS = 24 * 3600;

function within<T>(ms: number, work: (patience: AbortSignal) => Promise<T>): Promise<T> {
  const patience = AbortSignal.timeout(ms);
  return unless(patience, 'abort', work(patience));
}

/** A shard in a worker's hands cannot be removed. The worker drops it when it finds no parent. */
async function removeRun(run: string, shards: number, queue: Queue): Promise<void> {
  await within(PATIENCE_MS, async (signal) => {
    while (!(await queue.remove(run, { removeChildren: false })))
      await sleep(POLL_MS, null, { signal });
  });
  // Newest first, since Redis searches the list of waiting jobs from that end.
  for (let end = shards; end > 0; end -= JOBS_PER_STEP) {
    const length = Math.min(end, JOBS_PER_STEP);
    const ids = Array.from({ length }, (_, i) => shardJobId(run, end - 1 - i));
    await within(PATIENCE_MS, () => Promise.all(ids.map((id) => queue.remove(id))));
  }
}

/** BullMQ drops an old job only when another ends in the same way, and few runs fail. */
async function removeUnclaimed(queue: Queue): Promise<void> {
  for (const outcome of ['completed', 'failed'] as const)
    await within(PATIENCE_MS, () => queue.clean(1000 * UNCLAIMED_SECONDS, JOBS_PER_STEP, outcome));
}

/** Never rejects: a Redis that has gone must neither hide the run's outcome nor hold it up. */
export async function cleanUp(
  run: string,
  shards: number,
  queue: Queue,
  added: Promise<unknown>,
): Promise<void> {
  try {
    await within(PATIENCE_MS + shards * PATIENCE_PER_JOB_MS, () => Promise.allSettled([added]));
    await removeRun(run, shards, queue);
    await removeUnclaimed(queue);
    // BullMQ's log of events holds a copy of every state.
    await within(PATIENCE_MS, () => queue.trimEvents(0));
  } catch {
    // Workers drop the shards that are left, and a later run removes the outcome.
  }
}
