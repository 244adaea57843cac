// Counts labels in the sketch's fixed buckets.
#include "reduce/catalog.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

template <class T>
struct SketchKeys : ScoreKeyMaker<T> {
  using ScoreKeyMaker<T>::ScoreKeyMaker;

  bool makeKeys(size_t begin, size_t count, const Ranges& ranges, Keys keys) override {
    const KeyKernels& kernels = *this->kernels_.keys;
    return forType<T>(kernels.floatSketchKeys, kernels.doubleSketchKeys)(this->read(begin, count),
                                                                         ranges, keys);
  }
};

class Sketch : public Reduction {
 public:
  Sketch(const Rules& own, const ColumnOptions& columns) : Reduction(own), columns_(columns) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    const CountPlan plan{{batch.predictions.size}, 2 * kSketchBuckets, Density::kClustered};
    return countTask(batch, columns_, plan, [&batch](Shard& shard) -> std::unique_ptr<KeyMaker> {
      if (batch.predictions.exactInFloat32())
        return std::make_unique<SketchKeys<float>>(batch, shard);
      return std::make_unique<SketchKeys<double>>(batch, shard);
    });
  }

 private:
  const ColumnOptions columns_;
};

}  // namespace

ReductionPtr sketch(const Rules& rules, const ColumnOptions& columns) {
  return std::make_unique<Sketch>(rules, columns);
}

}  // namespace streamscore
