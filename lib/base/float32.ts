const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

/** Numbers the float32 values in order, one apart for neighbours. Both zeros are 0. */
export function ordinalOf(value: number): number {
  single[0] = Math.abs(value);
  return value < 0 ? -singleBits[0] : singleBits[0];
}

export function fromOrdinal(ordinal: number): number {
  singleBits[0] = Math.abs(ordinal);
  return ordinal < 0 ? -single[0] : single[0];
}

export const previousFloat32 = (value: number): number => fromOrdinal(ordinalOf(value) - 1);

/** The largest float32 that is not above `value`. */
export function floorToFloat32(value: number): number {
  const nearest = Math.fround(value);
  return nearest > value ? previousFloat32(nearest) : nearest;
}

/**
 * The largest double that rounds to the float32 `cut` or below. For any score, float32 or float64,
 * `score > roundingEdge(cut)` is therefore the same as `fround(score) > cut`.
 */
export function roundingEdge(cut: number): number {
  if (!Number.isFinite(cut)) return cut;
  const midpoint = (cut + fromOrdinal(ordinalOf(cut) + 1)) / 2;
  if (Math.fround(midpoint) <= cut) return midpoint;
  double[0] = midpoint;
  doubleBits[0] += midpoint > 0 ? -1n : 1n;
  return double[0];
}
