// Counts pairs of a true and a predicted class id.
#include "reduce/catalog.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

class PairKeys : public ScoreKeyMaker<double> {
 public:
  PairKeys(const Batch& batch, Shard& shard, int32_t classes)
      : ScoreKeyMaker(batch, shard), classes_(classes) {}

  bool makeKeys(size_t begin, size_t count, const Ranges&, Keys keys) override {
    return kernels_.keys->pairKeys(read(begin, count), classes_, keys);
  }

  bool isValid(size_t i, Validator&) const override {
    return isId(block_.labels[i]) && isId(block_.predictions[i]);
  }

 private:
  bool isId(double id) const { return id >= 0 && id < classes_ && id == static_cast<int32_t>(id); }

  const int32_t classes_;
};

class Confusion : public Reduction {
 public:
  using Reduction::Reduction;

  // The number of classes comes as the batch's columns, since it may differ from batch to batch.
  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const size_t classes = batch.columns;
    require(classes <= kMaxClasses, "too many classes");
    batch.requireElementwise();
    const CountPlan plan{{batch.predictions.size}, classes * classes, Density::kSparse};
    return countTask(batch, pooled_, plan, [&batch, classes](Shard& shard) {
      return std::make_unique<PairKeys>(batch, shard, static_cast<int32_t>(classes));
    });
  }

  bool readsRows() const override { return false; }

 private:
  const ColumnOptions pooled_{};
};

}  // namespace

ReductionPtr confusion(const Rules& rules) { return std::make_unique<Confusion>(rules); }

}  // namespace streamscore
