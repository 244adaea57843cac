// Counts labels in the buckets between thresholds.
#include "reduce/bucketer.h"
#include "reduce/tally.h"
#include "reduce/top_k.h"

namespace streamscore {
namespace {

class PlainClassifier : public Classifier<float> {
 public:
  PlainClassifier(const Batch& batch, const Kernels& kernels, const Bucketer& bucketer)
      : Classifier(batch, kernels), bucketer_(bucketer) {}

  bool makeKeys(size_t begin, size_t count, Screen& screen, Keys keys) {
    return bucketer_.keys(kernels_, read(begin, count), screen.ranges(), keys);
  }

  bool countDirectly(size_t begin, size_t count, Screen& screen, uint32_t* counts) {
    const Cuts* cuts = bucketer_.fewCuts();
    return cuts && kernels_.keys->countFewCuts(read(begin, count), screen.ranges(), *cuts, counts);
  }

 private:
  const Bucketer& bucketer_;
};

class GroupClassifier : public Classifier<float> {
 public:
  GroupClassifier(const Batch& batch, const Kernels& kernels, const Bucketer& bucketer,
                  size_t groups)
      : Classifier(batch, kernels),
        bucketer_(bucketer),
        lastGroup_(static_cast<int32_t>(groups - 1)),
        groups_(batch.extras, kernels) {}

  bool makeKeys(size_t begin, size_t count, Screen& screen, Keys slots) {
    const bool passed = bucketer_.keys(kernels_, read(begin, count), screen.ranges(), slots);
    kernels_.moveToGroups(groups_.read(begin, count), count, lastGroup_,
                          static_cast<int32_t>(bucketer_.cells()), slots.values);
    return passed;
  }

 private:
  const Bucketer& bucketer_;
  const int32_t lastGroup_;
  Reader<float> groups_;
};

// For the options under which an element's column matters.
class ColumnClassifier : public Classifier<float> {
 public:
  ColumnClassifier(const Batch& batch, const Kernels& kernels, const Bucketer& bucketer,
                   const HistogramOptions& options, size_t cells)
      : Classifier(batch, kernels),
        bucketer_(bucketer),
        options_(options),
        columns_(batch.columns),
        cells_(cells),
        rows_(batch.predictions, kernels),
        top_(kernels, options.topK) {
    if (!options.perColumn) return;
    // Long enough that a block finds its offsets in one run, whichever column it starts in.
    offsets_.resize(columns_ + std::min(kBlock, batch.predictions.size));
    for (size_t i = 0; i < offsets_.size(); i++) {
      offsets_[i] =
          i < columns_ ? static_cast<int32_t>(i * bucketer.cells()) : offsets_[i - columns_];
    }
  }

  const double* weights(size_t begin, size_t count) {
    const double* weights = Classifier::weights(begin, count);
    if (options_.columnWeights.empty()) return weights;
    for (size_t i = 0, column = begin % columns_; i < count; i++) {
      const double weight = weights ? weights[i] : 1;
      // An invalid weight stays as it is, for the screen to find.
      scaled_.values[i] =
          contains(kValidWeights, weight) ? weight * options_.columnWeights[column] : weight;
      if (++column == columns_) column = 0;
    }
    return scaled_.values;
  }

  bool makeKeys(size_t begin, size_t count, Screen& screen, Keys slots) {
    const bool passed = bucketer_.keys(kernels_, read(begin, count), screen.ranges(), slots);
    int32_t* __restrict keys = slots.values;
    if (options_.topK && columns_ <= kShortRow) {
      kernels_.demoteLosers(block_.predictions, count / columns_, columns_, options_.topK, keys);
    } else if (options_.topK) {
      demoteLosers(begin, count, keys);
    }
    if (options_.topKColumn) keepOneColumn(begin, count, keys);
    if (options_.perColumn) {
      const int32_t* offsets = offsets_.data() + begin % columns_;
      for (size_t i = 0; i < count; i++) keys[i] += offsets[i];
    }
    return passed;
  }

 private:
  // A score outside the top k moves to bucket 0, below every threshold. Shards start at the start
  // of a row and take their blocks in order, so a row may be carried from one block to the next.
  void demoteLosers(size_t begin, size_t count, int32_t* keys) {
    for (size_t done = 0, column = begin % columns_; done < count; column = 0) {
      if (column == 0) {
        row_ = rows_.read(begin + done, columns_);
        top_.start(row_, columns_);
      }
      for (const size_t end = std::min(columns_, column + count - done); column < end; column++) {
        keys[done++] &= -static_cast<int32_t>(top_.takes(row_[column])) | 1;
      }
    }
  }

  void keepOneColumn(size_t begin, size_t count, int32_t* keys) const {
    for (size_t i = 0, column = begin % columns_; i < count; i++) {
      if (column != *options_.topKColumn) keys[i] = static_cast<int32_t>(cells_);
      if (++column == columns_) column = 0;
    }
  }

  const Bucketer& bucketer_;
  const HistogramOptions& options_;
  const size_t columns_, cells_;
  Reader<float> rows_;
  const float* row_ = nullptr;
  TopKFinder<float> top_;
  std::vector<int32_t> offsets_;
  BlockBuffer<double> scaled_;
};

class Histogram : public Reduction {
 public:
  Histogram(const Rules& rules, const HistogramOptions& options)
      : Reduction(rules), options_(options), bucketer_(options.thresholds) {
    require(!(options.topK && options.perColumn), "topK and perColumn exclude each other");
    require(options.topK || !options.topKColumn, "topKColumn needs topK");
  }

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    const bool scaled = !options_.columnWeights.empty();
    const bool weighted = scaled || batch.weights.given();
    TallyShape shape{batch.predictions.size, bucketer_.cells()};
    if (options_.groups) {
      shape.cells *= options_.groups;
      require(!scaled && batch.extras.size == shape.units && shape.cells <= kMaxColumns,
              "bad groups");
      return tally(shape, weighted, rules_, runtime, output, [&] {
        return GroupClassifier(batch, runtime.kernels, bucketer_, options_.groups);
      });
    }
    if (!options_.topK && !options_.perColumn && !scaled) {
      return tally(shape, weighted, rules_, runtime, output,
                   [&] { return PlainClassifier(batch, runtime.kernels, bucketer_); });
    }

    require(!scaled || options_.columnWeights.size() == batch.columns, "need one weight a column");
    require(options_.topK <= batch.columns, "topK exceeds the columns");
    require(options_.topKColumn.value_or(0) < batch.columns, "topKColumn is not a column");
    if (options_.perColumn) shape.cells *= batch.columns;
    if (options_.topK) shape.alignment = batch.columns;
    if (options_.topK && batch.columns <= kShortRow)
      shape.blockSize -= shape.blockSize % batch.columns;
    return tally(shape, weighted, rules_, runtime, output, [&] {
      return ColumnClassifier(batch, runtime.kernels, bucketer_, options_, shape.cells);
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
