import type { Isa } from '../../binding';
import { addon, threadCount } from './addon';

export interface RuntimeInfo {
  /** The instruction set in use. `STREAMSCORE_ISA` forces one. */
  isa: Isa;
  /** The threads that share a large batch, the caller's among them. */
  threads: number;
}

export function runtimeInfo(): RuntimeInfo {
  return addon.runtimeInfo();
}

/** Sets the number of threads for the whole process, worker threads included. */
export function setNumThreads(threads: number): void {
  addon.useThreads(threadCount(threads, 'threads'));
}
