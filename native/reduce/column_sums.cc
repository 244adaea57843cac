// Sums that are kept apart for each column or element.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/row_blocks.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

template <class T>
class ClassSummer : public Worker {
 public:
  ClassSummer(const Batch& batch, Shard& shard, Validator& validator, double threshold,
              double* sums)
      : kernels_(shard.kernels),
        validator_(validator),
        columns_(batch.columns),
        blocks_(batch, shard, validator.ranges(), false, threshold),
        weights_(shard.weights(batch)),
        groups_(shard.groups(batch, batch.rows())),
        padded_(batch.groups() * 3 * (columns_ + kPadding)),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, rowsPerBlock(columns_), [&](size_t begin, size_t rows) {
      const RowBlock<T>& block = blocks_.read(begin, rows);
      const double* weights = weights_.read(begin, rows);
      if (!blocks_.passed() || !weightsAreValid(kernels_, weights, rows)) {
        for (size_t i = 0; i < rows; i++) kept_.values[i] = weights ? weights[i] : 1;
        weights = kept_.values;
        if (!validator_.filter(
                begin, rows, weights, [&](size_t i) { return blocks_.isValid(i); },
                [&](size_t i) { kept_.values[i] = 0; }))
          return false;
      }
      kernelsFor<T>(kernels_).addClassSums(block, weights, groups_.read(begin, rows),
                                           padded_.data());
      return true;
    });
  }

  void finish() override {
    const size_t run = columns_ + kPadding;
    for (size_t group = 0; group < padded_.size(); group += 3 * run) {
      for (size_t i = 0; i < 3 * columns_; i++) *sums_++ = padded_[group + i % 3 * run + i / 3];
    }
  }

 private:
  const Kernels& kernels_;
  Validator& validator_;
  const size_t columns_;
  RowBlocks<T> blocks_;
  Reader<double>& weights_;
  GroupReader& groups_;
  std::vector<double> padded_;
  double* sums_;
  BlockBuffer<double> kept_;
};

class ClassSums : public Reduction {
 public:
  ClassSums(const Rules& own, std::optional<double> threshold)
      : Reduction(own), threshold_(threshold ? static_cast<float>(*threshold) : NAN) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    requireRows(batch, false);
    Workload workload{batch.rows(), batch.columns};
    workload.partialBytes = batch.groups() * 3 * (batch.columns + kPadding) * sizeof(double);
    return sumTask(batch, workload, CellKind::kPlain, 3 * batch.columns,
                   [this, &batch](Shard& shard, Validator& validator, double* sums) {
                     return typedWorker<ClassSummer>(
                         batch.labels.exactInFloat32() && batch.predictions.exactInFloat32(), batch,
                         shard, validator, threshold_, sums);
                   });
  }

 private:
  const double threshold_;
};

class ElementWeigher : public Worker {
 public:
  ElementWeigher(const Batch& batch, Shard& shard, Validator& validator, double* sums)
      : validator_(validator),
        values_(shard.predictions<double>(batch)),
        weights_(shard.weights(batch)),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      const double* values = values_.read(begin, count);
      const double* weights = weights_.read(begin, count);
      double* cells = sums_ + 2 * begin;
      for (size_t i = 0; i < count; i++) {
        cells[2 * i + 1] = weights ? weights[i] : 1;
        cells[2 * i] = values[i] * cells[2 * i + 1];
      }
      return validator_.filter(begin, Block<double>{values, values, count}, weights,
                               [&](size_t i) { cells[2 * i] = cells[2 * i + 1] = 0; });
    });
  }

 private:
  Validator& validator_;
  Reader<double>&values_, &weights_;
  double* const sums_;
};

// Its state is as large as its batch, so there is nothing for threads to reduce. For the same
// reason a group's rows come as a batch of their own.
class TensorSums : public Reduction {
 public:
  using Reduction::Reduction;

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    require(!batch.grouping, "each group is a tensor of its own");
    const size_t size = batch.predictions.size;
    return sumTask(batch, {size, 0}, CellKind::kPlain, 2 * size,
                   [&batch](Shard& shard, Validator& validator, double* sums) {
                     return std::make_unique<ElementWeigher>(batch, shard, validator, sums);
                   });
  }
};

}  // namespace

ReductionPtr classSums(const Rules& rules, std::optional<double> threshold) {
  return std::make_unique<ClassSums>(rules, threshold);
}

ReductionPtr tensorSums(const Rules& rules) { return std::make_unique<TensorSums>(rules); }

}  // namespace streamscore
