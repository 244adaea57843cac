// What follows from each positive's rank among the negatives, where both are sorted and count
// once each. Unlike the walk, this is vector work that splits among threads.
#pragma once

#include <numeric>

#include "kernels/kernels.h"
#include "order/radix_sort.h"

namespace streamscore {

// The pairs of a positive and a negative score in which the positive is above, and is not below.
struct PairCounts {
  uint64_t above, notBelow;
};

template <class T>
class Ranks {
 public:
  Ranks(const Scores<T>& negatives, const Scores<T>& positives, const TypedKernels<T>& kernels,
        Pool& pool)
      : negatives_(negatives),
        positives_(positives),
        kernels_(kernels),
        pool_(pool),
        shards_(positives.size, 2) {
    if (std::max(negatives.size, positives.size) > INT32_MAX)
      throw std::length_error("too many scores");
  }

  PairCounts countPairs() const {
    std::atomic<uint64_t> above{0}, notBelow{0};
    forEachBlock([&](size_t, const Ranked& block) {
      above += std::accumulate(block.below, block.below + block.count, uint64_t{0});
      notBelow += std::accumulate(block.notAbove, block.notAbove + block.count, uint64_t{0});
    });
    return {above, notBelow};
  }

  // Over all positives, the precision of calling its score and all higher ones positive.
  double sumPrecisions() const {
    std::vector<double> sums(shards_.count());
    const T* const all = positives_.values;
    const auto positives = static_cast<int32_t>(positives_.size);
    const auto negatives = static_cast<double>(negatives_.size);
    forEachBlock([&](size_t shard, const Ranked& block) {
      const T* const own = all + block.begin;
      auto lower = static_cast<int32_t>(std::lower_bound(all, own, own[0]) - all);
      T previous = own[0];
      double sum = 0;
      for (size_t i = 0; i < block.count; previous = own[i++]) {
        lower = std::max(lower, static_cast<int32_t>(block.begin + i) * (previous < own[i]));
        const double truePositives = positives - lower;
        sum += truePositives / (truePositives + (negatives - block.below[i]));
      }
      sums[shard] += sum;
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }

  // Writes the share of the negatives below each positive, counting ties as half, to the place that
  // the positive's payload names.
  void writeShares(double* shares) const {
    forEachBlock([&](size_t, const Ranked& block) {
      for (size_t i = 0; i < block.count; i++) {
        const double twice = static_cast<double>(block.below[i]) + block.notAbove[i];
        shares[static_cast<size_t>(positives_.payloads[block.begin + i])] =
            twice / (2.0 * static_cast<double>(negatives_.size));
      }
    });
  }

 private:
  // A block of positives, with the number of negatives below each and not above each.
  struct Ranked {
    size_t begin, count;
    int32_t below[kBlock + kPadding], notAbove[kBlock + kPadding];
  };

  template <class Visit>
  void forEachBlock(Visit visit) const {
    pool_.run(shards_.count(), [&](size_t shard) {
      Ranked block;
      for (block.begin = shards_.begin(shard); block.begin < shards_.end(shard);
           block.begin += kBlock) {
        block.count = std::min(kBlock, shards_.end(shard) - block.begin);
        kernels_.rankAmong(positives_.values + block.begin, block.count, negatives_.values,
                           negatives_.size, block.below, block.notAbove);
        visit(shard, block);
      }
    });
  }

  const Scores<T> negatives_, positives_;
  const TypedKernels<T>& kernels_;
  Pool& pool_;
  const Shards shards_;
};

// Writes into each score's payload the share of `sorted` below it. The scores keep their order.
template <class T>
void placeAmong(const Scores<T>& scores, const Scores<T>& sorted, const TypedKernels<T>& kernels,
                Pool& pool) {
  std::vector<T> values(scores.values, scores.values + scores.size);
  std::vector<double> origins(scores.size);
  std::iota(origins.begin(), origins.end(), 0.0);
  const Scores<T> copy{values.data(), origins.data(), scores.size};
  RadixSort<T>::sort(copy, pool);
  Ranks<T>(sorted, copy, kernels, pool).writeShares(scores.payloads);
}

}  // namespace streamscore
