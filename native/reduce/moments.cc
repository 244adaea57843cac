// Means, variances and covariance for each column.
#include <cstring>

#include "reduce/catalog.h"

namespace streamscore {
namespace {

constexpr size_t kFields = sizeof(Moments) / sizeof(double);

// Accumulates a tile of the batch, so that gathering one column from it stays in cache.
class Tile {
 public:
  Tile(const Batch& batch, const Kernels& kernels)
      : kernels_(kernels),
        columns_(batch.columns),
        labels_(batch.labels, kernels),
        predictions_(batch.predictions, kernels),
        weights_(batch.weights, kernels) {}

  static size_t rows(size_t columns) {
    return std::clamp<size_t>(16 * kBlock / columns, 1, kBlock);
  }

  bool add(size_t firstRow, size_t rows, Screen& screen, Moments* moments) {
    const size_t begin = firstRow * columns_, count = rows * columns_;
    const Block<double> tile{labels_.read(begin, count), predictions_.read(begin, count), count};
    const double* weights = weights_.read(begin, count);
    const auto inRange = kernels_.doubles.inRange;
    const bool passed = inRange(tile.labels, count, screen.ranges().labels) &&
                        inRange(tile.predictions, count, screen.ranges().predictions) &&
                        (!weights || inRange(weights, count, {DBL_MIN, DBL_MAX}));
    if (passed && columns_ == 1) {
      mergeMoments(*moments, kernels_.moments(tile, weights));
      return true;
    }

    dropped_.assign(count, false);
    if (!passed && !screen.sift(begin, tile, weights, [&](size_t i) { dropped_[i] = true; }))
      return false;
    for (size_t column = 0; column < columns_; column++) {
      size_t kept = 0;
      for (size_t i = column; i < count; i += columns_) {
        keptLabels_.values[kept] = tile.labels[i];
        keptPredictions_.values[kept] = tile.predictions[i];
        if (weights) keptWeights_.values[kept] = weights[i];
        kept += !dropped_[i];
      }
      if (kept == 0) continue;
      mergeMoments(moments[column],
                   kernels_.moments({keptLabels_.values, keptPredictions_.values, kept},
                                    weights ? keptWeights_.values : nullptr));
    }
    return true;
  }

 private:
  const Kernels& kernels_;
  const size_t columns_;
  Reader<double> labels_, predictions_, weights_;
  std::vector<uint8_t> dropped_;
  BlockBuffer<double> keptLabels_, keptPredictions_, keptWeights_;
};

class ColumnMoments : public Reduction {
 public:
  using Reduction::Reduction;

  bool isLinearInWeights() const override { return false; }

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    const size_t columns = batch.columns;
    output.requireCells(columns * kFields);
    const auto reduce = [&](size_t first, size_t end, Screen& screen) {
      std::vector<Moments> moments(columns);
      Tile tile(batch, runtime.kernels);
      forEachBlock(first, end, Tile::rows(columns), [&](size_t begin, size_t rows) {
        return tile.add(begin, rows, screen, moments.data());
      });
      return moments;
    };

    std::vector<Moments> total(columns);
    const Shards shards(batch.rows(), columns, columns * sizeof(Moments), 1);
    const Outcome outcome =
        reduceShards(shards, rules_, runtime.pool, reduce, [&](const std::vector<Moments>& part) {
          for (size_t column = 0; column < columns; column++)
            mergeMoments(total[column], part[column]);
        });
    for (size_t column = 0; column < columns; column++) {
      double fields[kFields];
      std::memcpy(fields, &total[column], sizeof fields);
      for (size_t field = 0; field < kFields; field++)
        output.add(column * kFields + field, fields[field]);
    }
    return outcome;
  }
};

}  // namespace

// The pairwise update of Chan, Golub and LeVeque.
void mergeMoments(Moments& into, const Moments& from) {
  if (from.weight == 0) return;
  if (into.weight == 0) {
    into = from;
    return;
  }
  const double share = from.weight / (into.weight + from.weight);
  const double pairWeight = into.weight * share;
  const double labelGap = (from.labelOrigin - into.labelOrigin) + (from.labelMean - into.labelMean);
  const double predictionGap =
      (from.predictionOrigin - into.predictionOrigin) + (from.predictionMean - into.predictionMean);

  into.weight += from.weight;
  into.count += from.count;
  into.labelMean += labelGap * share;
  into.predictionMean += predictionGap * share;
  into.labelSquares += from.labelSquares + labelGap * labelGap * pairWeight;
  into.predictionSquares += from.predictionSquares + predictionGap * predictionGap * pairWeight;
  into.products += from.products + labelGap * predictionGap * pairWeight;
  into.squaredErrors += from.squaredErrors;
}

ReductionPtr moments(const Rules& rules) { return std::make_unique<ColumnMoments>(rules); }

}  // namespace streamscore
