// Cuts a batch into the ranges that threads take.
#pragma once

#include <algorithm>
#include <cstddef>

namespace streamscore {

// The cut depends on the batch and never on the number of threads. Each shard has its own partial
// result, and those are combined in order, so sums are bit-identical however the work was shared.
class Shards {
 public:
  // `units` are elements or rows, of `unitWork` elements each. A shard starts at a multiple of
  // `alignment` units, and its partial result takes `partialBytes`. Partial results that a thread
  // keeps from one shard to the next take `threadBytes`.
  Shards(size_t units, size_t unitWork, size_t partialBytes = 0, size_t alignment = 64,
         size_t threadBytes = 0)
      : units_(units), size_(units) {
    const size_t work = units * unitWork;
    if (work < std::max(kSmallestShared, threadBytes / 8)) return;
    isBrief_ = work < kSmallestWorthWaking;
    // Clearing and combining a partial result must stay a small part of a shard's work.
    size_t wanted = std::min(kMost, work / std::max(kSmallestShard, partialBytes / 4));
    wanted = std::min(wanted,
                      std::max(kAlwaysAllowed, kPartialBudget / std::max<size_t>(partialBytes, 1)));
    // A power of two divides evenly among the usual numbers of threads.
    while (wanted & (wanted - 1)) wanted &= wanted - 1;
    wanted = std::max(wanted, units / kLargestShard + 1);
    size_ = ((units + wanted - 1) / wanted + alignment - 1) / alignment * alignment;
    count_ = (units + size_ - 1) / size_;
  }

  bool isBrief() const { return isBrief_; }
  size_t count() const { return count_; }
  size_t begin(size_t shard) const { return shard * size_; }
  size_t end(size_t shard) const { return std::min(units_, begin(shard + 1)); }

 private:
  static constexpr size_t kSmallestShared = 1 << 17;
  static constexpr size_t kSmallestWorthWaking = 1 << 19;
  static constexpr size_t kSmallestShard = 1 << 15;
  static constexpr size_t kLargestShard = size_t{1} << 30;  // so that 32-bit counters suffice
  static constexpr size_t kMost = 256;
  static constexpr size_t kAlwaysAllowed = 4;
  static constexpr size_t kPartialBudget = 12 << 20;

  size_t units_;
  size_t size_;
  size_t count_ = 1;
  bool isBrief_ = true;
};

}  // namespace streamscore
