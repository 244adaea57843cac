// Counts pairs of a true and a predicted class id.
#include "reduce/catalog.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

template <class T>
class PairKeys : public ScoreKeyMaker<T> {
 public:
  PairKeys(const Batch& batch, Shard& shard, int32_t classes)
      : ScoreKeyMaker<T>(batch, shard), classes_(classes) {}

  bool makeKeys(size_t begin, size_t count, const Ranges&, Keys keys) override {
    const KeyKernels& all = *this->kernels_.keys;
    return forType<T>(all.floatPairKeys, all.doublePairKeys)(this->read(begin, count), classes_,
                                                             keys);
  }

  bool isValid(size_t i, Validator&) const override {
    return isId(this->block_.labels[i]) && isId(this->block_.predictions[i]);
  }

 private:
  bool isId(double id) const { return id >= 0 && id < classes_ && id == static_cast<int32_t>(id); }

  const int32_t classes_;
};

class Confusion : public Reduction {
 public:
  Confusion(const Rules& own, bool mayBeDense) : Reduction(own), mayBeDense_(mayBeDense) {}

  // The number of classes comes as the batch's columns, since it may differ from batch to batch.
  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const size_t classes = batch.columns;
    require(classes <= kMaxClasses, "too many classes");
    batch.requireElementwise();
    const bool isDense = mayBeDense_ && !batch.grouping && classes <= kMostDense;
    const CountPlan plan{
        {batch.predictions.size}, classes * classes, isDense ? Density::kDense : Density::kSparse};
    // Float32 rounds no integer to a class id, but it may a double.
    const bool single = batch.labels.type != ElementType::kFloat64 &&
                        batch.predictions.type != ElementType::kFloat64;
    return countTask(batch, pooled_, plan, [&batch, single](Shard& shard) {
      return withPrecision(single, [&](auto zero) -> std::unique_ptr<KeyMaker> {
        return std::make_unique<PairKeys<decltype(zero)>>(batch, shard,
                                                          static_cast<int32_t>(batch.columns));
      });
    });
  }

  bool readsRows() const override { return false; }

 private:
  static constexpr size_t kMostDense = 48;

  const bool mayBeDense_;
  const ColumnOptions pooled_{};
};

}  // namespace

ReductionPtr confusion(const Rules& rules, bool mayBeDense) {
  return std::make_unique<Confusion>(rules, mayBeDense);
}

}  // namespace streamscore
