// The ranks of values among others, by counting.
#pragma once

#include "base/lowest_bit.h"
#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

// A count for each lane. Floats count in integers, whose additions do not wait on one another.
template <class T>
struct LaneCounts;

template <>
struct LaneCounts<float> {
  Ints counts = 0;
  void add(Floats::Mask mask) { counts = incrementWhere(mask, counts); }
  Ints total() const { return counts; }
};

template <>
struct LaneCounts<double> {
  Doubles counts = 0.0;
  void add(Doubles::Mask mask) { counts = counts + indicator<Doubles>(mask); }
  Ints total() const { return truncate(narrow(counts)); }
};

// Each lane holds one of the values, and the row goes past them all. For the values [5, 2] and the
// row [2, 7, 5, 2], `above` is [1, 2] and `atLeast` is [2, 4]. A row has at most 2^24 elements.
template <class T>
KERNEL void countAhead(const T* values, size_t count, const T* row, size_t size, int32_t* above,
                       int32_t* atLeast) {
  sweep(count, [&](auto step) {
    const Vector<T> own = step.load(values);
    LaneCounts<T> higher, notLower;
    for (size_t i = 0; i < size; i++) {
      const Vector<T> other = row[i];
      higher.add(own < other);
      notLower.add(own <= other);
    }
    higher.total().store(above + step.at);
    notLower.total().store(atLeast + step.at);
  });
}

// The first of the sorted `others`, from `start` on, that `isPassed` fails on. The steps double, so
// the cost follows the distance.
template <class T, class IsPassed>
size_t gallop(const T* others, size_t start, size_t size, IsPassed isPassed) {
  size_t step = 1;
  for (; start + step <= size && isPassed(others[start + step - 1]); step *= 2) start += step;
  while (step /= 2) start += start + step <= size && isPassed(others[start + step - 1]) ? step : 0;
  return start;
}

// Counts the others that lie below each value, and those not above it. Both lists are sorted, so a
// vector of values need only meet the few others that lie among them. Where those are many, as with
// ties or a rare class, each distinct value is searched for instead.
template <class T>
KERNEL void rankAmong(const T* values, size_t count, const T* others, size_t size, int32_t* below,
                      int32_t* notAbove) {
  constexpr size_t kRun = 8, kMostMet = 128;
  size_t start = 0;
  sweep(count, [&](auto step) {
    const size_t end = step.at + kLanes < count ? step.at + kLanes : count;
    const T last = values[end - 1];
    if (start + kMostMet <= size && last < others[start + kMostMet - 1]) {
      const Vector<T> own = step.load(values);
      LaneCounts<T> lower, notHigher;
      const Ints passed = static_cast<int32_t>(start);
      const T* const runsEnd = others + start + kMostMet;
      for (const T* run = others + start; run < runsEnd && *run <= last; run += kRun) {
        // Found from the others and not from the counts, so the next vector need not wait for
        // those.
        start += run[kRun - 1] < last ? kRun : 0;
        for (size_t i = 0; i < kRun; i++) {
          lower.add(Vector<T>(run[i]) < own);
          notHigher.add(Vector<T>(run[i]) <= own);
        }
      }
      (lower.total() + passed).store(below + step.at);
      (notHigher.total() + passed).store(notAbove + step.at);
    } else {
      for (size_t i = step.at; i < end; i++) {
        const T own = values[i];
        const bool isRepeat = i > 0 && own == values[i - 1];
        const auto rank = [&](size_t from, auto isPassed) {
          return static_cast<int32_t>(gallop(others, from, size, isPassed));
        };
        below[i] = isRepeat
                       ? below[i - 1]
                       : rank(i > 0 ? notAbove[i - 1] : 0, [&](T other) { return other < own; });
        notAbove[i] =
            isRepeat ? notAbove[i - 1] : rank(below[i], [&](T other) { return other <= own; });
      }
      start = below[end - 1];
    }
  });
}

// Lists where the values above 0 are. `bits & (bits - 1)` clears the lowest bit: 0b1100 becomes
// 0b1000.
template <class T>
KERNEL size_t findPositive(const T* values, size_t count, uint32_t* positions) {
  size_t found = 0;
  for (size_t begin = 0; begin < count; begin += kWord) {
    uint64_t bits = wordOf(values + begin, count - begin,
                           [](Vector<T> value) { return Vector<T>(0.0) < value; });
    for (; bits != 0; bits &= bits - 1)
      positions[found++] = static_cast<uint32_t>(begin) + lowestBit(bits);
  }
  return found;
}

}  // namespace streamscore::ISA
