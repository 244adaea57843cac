// Range checks that ride along in a kernel's loop.
#pragma once

#include <cfloat>

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <class T>
class Guard;

template <>
class Guard<double> {
 public:
  explicit Guard(Range range) : low_(range.low), high_(range.high), padding_(range.low) {}

  template <class Step>
  Doubles load(Step step, const double* array) {
    prefetchAhead(array, step.at);
    const Doubles values = step.load(array);
    const Doubles checked = step.live(values, padding_);
    inside_ = inside_ & (low_ <= checked) & (checked <= high_);
    return values;
  }

  bool passed() const { return countOf(inside_) == kLanes; }

 private:
  Doubles low_, high_;
  double padding_;
  Doubles::Mask inside_ = Doubles::firstLanes(kLanes);
};

// Half the instructions, for a range that contains 0. As signed integers, the bits of positive
// floats rise through infinity to NaN; as unsigned ones, those of negative floats do the same,
// above all the positive ones. So two running maxima, started at the bounds, move only for a bad
// value.
template <>
class Guard<float> {
 public:
  explicit Guard(Range range)
      : low_(bitsOf(abs(Floats(bound(range.low)))) + INT32_MIN), high_(bitsOf(bound(range.high))) {}

  template <class Step>
  Floats load(Step step, const float* array) {
    prefetchAhead(array, step.at);
    const Floats values = step.load(array);
    lowest_ = maxUnsigned(lowest_, bitsOf(values));
    highest_ = maxSigned(highest_, bitsOf(values));
    return values;
  }

  bool passed() const { return allEqual(lowest_, low_) && allEqual(highest_, high_); }

 private:
  // A finite bound stays finite in float32, so that it still keeps infinity out.
  static double bound(double value) {
    if (value == kInfinity || value == -kInfinity) return value;
    return value > FLT_MAX ? FLT_MAX : value < -FLT_MAX ? -FLT_MAX : value;
  }

  const Ints low_, high_;
  Ints lowest_ = low_, highest_ = high_;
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

// Doubles from 2^52 up are always whole; below that, adding 2^52 rounds the fraction away. NaN
// counts as whole.
template <class V>
typename V::Mask isWhole(V values) {
  const V firstWhole = std::is_same_v<V, Floats> ? 0x1p23 : 0x1p52;
  const V size = min(abs(values), firstWhole);
  return (size + firstWhole) - firstWhole == size;
}

template <class T>
KERNEL bool areWithin(const T* values, size_t count, Range range, bool mustBeWhole) {
  using V = Vector<T>;
  const V low = range.low, high = range.high;
  auto fit = V::firstLanes(kLanes);
  const auto check = [&](auto isAllowed) {
    sweep(count, [&](auto step) {
      prefetchAhead(values, step.at);
      const V each = step.live(step.load(values), values[0]);
      fit = fit & isAllowed(each);
    });
  };
  if (mustBeWhole) {
    check([&](V each) { return (low <= each) & (each <= high) & isWhole(each); });
  } else {
    check([&](V each) { return (low <= each) & (each <= high); });
  }
  return countOf(fit) == kLanes;
}

}  // namespace streamscore::ISA
