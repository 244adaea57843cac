// An array with a buffer of its own costs more to make, and to show to the addon, than a tiny batch
// costs to count. So short arrays are cut from a common buffer, as Node's Buffers are. No part is
// handed out twice.
import { markAsUntransferable } from 'node:worker_threads';

const POOL_LENGTH = 2 ** 12;
const LONGEST_POOLED = 2 ** 8;

let pool = new ArrayBuffer(0);
let used = POOL_LENGTH;

export function newDoubles(length: number): Float64Array {
  if (length > LONGEST_POOLED) return new Float64Array(length);
  if (used + length >= POOL_LENGTH) {
    pool = new ArrayBuffer(8 * POOL_LENGTH);
    markAsUntransferable(pool);
    used = 0;
  }
  used += length;
  return new Float64Array(pool, 8 * (used - length), length);
}
