// Sums that are kept apart for each element.
#include "reduce/catalog.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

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

ReductionPtr tensorSums(const Rules& rules) { return std::make_unique<TensorSums>(rules); }

}  // namespace streamscore
