// Counts labels in the buckets between thresholds.
#include <utility>

#include "reduce/bucketer.h"
#include "reduce/count_task.h"
#include "reduce/top_k.h"

namespace streamscore {
namespace {

class BucketKeys : public ScoreKeyMaker<float> {
 public:
  BucketKeys(const Batch& batch, Shard& shard, const Bucketer& bucketer)
      : ScoreKeyMaker(batch, shard), bucketer_(bucketer) {}

  bool countDirectly(size_t begin, size_t count, const Ranges& ranges, uint32_t* counts) override {
    const Cuts* cuts = bucketer_.fewCuts();
    return cuts && kernels_.keys->countFewCuts(read(begin, count), ranges, *cuts, counts);
  }

  bool makeKeys(size_t begin, size_t count, const Ranges& ranges, Keys keys) override {
    return bucketer_.keys(kernels_, read(begin, count), ranges, keys);
  }

 private:
  const Bucketer& bucketer_;
};

class TopKKeys : public ScoreKeyMaker<float> {
 public:
  TopKKeys(const Batch& batch, Shard& shard, const Bucketer& bucketer,
           const HistogramOptions& options)
      : ScoreKeyMaker(batch, shard),
        bucketer_(bucketer),
        options_(options),
        columns_(batch.columns),
        rows_(batch.predictions, shard.kernels),
        top_(shard.kernels, options.topK) {}

  bool countDirectly(size_t begin, size_t count, const Ranges& ranges, uint32_t* counts) override {
    const Cuts* few = bucketer_.fewCuts();
    if (!few || options_.topKColumn) return false;
    // A cut below the floor is passed by every score that is kept, but not by -infinity.
    float values[kFewCuts];
    std::replace_copy_if(
        few->values, few->values + few->count, values, [&](float cut) { return cut < few->floor; },
        -HUGE_VALF);
    const Cuts cuts{values, few->count, -HUGE_VALF, few->ceiling, {}};
    const Block<float> kept{read(begin, count).labels, keepTop(begin), count};
    return kernels_.floats.inRange(block_.predictions, count, ranges.predictions) &&
           kernels_.keys->countFewCuts(kept, {ranges.labels, {-kInfinity, kInfinity}}, cuts,
                                       counts);
  }

  bool makeKeys(size_t begin, size_t count, const Ranges& ranges, Keys out) override {
    const bool passed = bucketer_.keys(kernels_, read(begin, count), ranges, out);
    const float* kept = keepTop(begin);
    int32_t* keys = out.values;
    // A score outside the top k moves to bucket 0, below every threshold.
    for (size_t i = 0; i < count; i++) keys[i] &= kept[i] == -HUGE_VALF ? 1 : -1;
    if (options_.topKColumn) keepOneColumn(begin, count, keys);
    return passed;
  }

 private:
  // As the kernel of that name, for the block that has been read. Shards start at the start of a
  // row and take their blocks in order, so a long row may be carried from one block to the next.
  const float* keepTop(size_t begin) {
    float* const kept = kept_.values;
    const size_t count = block_.count;
    if (std::exchange(keptBegin_, begin) == begin) return kept;
    if (columns_ <= kShortRow) {
      kernels_.keepTop(block_.predictions, count / columns_, columns_, options_.topK, kept);
      return kept;
    }
    for (size_t done = 0, column = begin % columns_; done < count; column = 0) {
      if (column == 0) {
        row_ = rows_.read(begin + done, columns_);
        top_.start(row_, columns_);
      }
      for (const size_t end = std::min(columns_, column + count - done); column < end; column++) {
        const float score = row_[column];
        kept[done++] = top_.takes(score) ? std::max(score, -FLT_MAX) : -HUGE_VALF;
      }
    }
    return kept;
  }

  void keepOneColumn(size_t begin, size_t count, int32_t* keys) const {
    for (size_t i = 0, column = begin % columns_; i < count; i++) {
      if (column != *options_.topKColumn) keys[i] = static_cast<int32_t>(bucketer_.cells());
      if (++column == columns_) column = 0;
    }
  }

  const Bucketer& bucketer_;
  const HistogramOptions& options_;
  const size_t columns_;
  Reader<float> rows_;
  const float* row_ = nullptr;
  TopKFinder<float> top_;
  BlockBuffer<float> kept_;
  size_t keptBegin_ = SIZE_MAX;
};

class Histogram : public Reduction {
 public:
  Histogram(const Rules& own, const HistogramOptions& options)
      : Reduction(own), options_(options), bucketer_(options.thresholds) {
    require(options.topK || !options.topKColumn, "topKColumn needs topK");
  }

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    CountPlan plan{{batch.predictions.size}, bucketer_.cells(), Density::kDense};
    if (!options_.topK) {
      return countTask(batch, options_.columns, plan, [this, &batch](Shard& shard) {
        return std::make_unique<BucketKeys>(batch, shard, bucketer_);
      });
    }
    require(options_.topK <= batch.columns, "topK exceeds the columns");
    require(options_.topKColumn.value_or(0) < batch.columns, "topKColumn is not a column");
    plan.workload.unitsTogether = batch.columns;
    if (batch.columns <= kShortRow) plan.blockSize -= kBlock % batch.columns;
    return countTask(batch, options_.columns, plan, [this, &batch](Shard& shard) {
      return std::make_unique<TopKKeys>(batch, shard, bucketer_, options_);
    });
  }

 private:
  const HistogramOptions options_;
  const Bucketer bucketer_;
};

}  // namespace

ReductionPtr histogram(const Rules& rules, const HistogramOptions& options) {
  return std::make_unique<Histogram>(rules, options);
}

}  // namespace streamscore
