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
