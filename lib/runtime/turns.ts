import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

// Fake timers replace the globals, and some this module's exports too. An update waits for no
// time, so it must finish though a test has stopped the clock.
const { setImmediate } = timers;

/** No new step starts once a turn of the event loop has been held this long. */
const TURN_MS = 1;

interface Task {
  readonly steps: Iterator<void>;
  readonly resolve: () => void;
  readonly reject: (reason: unknown) => void;
}

const waiting = new Set<Task>();

function takeTurn(): void {
  const deadline = performance.now() + TURN_MS;
  // A task that is added again goes to the back, and this loop reaches it there.
  for (const task of waiting) {
    try {
      const { done } = task.steps.next();
      waiting.delete(task);
      if (done) task.resolve();
      else waiting.add(task);
    } catch (error) {
      waiting.delete(task);
      task.reject(error);
    }
    if (performance.now() >= deadline) break;
  }
  if (waiting.size > 0) setImmediate(takeTurn);
}

/**
 * Runs a generator's steps a few at a time, between other work of the event loop. All tasks share
 * one allowance a turn, so ten overlapping updates hold the loop no longer than one does.
 */
export function runInTurns(steps: Iterator<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    if (waiting.size === 0) setImmediate(takeTurn);
    waiting.add({ steps, resolve, reject });
  });
}
