#include "cells/sketch_curve.h"

#include <cstdlib>

#include "kernels/kernels.h"

namespace streamscore {
namespace {

// The largest score in a bucket: the inverse of kernels/sketch_keys.h, which explains it.
double upperEdge(int32_t bucket) {
  const int32_t steps = bucket - kInfinitySteps;
  const bool isFromOne = steps > kHalfSteps;
  const int32_t signedSteps = isFromOne ? steps - 2 * kHalfSteps - 1 : steps;
  const uint32_t bits = static_cast<uint32_t>(std::abs(signedSteps)) << 15;
  float size;
  std::memcpy(&size, &bits, sizeof size);
  const double distance = signedSteps < 0 ? -size : size;
  return isFromOne && distance < kFarFromOne ? 1 + distance : distance;
}

}  // namespace

size_t sketchCurve(const CellAmount* sorted, size_t count, double* thresholds,
                   double* truePositives, double* falsePositives) {
  size_t point = 0;
  double positives = truePositives[0] = 0, negatives = falsePositives[0] = 0;
  uint32_t previous = UINT32_MAX;
  // Labels come in no predictable order, so a bucket's second cell writes its point again.
  for (size_t i = count; i-- > 0;) {
    const auto [cell, amount] = sorted[i];
    const double shares[] = {0, amount, 0};
    positives += shares[cell % 2];
    negatives += shares[cell % 2 + 1];
    point += cell / 2 != previous;
    previous = cell / 2;
    thresholds[point - 1] = upperEdge(static_cast<int32_t>(previous));
    truePositives[point] = positives;
    falsePositives[point] = negatives;
  }
  thresholds[point] = -kInfinity;
  return point + 1;
}

}  // namespace streamscore
