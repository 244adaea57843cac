// The inverse of native/kernels/sketch_keys.h, which explains the numbering.
import { fromOrdinal } from './float32';

const HALF_STEPS = 126 << 8;
const INFINITY_STEPS = 255 << 8;
const ORDINALS_PER_STEP = 2 ** 15;
const FAR_FROM_ONE = 2 ** 16;

export const SKETCH_BUCKETS = 2 * (HALF_STEPS + INFINITY_STEPS) + 2;

/** The largest score in a bucket. */
export function upperEdge(bucket: number): number {
  const steps = bucket - INFINITY_STEPS;
  if (steps <= HALF_STEPS) return fromOrdinal(steps * ORDINALS_PER_STEP);
  const distance = fromOrdinal((steps - 2 * HALF_STEPS - 1) * ORDINALS_PER_STEP);
  return distance <= FAR_FROM_ONE ? 1 + distance : distance;
}
