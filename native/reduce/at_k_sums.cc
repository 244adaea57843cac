// Compares each row's best k classes with its set of labels, as TensorFlow 1's at-k metrics do.

#include "reduce/catalog.h"
#include "reduce/row_bounds.h"
#include "reduce/sum_task.h"
#include "reduce/top_k.h"

namespace streamscore {
namespace {

enum Cell {
  kTruePositives,
  kFalsePositives,
  kFalseNegatives,
  kAveragePrecision,
  kWeight,
  kUnlabelled,
  kCells
};

void makeSet(std::vector<double>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

bool holds(const std::vector<double>& set, double id) {
  return std::binary_search(set.begin(), set.end(), id);
}

template <class T>
class RowRanker : public Worker {
 public:
  RowRanker(const Batch& batch, Shard& shard, Validator& validator, const AtKOptions& options,
            double* sums)
      : kernels_(shard.kernels),
        validator_(validator),
        options_(options),
        columns_(batch.columns),
        labelRows_(batch.labels, batch.labelOffsets, batch.rows()),
        labelReader_(shard.labels<double>(batch)),
        weights_(shard.weights(batch)),
        scoreReader_(shard.predictions<T>(batch)),
        groups_(shard.groups(batch, batch.rows())),
        top_(kernels_, options.k),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      const double* weights = weights_.read(begin, count);
      const int32_t* groups = groups_.read(begin, count);
      const auto addIfValid = [&](size_t i) {
        if (!read(begin + i, validator_.ranges().predictions)) return false;
        addRow(weights ? weights[i] : 1, sums_ + (groups ? size_t{kCells} * groups[i] : 0));
        return true;
      };
      return validator_.filter(begin, count, weights, addIfValid, [](size_t) {});
    });
  }

 private:
  // Returns whether the row is valid. Only checked copies are ever sorted.
  bool read(size_t row, Range scoreRange) {
    const auto [begin, size] = labelRows_[row];
    const double* labels = labelReader_.read(begin, size);
    labels_.assign(labels, labels + size);
    if (!kernels_.doubles.areWithin(labels_.data(), labels_.size(), kFinite, true)) return false;

    const T* scores = scoreReader_.read(row * columns_, columns_);
    if (options_.k == 0) {
      ranked_.assign(scores, scores + columns_);
      return kernels_.doubles.areWithin(ranked_.data(), columns_, kFinite, true);
    }
    if (!kernelsFor<T>(kernels_).inRange(scores, columns_, scoreRange)) return false;
    rank(scores);
    return true;
  }

  void addRow(double weight, double* sums) {
    const double limit = options_.k ? static_cast<double>(columns_) : kInfinity;
    const size_t relevant = std::count_if(labels_.begin(), labels_.end(),
                                          [&](double id) { return id >= 0 && id < limit; });
    makeSet(labels_);

    double hits = 0, precisions = 0;
    for (size_t rank = 0; rank < ranked_.size(); rank++) {
      if (holds(labels_, ranked_[rank])) precisions += ++hits / static_cast<double>(rank + 1);
    }
    const size_t possible = std::min(relevant, ranked_.size());
    if (possible > 0)
      sums[kAveragePrecision] += weight * precisions / static_cast<double>(possible);
    if (possible == 0) sums[kUnlabelled] += weight;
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
  Validator& validator_;
  const AtKOptions& options_;
  const size_t columns_;
  const RowBounds labelRows_;
  Reader<double>&labelReader_, &weights_;
  Reader<T>& scoreReader_;
  GroupReader& groups_;
  TopKFinder<T> top_;
  double* const sums_;
  std::vector<std::pair<T, size_t>> best_;
  std::vector<double> labels_, ranked_;
};

class AtKSums : public Reduction {
 public:
  AtKSums(const Rules& own, const AtKOptions& options) : Reduction(own), options_(options) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const size_t rows = batch.rows();
    require(options_.k <= batch.columns, "k exceeds the columns");
    batch.requireWeights(rows);
    return sumTask(batch, {rows, batch.columns + 64}, CellKind::kPlain, kCells,
                   [this, &batch](Shard& shard, Validator& validator, double* sums) {
                     return typedWorker<RowRanker>(batch.predictions.exactInFloat32(), batch, shard,
                                                   validator, options_, sums);
                   });
  }

 private:
  const AtKOptions options_;
};

}  // namespace

ReductionPtr atKSums(const Rules& rules, const AtKOptions& options) {
  return std::make_unique<AtKSums>(rules, options);
}

}  // namespace streamscore
