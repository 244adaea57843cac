// Counts values in the quantile sketch's fixed buckets.
#include "reduce/catalog.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

template <class T>
class ValueKeys : public KeyMaker {
 public:
  ValueKeys(const Batch& batch, Shard& shard, Quantity quantity)
      : kernel_(
            forType<T>(shard.kernels.keys->floatValueKeys, shard.kernels.keys->doubleValueKeys)),
        reader_(batch, shard, quantity) {}

  bool makeKeys(size_t begin, size_t count, const Ranges& ranges, Keys keys) override {
    values_ = reader_.read(begin, count).predictions;
    return kernel_(values_, count, ranges.predictions, keys);
  }

  bool isValid(size_t i, Validator& validator) const override {
    return validator.accepts(0, values_[i]);
  }

 private:
  bool (*kernel_)(const T*, size_t, Range, Keys);
  QuantityReader<T> reader_;
  const T* values_ = nullptr;
};

class ValueSketch : public Reduction {
 public:
  ValueSketch(const Rules& own, Quantity quantity) : Reduction(own), quantity_(quantity) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    const CountPlan plan{{batch.predictions.size}, kValueBuckets, Density::kClustered};
    return countTask(batch, pooled_, plan, [this, &batch](Shard& shard) {
      return withPrecision(
          exactInFloat32(batch, quantity_), [&](auto zero) -> std::unique_ptr<KeyMaker> {
            return std::make_unique<ValueKeys<decltype(zero)>>(batch, shard, quantity_);
          });
    });
  }

 private:
  const Quantity quantity_;
  const ColumnOptions pooled_{};
};

}  // namespace

ReductionPtr valueSketch(const Rules& rules, Quantity quantity) {
  return std::make_unique<ValueSketch>(rules, quantity);
}

}  // namespace streamscore
