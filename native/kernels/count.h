// Adds keys to a histogram.
#pragma once

#include <cstring>

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <class Counter>
class Scatter {
 public:
  Scatter(Counter* counters, const PendingKeys& pending)
      : weights_(pending.weights), next_(pending.nextWeights) {
    for (size_t copy = 0; copy < kCopies; copy++)
      copies_[copy] = counters + copy * pending.copyStride;
  }

  void operator()(WholeStep step, const int32_t* keys) const {
    if constexpr (!std::is_integral_v<Counter>)
      prefetch(next_.data + step.at * next_.bytesPerElement);
    // Loads and stores are what this loop is short of, so keys are loaded in pairs, and all before
    // the first store, which a later load might have to wait for.
    uint64_t pairs[kLanes / 2];
    for (size_t i = 0; i < kLanes / 2; i++) std::memcpy(&pairs[i], keys + step.at + 2 * i, 8);
    for (size_t i = 0; i < kLanes; i += 2) {
      copies_[i % kCopies][static_cast<uint32_t>(pairs[i / 2])] += amount(step.at + i);
      copies_[(i + 1) % kCopies][pairs[i / 2] >> 32] += amount(step.at + i + 1);
    }
  }

  void operator()(LastStep step, const int32_t* keys) const {
    for (size_t i = step.at; i < step.at + step.count; i++) copies_[0][keys[i]] += amount(i);
  }

 private:
  Counter amount([[maybe_unused]] size_t i) const {
    if constexpr (std::is_integral_v<Counter>) {
      return 1;
    } else {
      return weights_[i];
    }
  }

  Counter* copies_[kCopies];
  const double* weights_;
  Stream next_;
};

// Calls `body(scatter)`, where `scatter(step, keys)` adds one step's keys to the pending
// keys' histogram.
template <class Body>
auto withScatter(const PendingKeys* pending, Body body) {
  if (!pending) return body([](auto, const int32_t*) {});
  if (pending->weights) return body(Scatter<double>(pending->sums, *pending));
  return body(Scatter<uint32_t>(pending->counts, *pending));
}

KERNEL inline void count(const int32_t* keys, size_t count, const PendingKeys& pending) {
  withScatter(&pending,
              [&](auto scatter) { sweep(count, [&](auto step) { scatter(step, keys); }); });
}

}  // namespace streamscore::ISA
