// A threshold histogram that also sums the probabilities in each cell.
#include "reduce/bucketer.h"

namespace streamscore {
namespace {

class Calibration : public Reduction {
 public:
  Calibration(const Rules& rules, const Thresholds& thresholds, bool logits)
      : Reduction(rules), bucketer_(thresholds), logits_(logits) {}

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    const Kernels& kernels = runtime.kernels;
    const size_t cells = bucketer_.cells();
    const Shards shards(batch.predictions.size, 1, 2 * cells * sizeof(double));
    return reduceSums(
        shards, 2 * cells, rules_, runtime.pool, output,
        [&](size_t first, size_t end, Screen& screen, double* sums) {
          Reader<float> labels(batch.labels, kernels), scores(batch.predictions, kernels);
          Reader<double> wideScores(batch.predictions, kernels),
              weightReader(batch.weights, kernels);
          BlockBuffer<int32_t> keys;
          BlockBuffer<double> amounts;
          forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
            const Block<float> block{labels.read(begin, count), scores.read(begin, count), count};
            const double* weights = weightReader.read(begin, count);
            const bool passed =
                bucketer_.keys(kernels, block, screen.ranges(), {keys.values, nullptr}) &&
                weightsAreValid(kernels, weights, count);
            if (!passed &&
                !screen.sift(begin, block, weights, [&](size_t i) { keys.values[i] = -1; }))
              return false;
            kernels.weighProbabilities(wideScores.read(begin, count), weights, count, logits_,
                                       amounts.values);
            for (size_t i = 0; i < count; i++) {
              if (keys.values[i] < 0) continue;
              double* cell = sums + 2 * keys.values[i];
              cell[0] += weights ? weights[i] : 1;
              cell[1] += amounts.values[i];
            }
            return true;
          });
        });
  }

 private:
  const Bucketer bucketer_;
  const bool logits_;
};

}  // namespace

ReductionPtr calibration(const Rules& rules, const Thresholds& thresholds, bool logits) {
  return std::make_unique<Calibration>(rules, thresholds, logits);
}

}  // namespace streamscore
