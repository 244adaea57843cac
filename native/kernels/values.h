// Kernels for the metrics of one value an element: differences, extremes and quantiles.
#pragma once

#include "kernels/count.h"
#include "kernels/guard.h"

namespace streamscore::ISA {

// In float64, where the difference of two float32s of like size is exact.
template <class T>
KERNEL void subtract(const Block<T>& shared, bool absolute, double* out) {
  const Block<T> block = shared;
  sweep(block.count, [&](auto step) {
    prefetchAhead(block.labels, step.at);
    prefetchAhead(block.predictions, step.at);
    const Doubles error = widen(step.load(block.predictions)) - widen(step.load(block.labels));
    (absolute ? abs(error) : error).store(out + step.at);
  });
}

template <class T>
KERNEL bool findExtremes(const T* values, const double* weights, size_t count, Range range,
                         Range* extremes) {
  Guard<T> guard(range);
  Guard<double> weightGuard(kValidWeights);
  Doubles lowest = kInfinity, highest = -kInfinity;
  sweep(count, [&](auto step) {
    const Doubles value = widen(guard.load(step, values));
    const Doubles weight = weights ? weightGuard.load(step, weights) : step.live(Doubles(1.0));
    lowest = min(lowest, select(weight != 0.0, value, kInfinity));
    highest = max(highest, select(weight != 0.0, value, -kInfinity));
  });
  *extremes = {-maxOf(Doubles(0.0) - lowest), maxOf(highest)};
  return guard.passed() && weightGuard.passed();
}

// The quantile sketch's buckets. A value is rounded to the nearest float32 with 7 of its 23
// mantissa bits, which moves it by 0.39% at most and leaves integers up to 256 as they are. The
// key counts such numbers up from the most negative. lib/states/value-sketch.ts turns keys back
// into values; serialised states depend on the numbering.
//
// 0.9 has the bits 0x3f666666. They round to 0x3f66, which is 0.8984375 and has the key
// kLargestStep + 0x3f66; -0.9 has kLargestStep - 0x3f66.
template <class T>
KERNEL bool valueKeys(const T* values, size_t count, Range range, Keys keys) {
  const Floats largest = fromBits(Ints(kLargestStep << 16));
  return withScatter(keys.pending, [&](auto scatter) {
    Guard<T> guard(range);
    sweep(count, [&](auto step) {
      const Floats value = narrow(guard.load(step, values));
      // The minimum also gives a bucket to a NaN, which the guard reports.
      const Ints steps = shiftRight(bitsOf(min(abs(value), largest)) + 0x8000, 16);
      const Ints key = select(value < 0.0, Ints(0) - steps, steps) + kLargestStep;
      scatter(step, keys.values);
      key.store(keys.values + step.at);
    });
    return guard.passed();
  });
}

}  // namespace streamscore::ISA
