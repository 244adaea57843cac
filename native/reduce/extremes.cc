// The lowest and the highest value that has weight.
#include <cstring>

#include "reduce/catalog.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

template <class T>
class ExtremesFinder : public Worker {
 public:
  ExtremesFinder(const Batch& batch, Shard& shard, Validator& validator, Quantity quantity,
                 double* cells)
      : kernels_(shard.kernels),
        validator_(validator),
        values_(batch, shard, quantity),
        weights_(shard.weights(batch)),
        groups_(shard.groups(batch, batch.predictions.size)),
        found_(batch.groups()),
        cells_(cells) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, kBlock,
                        [&](size_t begin, size_t count) { return addBlock(begin, count); });
  }

  void finish() override { std::memcpy(cells_, found_.data(), found_.size() * sizeof(Extremes)); }

 private:
  bool addBlock(size_t begin, size_t count) {
    const T* values = values_.read(begin, count).predictions;
    const double* weights = weights_.read(begin, count);
    const int32_t* groups = groups_.read(begin, count);
    Range range;
    if (!groups && kernelsFor<T>(kernels_).findExtremes(values, weights, count,
                                                        validator_.ranges().predictions, &range)) {
      if (range.low <= range.high) mergeExtremes(found_[0], {1, range.low, range.high});
      return true;
    }
    const auto addIfValid = [&](size_t i) {
      const bool isValid = validator_.accepts(0, values[i]);
      if (isValid) mergeExtremes(found_[groups ? groups[i] : 0], {1, values[i], values[i]});
      return isValid;
    };
    return validator_.filter(begin, count, weights, addIfValid, [](size_t) {});
  }

  const Kernels& kernels_;
  Validator& validator_;
  QuantityReader<T> values_;
  Reader<double>& weights_;
  GroupReader& groups_;
  std::vector<Extremes> found_;
  double* const cells_;
};

class ValueExtremes : public Reduction {
 public:
  ValueExtremes(const Rules& own, Quantity quantity) : Reduction(own), quantity_(quantity) {}

  bool isLinearInWeights() const override { return false; }

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    return sumTask(batch, {batch.predictions.size}, CellKind::kExtremes,
                   cellsOf(CellKind::kExtremes),
                   [this, &batch](Shard& shard, Validator& validator, double* cells) {
                     return typedWorker<ExtremesFinder>(exactInFloat32(batch, quantity_), batch,
                                                        shard, validator, quantity_, cells);
                   });
  }

 private:
  const Quantity quantity_;
};

}  // namespace

ReductionPtr extremes(const Rules& rules, Quantity quantity) {
  return std::make_unique<ValueExtremes>(rules, quantity);
}

}  // namespace streamscore
