// The sketch's buckets. A score is measured from the nearer of 0 and 1, and that signed distance
// is rounded up to a float32 with 8 of its 23 mantissa bits. A bucket is thus (edge below, own
// edge], and 0.2% to 0.4% of its distance wide. cells/sketch_curve.cc computes the edges;
// serialised states depend on the numbering.
//
// 0.9 lies -0.1 from 1. That is -1.6 * 2^-4, which rounds up to -(1 + 153/256) * 2^-4, so the
// bucket's edge is 0.900146484375.
#pragma once

#include "kernels/threshold_keys.h"

namespace streamscore::ISA {

// `kHalfSteps` and `kInfinitySteps` are those magnitudes, as the top 16 bits after the sign. Past
// `kFarFromOne`, float32 would round score - 1, and the score itself serves as the distance.
template <class V>
V distanceFromAnchor(V score) {
  return select((V(0.5) < score) & (score <= kFarFromOne), score - 1.0, score);
}

// Integers in the same order as the floats, one apart for neighbours; both zeros give 0.
inline Ints ordinalOf(Floats value) {
  const Ints magnitude = bitsOf(abs(value));
  return select(value < 0.0, Ints(0) - magnitude, magnitude);
}

inline Ints bucketOf(Ints ordinal, Floats::Mask fromOne) {
  const Ints steps = shiftRight(ordinal + 0x7fff, 15);
  return addWhere(fromOne, steps + kInfinitySteps, 2 * kHalfSteps + 1);
}

inline Ints sketchBucket(Floats score) {
  return bucketOf(ordinalOf(distanceFromAnchor(score)), Floats(0.5) < score);
}

inline Ints sketchBucket(Doubles score) {
  const Doubles distance = distanceFromAnchor(score);
  const Floats nearest = narrow(distance);
  const Floats roundedDown = narrow(indicator<Doubles>(widen(nearest) < distance));
  const Floats fromOne = narrow(indicator<Doubles>(Doubles(0.5) < score));
  return bucketOf(ordinalOf(nearest) + truncate(roundedDown), fromOne != 0.0);
}

template <class T>
KERNEL bool sketchKeys(const Block<T>& block, const Ranges& ranges, Keys keys) {
  // The maximum turns a NaN, which the guard reports, into something that has a bucket.
  return writeBucketKeys(block, ranges, keys,
                         [](Vector<T> score) { return sketchBucket(max(score, -kInfinity)); });
}

}  // namespace streamscore::ISA
