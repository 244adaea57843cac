import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
/** @type {() => void} */
const collect = runInNewContext('gc');

/** The bytes of all reachable objects and buffers. */
export function liveBytes() {
  collect();
  collect(); // Buffers are freed in the background, and the next collection waits for that.
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/**
 * The bytes that one result of `make` keeps alive.
 * @param {() => unknown} make
 * @param {number} copies Enough to drown the heap's own noise.
 */
export function bytesHeldBy(make, copies) {
  const before = liveBytes();
  const kept = Array.from({ length: copies }, make);
  return (liveBytes() - before) / kept.length;
}

/** The most resident memory that this process has had. */
export function peakBytes() {
  // On Linux, maxRSS starts from the peak of the parent process.
  if (process.platform !== 'linux') return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
}
