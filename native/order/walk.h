// Reads two sorted runs of scores side by side.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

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

// Writes a point for each distinct score: that score as the threshold, and the weight above it.
// Returns how many it wrote, which is less than the capacity only at the end of the scores.
template <class T>
size_t walkDown(const Scores<T>& negatives, const Scores<T>& positives, Cursor& cursor,
                const Points& points) {
  Cursor at = cursor;
  size_t count = 0;
  T previous = static_cast<T>(NAN);
  // Labels come in no predictable order, so the choice between the runs is made without a branch.
  while (at.negativesLeft + at.positivesLeft > 0) {
    const T negative =
        at.negativesLeft ? negatives.values[at.negativesLeft - 1] : static_cast<T>(-HUGE_VAL);
    const T positive =
        at.positivesLeft ? positives.values[at.positivesLeft - 1] : static_cast<T>(-HUGE_VAL);
    const size_t isPositive =
        (at.negativesLeft == 0) | ((at.positivesLeft > 0) & (positive > negative));
    const T score = std::max(negative, positive);
    const bool distinct = score != previous;
    if (count < points.capacity) {
      points.thresholds[count] = score;
      points.truePositives[count] = at.truePositives;
      points.falsePositives[count] = at.falsePositives;
    } else if (distinct) {
      break;
    }
    count += distinct;
    previous = score;

    at.positivesLeft -= isPositive;
    at.negativesLeft -= 1 - isPositive;
    const double* payloads = isPositive ? positives.payloads : negatives.payloads;
    const double weight = payloads ? payloads[isPositive ? at.positivesLeft : at.negativesLeft] : 1;
    const double positiveWeight = weight * static_cast<int>(isPositive);
    at.truePositives += positiveWeight;
    at.falsePositives += weight - positiveWeight;
  }
  cursor = at;
  return count;
}

// For each of `own`, the share of the sorted `others` that lie below it, counting ties as half.
template <class T>
void place(const T* own, size_t size, const Scores<T>& others, Pool& pool, double* shares) {
  std::vector<T> values(own, own + size);
  std::vector<double> origins(size);
  std::iota(origins.begin(), origins.end(), 0.0);
  RadixSort<T>::sort({values.data(), origins.data(), size}, pool);

  size_t below = 0, notAbove = 0;
  for (size_t i = 0; i < size; i++) {
    while (below < others.size && others.values[below] < values[i]) below++;
    while (notAbove < others.size && others.values[notAbove] <= values[i]) notAbove++;
    shares[static_cast<size_t>(origins[i])] =
        static_cast<double>(below + notAbove) / (2.0 * static_cast<double>(others.size));
  }
}

}  // namespace streamscore
