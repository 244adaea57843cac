// Means, variances and covariance for each column.
#include <cstring>

#include "reduce/catalog.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

// Reads a tile of the batch at a time, so that gathering one column from it stays in cache.
class MomentSummer : public Worker {
 public:
  MomentSummer(const Batch& batch, Shard& shard, Validator& validator, Quantity quantity,
               double* sums)
      : kernels_(shard.kernels),
        validator_(validator),
        columns_(batch.columns),
        values_(batch, shard, quantity),
        weights_(shard.weights(batch)),
        groups_(shard.groups(batch, batch.rows())),
        moments_(batch.groups() * columns_),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    const size_t tile = std::clamp<size_t>(16 * kBlock / columns_, 1, kBlock);
    return forEachBlock(first / columns_, end / columns_, tile,
                        [&](size_t firstRow, size_t rows) { return addTile(firstRow, rows); });
  }

  void finish() override { std::memcpy(sums_, moments_.data(), moments_.size() * sizeof(Moments)); }

 private:
  bool addTile(size_t firstRow, size_t rows) {
    const size_t begin = firstRow * columns_, count = rows * columns_;
    const Block<double> tile = values_.read(begin, count);
    const double* weights = weights_.read(begin, count);
    const int32_t* groups = groups_.read(firstRow, rows);
    const bool passed = validator_.allCount(kernels_, tile, weights);
    if (passed && columns_ == 1 && !groups) {
      mergeMoments(moments_[0], kernels_.moments(tile, weights));
      moments_[0].rows += static_cast<double>(rows);
      return true;
    }

    isKept_.assign(count, true);
    if (!passed && !validator_.filter(begin, tile, weights, [&](size_t i) { isKept_[i] = false; }))
      return false;
    for (size_t row = 0; row < rows; row++) {
      const uint8_t* isKept = &isKept_[row * columns_];
      moments_[groups ? groups[row] * columns_ : 0].rows +=
          passed || std::memchr(isKept, true, columns_);
    }
    groups ? addEach(tile, weights, groups) : addColumns(tile, weights);
    return true;
  }

  void addColumns(const Block<double>& tile, const double* weights) {
    for (size_t column = 0; column < columns_; column++) {
      size_t kept = 0;
      for (size_t i = column; i < tile.count; i += columns_) {
        keptLabels_.values[kept] = tile.labels[i];
        keptPredictions_.values[kept] = tile.predictions[i];
        if (weights) keptWeights_.values[kept] = weights[i];
        kept += isKept_[i];
      }
      if (kept == 0) continue;
      mergeMoments(moments_[column],
                   kernels_.moments({keptLabels_.values, keptPredictions_.values, kept},
                                    weights ? keptWeights_.values : nullptr));
    }
  }

  void addEach(const Block<double>& tile, const double* weights, const int32_t* groups) {
    for (size_t i = 0; i < tile.count; groups++) {
      for (size_t column = 0; column < columns_; column++, i++) {
        if (!isKept_[i]) continue;
        Moments one{};
        one.weight = weights ? weights[i] : 1;
        one.labelOrigin = tile.labels[i];
        one.predictionOrigin = tile.predictions[i];
        const double error = one.labelOrigin - one.predictionOrigin;
        one.squaredErrors = error * error * one.weight;
        mergeMoments(moments_[*groups * columns_ + column], one);
      }
    }
  }

  const Kernels& kernels_;
  Validator& validator_;
  const size_t columns_;
  QuantityReader<double> values_;
  Reader<double>& weights_;
  GroupReader& groups_;
  std::vector<Moments> moments_;
  double* const sums_;
  std::vector<uint8_t> isKept_;
  BlockBuffer<double> keptLabels_, keptPredictions_, keptWeights_;
};

class ColumnMoments : public Reduction {
 public:
  ColumnMoments(const Rules& own, Quantity quantity) : Reduction(own), quantity_(quantity) {}

  bool isLinearInWeights() const override { return false; }

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    require(quantity_ == Quantity::kPair || batch.columns == 1, "a quantity has no columns");
    require(!batch.grouping || batch.rows() % batch.grouping->rows() == 0,
            "the keys do not match the rows");
    return sumTask(batch, {batch.predictions.size, 1, batch.columns}, CellKind::kMoments,
                   batch.columns * cellsOf(CellKind::kMoments),
                   [this, &batch](Shard& shard, Validator& validator, double* sums) {
                     return std::make_unique<MomentSummer>(batch, shard, validator, quantity_,
                                                           sums);
                   });
  }

 private:
  const Quantity quantity_;
};

}  // namespace

ReductionPtr moments(const Rules& rules, Quantity quantity) {
  return std::make_unique<ColumnMoments>(rules, quantity);
}

}  // namespace streamscore
