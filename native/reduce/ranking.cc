// Compares each row's best k classes with its set of labels, as TensorFlow 1's at-k metrics do.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/top_k.h"

namespace streamscore {
namespace {

enum Cell { kTruePositives, kFalsePositives, kFalseNegatives, kAveragePrecision, kWeight, kCells };

// Fills out the short rows of ragged labels.
constexpr double kAbsent = -kInfinity;
constexpr Range kIds{-DBL_MAX, DBL_MAX};

void makeSet(std::vector<double>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

bool holds(const std::vector<double>& set, double id) {
  return std::binary_search(set.begin(), set.end(), id);
}

template <class T>
class RowRanker {
 public:
  RowRanker(const Batch& batch, const Kernels& kernels, const RankingOptions& options)
      : kernels_(kernels),
        options_(options),
        columns_(batch.columns),
        width_(batch.labels.size / batch.rows()),
        labelReader_(batch.labels, kernels),
        scoreReader_(batch.predictions, kernels),
        top_(kernels, options.k) {}

  // Returns whether the row is valid. Only checked copies are ever sorted.
  bool read(size_t row, Range scoreRange) {
    const double* labels = labelReader_.read(row * width_, width_);
    labels_.assign(labels, labels + width_);
    labels_.erase(std::remove(labels_.begin(), labels_.end(), kAbsent), labels_.end());
    if (!kernels_.areWholeInRange(labels_.data(), labels_.size(), kIds)) return false;

    const T* scores = scoreReader_.read(row * columns_, columns_);
    if (options_.k == 0) {
      ranked_.assign(scores, scores + columns_);
      return kernels_.areWholeInRange(ranked_.data(), columns_, kIds);
    }
    if (!kernelsFor<T>(kernels_).inRange(scores, columns_, scoreRange)) return false;
    rank(scores);
    return true;
  }

  void add(double weight, double* sums) {
    const double limit = options_.k ? static_cast<double>(columns_) : kInfinity;
    const size_t relevant = std::count_if(labels_.begin(), labels_.end(),
                                          [&](double id) { return id >= 0 && id < limit; });
    makeSet(labels_);

    double hits = 0, precisions = 0;
    for (size_t rank = 0; rank < ranked_.size(); rank++) {
      if (holds(labels_, ranked_[rank])) precisions += ++hits / static_cast<double>(rank + 1);
    }
    // A row without labels gives 0 / 0, as in TensorFlow.
    const size_t possible = std::min(relevant, ranked_.size());
    sums[kAveragePrecision] += possible ? weight * precisions / static_cast<double>(possible) : NAN;
    sums[kWeight] += weight;

    makeSet(ranked_);
    const auto counts = [&](double id) { return !options_.classId || id == *options_.classId; };
    for (double id : ranked_) {
      if (counts(id)) sums[holds(labels_, id) ? kTruePositives : kFalsePositives] += weight;
    }
    for (double id : labels_) {
      if (counts(id) && !holds(ranked_, id)) sums[kFalseNegatives] += weight;
    }
  }

 private:
  void rank(const T* scores) {
    top_.start(scores, columns_);
    best_.clear();
    for (size_t column = 0; column < columns_; column++) {
      const T score = scores[column];
      if (top_.takes(score)) best_.emplace_back(-score, column);
    }
    std::sort(best_.begin(), best_.end());
    ranked_.clear();
    for (const auto& each : best_) ranked_.push_back(static_cast<double>(each.second));
  }

  const Kernels& kernels_;
  const RankingOptions& options_;
  const size_t columns_, width_;
  Reader<double> labelReader_;
  Reader<T> scoreReader_;
  TopKFinder<T> top_;
  std::vector<std::pair<T, size_t>> best_;
  std::vector<double> labels_, ranked_;
};

class Ranking : public Reduction {
 public:
  Ranking(const Rules& rules, const RankingOptions& options)
      : Reduction(rules), options_(options) {}

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    const size_t rows = batch.rows();
    if (rows == 0) return {};
    require(batch.labels.size % rows == 0, "labels and predictions differ in rows");
    require(batch.labels.size / rows <= kMaxColumns, "too many labels in a row");
    require(options_.k <= batch.columns, "k exceeds the columns");
    batch.requireWeights(rows);

    return withPrecision(batch.predictions.exactInFloat32(), [&](auto zero) {
      return reduceSums(Shards(rows, batch.columns + 64, 0, 1), kCells, rules_, runtime.pool,
                        output, [&](size_t first, size_t end, Screen& screen, double* sums) {
                          RowRanker<decltype(zero)> ranker(batch, runtime.kernels, options_);
                          Reader<double> weightReader(batch.weights, runtime.kernels);
                          forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
                            const double* weights = weightReader.read(begin, count);
                            const auto addRow = [&](size_t i) {
                              if (!ranker.read(begin + i, rules_.ranges.predictions)) return false;
                              ranker.add(weights ? weights[i] : 1, sums);
                              return true;
                            };
                            return screen.sift(begin, count, weights, addRow, [](size_t) {});
                          });
                        });
    });
  }

 private:
  const RankingOptions options_;
};

}  // namespace

ReductionPtr ranking(const Rules& rules, const RankingOptions& options) {
  return std::make_unique<Ranking>(rules, options);
}

}  // namespace streamscore
