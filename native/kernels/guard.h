// Range checks that ride along in a kernel's loop.
#pragma once

#include <cfloat>
#include <cmath>

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <class T>
class Guard {
  using V = Vector<T>;

 public:
  explicit Guard(Range range)
      : low_(bound(range.low)), high_(bound(range.high)), fallback_(range.low) {}

  template <class Step>
  V load(Step step, const T* array) {
    prefetchAhead(array, step.at);
    const V values = step.load(array);
    const V checked = step.live(values, bound(fallback_));
    inside_ = inside_ & (low_ <= checked) & (checked <= high_);
    return values;
  }

  bool passed() const { return countOf(inside_) == kLanes; }

 private:
  // A finite bound stays finite in float32, so that it still keeps infinity out.
  static double bound(double value) {
    if (std::is_same_v<T, double> || value == kInfinity || value == -kInfinity) return value;
    return value > FLT_MAX ? FLT_MAX : value < -FLT_MAX ? -FLT_MAX : value;
  }

  V low_, high_;
  double fallback_;
  typename V::Mask inside_ = V::firstLanes(kLanes);
};

// Calls `body(step, labels, predictions)` over a block and returns whether both were in range.
template <class T, class Body>
bool sweepGuarded(const Block<T>& block, const Ranges& ranges, Body body) {
  Guard<T> labels(ranges.labels), predictions(ranges.predictions);
  const Block<T> local = block;
  sweep(local.count, [&](auto step) {
    body(step, labels.load(step, local.labels), predictions.load(step, local.predictions));
  });
  return labels.passed() && predictions.passed();
}

template <class T>
KERNEL bool inRange(const T* values, size_t count, Range range) {
  Guard<T> guard(range);
  sweep(count, [&](auto step) { guard.load(step, values); });
  return guard.passed();
}

// Magnitudes from 2^52 up are always whole; below that, adding 2^52 rounds the fraction away.
inline Doubles::Mask isWhole(Doubles values) {
  const Doubles size = min(abs(values), Doubles(0x1p52));
  return (size + 0x1p52) - 0x1p52 == size;
}

KERNEL inline bool areWholeInRange(const double* values, size_t count, Range range) {
  Guard<double> guard(range);
  const size_t whole =
      countOver<Doubles>(count, [&](auto step) { return isWhole(guard.load(step, values)); });
  return whole == count && guard.passed();
}

}  // namespace streamscore::ISA
