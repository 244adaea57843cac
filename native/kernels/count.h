// Adds keys to a histogram.
#pragma once

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <class Counter, class Amount>
void scatter(const int32_t* keys, size_t count, Counter* counters, size_t copyStride,
             const Upcoming& shared, Amount amountOf) {
  constexpr size_t kRun = 16;
  const Upcoming upcoming = shared;
  Counter* copies[kCopies];
  for (size_t copy = 0; copy < kCopies; copy++) copies[copy] = counters + copy * copyStride;

  size_t at = 0;
  for (; at + kRun <= count; at += kRun) {
    for (const auto& stream : upcoming.streams) {
      prefetch(reinterpret_cast<const void*>(stream.address + at * stream.bytesPerElement));
    }
    for (size_t i = 0; i < kRun; i++) {
      copies[i % kCopies][static_cast<uint32_t>(keys[at + i])] += amountOf(at + i);
    }
  }
  for (; at < count; at++) counters[keys[at]] += amountOf(at);
}

KERNEL inline void count(const int32_t* keys, size_t count, uint32_t* counts, size_t copyStride,
                         const Upcoming& upcoming) {
  scatter(keys, count, counts, copyStride, upcoming, [](size_t) { return 1u; });
}

KERNEL inline void weigh(const int32_t* keys, const double* weights, size_t count, double* sums,
                         size_t copyStride, const Upcoming& upcoming) {
  scatter(keys, count, sums, copyStride, upcoming, [=](size_t i) { return weights[i]; });
}

}  // namespace streamscore::ISA
