/** The value `steps` representable numbers above `value`, in Float32Array or Float64Array. */
function stepped(Type, value, steps) {
  const float = Type.of(Math.abs(value));
  const bits = new (Type === Float32Array ? Int32Array : BigInt64Array)(float.buffer);
  const ordinal = (value < 0 ? -1n : 1n) * BigInt(bits[0]) + BigInt(steps);
  const magnitude = ordinal < 0n ? -ordinal : ordinal;
  bits[0] = Type === Float32Array ? Number(magnitude) : magnitude;
  return ordinal < 0n ? -float[0] : float[0];
}

/** The float32 values around `value`, and the doubles around each point where rounding turns. */
export function neighbours(value) {
  const singles = [-2, -1, 0, 1, 2].map((steps) => stepped(Float32Array, value, steps));
  const midpoints = singles.slice(1).map((single, i) => (single + singles[i]) / 2);
  const doubles = midpoints.flatMap((midpoint) =>
    [-1, 0, 1].map((steps) => stepped(Float64Array, midpoint, steps)),
  );
  return [...singles, ...doubles];
}
