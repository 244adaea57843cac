// Reads whole rows of predictions with their labels, and checks them while they are in cache.
#pragma once

#include "reduce/reduction.h"

namespace streamscore {

inline void requireRows(const Batch& batch, bool labelsAreIds) {
  require(batch.labels.size == (labelsAreIds ? batch.rows() : batch.predictions.size),
          "labels and predictions differ in size");
  batch.requireWeights(batch.rows());
}

template <class T>
class RowBlocks {
 public:
  RowBlocks(const Batch& batch, Shard& shard, const Ranges& ranges, bool labelsAreIds,
            TermParameters parameters)
      : kernels_(shard.kernels),
        ranges_(ranges),
        labelsAreIds_(labelsAreIds),
        labels_(shard.labels<T>(batch)),
        predictions_(shard.predictions<T>(batch)),
        ids_(shard.labels<double>(batch)),
        block_{nullptr, nullptr, nullptr, 0, batch.columns, parameters} {}

  const RowBlock<T>& read(size_t firstRow, size_t rows) {
    const size_t columns = block_.columns;
    block_.rows = rows;
    block_.predictions = predictions_.read(firstRow * columns, rows * columns);
    if (labelsAreIds_) {
      block_.ids = ids_.read(firstRow, rows);
    } else {
      block_.labels = labels_.read(firstRow * columns, rows * columns);
    }
    passed_ = areValid(block_, 0, rows);
    return block_;
  }

  bool passed() const { return passed_; }
  bool isValid(const RowBlock<T>& block, size_t row) const { return areValid(block, row, 1); }

 private:
  bool areValid(const RowBlock<T>& block, size_t row, size_t rows) const {
    const auto inRange = [&](const T* values, Range range) {
      return kernelsFor<T>(kernels_).inRange(values + row * block.columns, rows * block.columns,
                                             range);
    };
    if (!inRange(block.predictions, ranges_.predictions)) return false;
    return labelsAreIds_ ? kernels_.doubles.areWithin(block.ids + row, rows, ranges_.labels, true)
                         : inRange(block.labels, ranges_.labels);
  }

  const Kernels& kernels_;
  const Ranges& ranges_;
  const bool labelsAreIds_;
  Reader<T>&labels_, &predictions_;
  Reader<double>& ids_;
  RowBlock<T> block_;
  bool passed_ = false;
};

}  // namespace streamscore
