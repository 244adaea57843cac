// Copies a batch's scores apart by label, for exact mode.
#pragma once

#include "reduce/reduction.h"

namespace streamscore {

// Each shard fills its own range of the output: negatives from the front, positives from the back.
struct KeptRange {
  size_t begin, negativesEnd, positivesBegin, end;
};

// `scores`, and `weights` if the batch has any, have room for the whole batch.
template <class T>
Outcome keepScores(const Batch& batch, const Rules& rules, const Runtime& runtime, T* scores,
                   double* weights, std::vector<KeptRange>& ranges) {
  batch.requireElementwise();
  const Kernels& kernels = runtime.kernels;
  const auto reduce = [&](size_t first, size_t end, Screen& screen) {
    Reader<T> labelReader(batch.labels, kernels), scoreReader(batch.predictions, kernels);
    Reader<double> weightReader(batch.weights, kernels);
    size_t front = first, back = end;
    forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      const Block<T> block{labelReader.read(begin, count), scoreReader.read(begin, count), count};
      const double* blockWeights = weightReader.read(begin, count);
      const auto keep = [&](size_t i) {
        const size_t positive = static_cast<float>(block.labels[i]) != 0;
        back -= positive;
        const size_t at = front + (back - front) * positive;
        front += 1 - positive;
        scores[at] = block.predictions[i] + T{0};  // -0 becomes 0
        if (blockWeights) weights[at] = blockWeights[i];
      };

      const auto inRange = kernelsFor<T>(kernels).inRange;
      if (inRange(block.labels, count, screen.ranges().labels) &&
          inRange(block.predictions, count, screen.ranges().predictions) &&
          (!blockWeights || kernels.doubles.inRange(blockWeights, count, {DBL_MIN, DBL_MAX}))) {
        for (size_t i = 0; i < count; i++) keep(i);
        return true;
      }
      const auto keepIfValid = [&](size_t i) {
        const bool valid = screen.accepts(block.labels[i], block.predictions[i]);
        if (valid) keep(i);
        return valid;
      };
      return screen.sift(begin, count, blockWeights, keepIfValid, [](size_t) {});
    });
    return KeptRange{first, front, back, end};
  };
  return reduceShards(Shards(batch.predictions.size, 1), rules, runtime.pool, reduce,
                      [&](KeptRange range) { ranges.push_back(range); });
}

}  // namespace streamscore
