// The slot and the weight of each unit, for the reductions in which an element's column may matter.
#pragma once

#include <numeric>

#include "reduce/reduction.h"

namespace streamscore {

struct ColumnOptions {
  bool perColumn = false;       // each group has a slot for each column, and otherwise one
  std::vector<double> weights;  // if any, they multiply the weights of their columns

  size_t slotsOf(const Batch& batch) const {
    require(weights.empty() || weights.size() == batch.columns, "need one weight a column");
    const size_t slots = batch.groups() * (perColumn ? batch.columns : 1);
    require(slots < 1 << 30, "too many slots");
    return slots;
  }
  bool isWeighted(const Batch& batch) const { return batch.weights.given() || !weights.empty(); }
};

// What it gives is valid until the next call.
class SlotReader {
 public:
  SlotReader(const Batch& batch, size_t units, const ColumnOptions& options, Shard& shard)
      : options_(options),
        columns_(batch.columns),
        kernels_(shard.kernels),
        groups_(shard.groups(batch, units)),
        weights_(shard.weights(batch)) {
    if (!options.weights.empty()) scaled_.resize(kBlock);
    if (!options.perColumn) return;
    // Long enough that a block finds its columns in one run, whichever column it starts in.
    ramp_.resize(columns_ + std::min(kBlock, units));
    std::iota(ramp_.begin(), ramp_.begin() + columns_, 0);
    for (size_t i = columns_; i < ramp_.size(); i++) ramp_[i] = ramp_[i - columns_];
  }

  // Null if there is only one.
  const int32_t* slots(size_t begin, size_t count) {
    const int32_t* groups = groups_.read(begin, count);
    if (!options_.perColumn) return groups;
    const int32_t* columns = ramp_.data() + begin % columns_;
    if (!groups) return columns;
    slots_.assign(columns, columns + count);
    kernels_.moveToSlots(groups, count, static_cast<int32_t>(columns_), slots_.data());
    return slots_.data();
  }

  // Null if all are 1.
  const double* weights(size_t begin, size_t count) {
    const double* weights = weights_.read(begin, count);
    if (options_.weights.empty()) return weights;
    for (size_t i = 0, column = begin % columns_; i < count; i++) {
      const double weight = weights ? weights[i] : 1;
      // An invalid weight stays as it is, for the validator to find.
      scaled_[i] = contains(kValidWeights, weight) ? weight * options_.weights[column] : weight;
      if (++column == columns_) column = 0;
    }
    return scaled_.data();
  }

  Stream weightsFrom(size_t begin) const { return weights_.streamFrom(begin); }

 private:
  const ColumnOptions& options_;
  const size_t columns_;
  const Kernels& kernels_;
  GroupReader& groups_;
  Reader<double>& weights_;
  RecycledVector<int32_t> ramp_, slots_;
  RecycledVector<double> scaled_;
};

}  // namespace streamscore
