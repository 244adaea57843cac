// Reads two sorted runs of scores side by side.
#pragma once

#include <algorithm>
#include <cmath>

#include "order/radix_sort.h"

namespace streamscore {

struct Points {
  double* thresholds;
  double* truePositives;
  double* falsePositives;
  size_t capacity;
};

// Where a walk from the highest score down has got to.
struct Cursor {
  size_t negativesLeft, positivesLeft;
  double truePositives, falsePositives;
};

// Writes a point for each distinct score, from the highest down: that score as the threshold, and
// the weight above it. Stops between two scores when the points are full. Returns their number.
template <bool kWeighted, class T>
size_t walkDown(const Scores<T> negatives, const Scores<T> positives, Cursor& cursor,
                const Points points) {
  // Signed, since x86 converts only signed integers to doubles in one instruction.
  int64_t negativesLeft = cursor.negativesLeft, positivesLeft = cursor.positivesLeft;
  double truePositives = cursor.truePositives, falsePositives = cursor.falsePositives;
  const int64_t capacity = points.capacity;
  int64_t count = 0;
  T previous = static_cast<T>(NAN);

  const auto mark = [&](T score) {
    if (score == previous) return;
    points.thresholds[count] = score;
    points.truePositives[count] = truePositives;
    points.falsePositives[count] = falsePositives;
    count++;
    previous = score;
  };
  const auto pass = [&](int64_t isPositive) {
    positivesLeft -= isPositive;
    negativesLeft -= 1 - isPositive;
    if constexpr (kWeighted) {
      const double* payloads = isPositive ? positives.payloads : negatives.payloads;
      const double weight = payloads ? payloads[isPositive ? positivesLeft : negativesLeft] : 1;
      const double share = static_cast<double>(isPositive);
      truePositives += weight * share;
      falsePositives += weight * (1 - share);
    } else {
      truePositives = static_cast<double>(static_cast<int64_t>(positives.size) - positivesLeft);
      falsePositives = static_cast<double>(static_cast<int64_t>(negatives.size) - negativesLeft);
    }
  };

  // Labels come in no predictable order, so this loop has no branch on them.
  while (int64_t steps = std::min({negativesLeft, positivesLeft, capacity - count})) {
    for (; steps > 0; steps--) {
      const T negative = negatives.values[negativesLeft - 1],
              positive = positives.values[positivesLeft - 1];
      mark(positive > negative ? positive : negative);
      pass(orderedBits(positive) > orderedBits(negative));
    }
  }
  while (negativesLeft + positivesLeft > 0) {
    const bool isPositive =
        negativesLeft == 0 || (positivesLeft > 0 && positives.values[positivesLeft - 1] >
                                                        negatives.values[negativesLeft - 1]);
    const T score =
        isPositive ? positives.values[positivesLeft - 1] : negatives.values[negativesLeft - 1];
    if (count < capacity) {
      mark(score);
    } else if (score != previous) {
      break;
    }
    pass(isPositive);
  }
  cursor = {static_cast<size_t>(negativesLeft), static_cast<size_t>(positivesLeft), truePositives,
            falsePositives};
  return static_cast<size_t>(count);
}

}  // namespace streamscore
