// A threshold histogram that also sums the probabilities in each cell.
#include "reduce/bucketer.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

class BinKeys : public ScoreKeyMaker<float> {
 public:
  BinKeys(const Batch& batch, Shard& shard, const Bucketer& bucketer, bool logits)
      : ScoreKeyMaker(batch, shard),
        bucketer_(bucketer),
        logits_(logits),
        wideScores_(batch.predictions.exactInFloat32() ? nullptr
                                                       : &shard.predictions<double>(batch)) {}

  bool makeKeys(size_t begin, size_t count, const Ranges& ranges, Keys keys) override {
    return bucketer_.keys(kernels_, read(begin, count), ranges, keys);
  }

  const double* values(size_t begin, size_t count, const double* weights) override {
    const auto weigh = [&](const auto& typed, const auto* scores) {
      typed.weighProbabilities(scores, weights, count, logits_, amounts_.values);
    };
    wideScores_ ? weigh(kernels_.doubles, wideScores_->read(begin, count))
                : weigh(kernels_.floats, block_.predictions);
    return amounts_.values;
  }

 private:
  const Bucketer& bucketer_;
  const bool logits_;
  Reader<double>* const wideScores_;  // if float32 would round them
  BlockBuffer<double> amounts_;
};

class Calibration : public Reduction {
 public:
  Calibration(const Rules& own, const Thresholds& thresholds, bool logits)
      : Reduction(own), bucketer_(thresholds), logits_(logits) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    const CountPlan plan{{batch.predictions.size}, bucketer_.cells(), Density::kDense, 2};
    return countTask(batch, pooled_, plan, [this, &batch](Shard& shard) {
      return std::make_unique<BinKeys>(batch, shard, bucketer_, logits_);
    });
  }

 private:
  const Bucketer bucketer_;
  const bool logits_;
  const ColumnOptions pooled_{};
};

}  // namespace

ReductionPtr calibration(const Rules& rules, const Thresholds& thresholds, bool logits) {
  return std::make_unique<Calibration>(rules, thresholds, logits);
}

}  // namespace streamscore
