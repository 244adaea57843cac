// Counts labels in the sketch's fixed buckets.
#include "reduce/catalog.h"
#include "reduce/tally.h"

namespace streamscore {
namespace {

constexpr size_t kCells = 2 * kSketchBuckets;

template <class T>
struct SketchClassifier : Classifier<T> {
  using Classifier<T>::Classifier;

  bool makeKeys(size_t begin, size_t count, Screen& screen, Keys keys) {
    const KeyKernels& kernels = *this->kernels_.keys;
    return forType<T>(kernels.floatSketchKeys, kernels.doubleSketchKeys)(this->read(begin, count),
                                                                         screen.ranges(), keys);
  }
};

class Sketch : public Reduction {
 public:
  using Reduction::Reduction;

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    return withPrecision(batch.predictions.exactInFloat32(), [&](auto zero) {
      return tally({batch.predictions.size, kCells}, batch.weights.given(), rules_, runtime, output,
                   [&] { return SketchClassifier<decltype(zero)>(batch, runtime.kernels); });
    });
  }
};

}  // namespace

ReductionPtr sketch(const Rules& rules) { return std::make_unique<Sketch>(rules); }

}  // namespace streamscore
