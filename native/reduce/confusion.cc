// Counts pairs of a true and a predicted class.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/count_task.h"

namespace streamscore {
namespace {

// Gives one class id a unit, from ids or from rows of scores. A row with a NaN gives NaN.
class IdReader {
 public:
  IdReader(Reader<float>& floats, Reader<double>& doubles, const Kernels& kernels, size_t rowLength)
      : kernels_(kernels),
        single_(floats.view().exactInFloat32()),
        rowLength_(rowLength),
        floats_(floats),
        doubles_(doubles) {}

  const double* read(size_t begin, size_t count) {
    if (rowLength_ == 0) return doubles_.read(begin, count);
    return single_ ? rank(floats_, begin, count) : rank(doubles_, begin, count);
  }

 private:
  template <class T>
  const double* rank(Reader<T>& reader, size_t first, size_t total) {
    constexpr Range kAnyNumber{-kInfinity, kInfinity};
    const TypedKernels<T>& typed = kernelsFor<T>(kernels_);
    forEachBlock(0, total, rowsPerBlock(rowLength_), [&](size_t begin, size_t count) {
      const T* rows = reader.read((first + begin) * rowLength_, count * rowLength_);
      const bool passed = typed.inRange(rows, count * rowLength_, kAnyNumber);
      typed.argmax(rows, count, rowLength_, ids_.values + begin);
      for (size_t i = 0; !passed && i < count; i++) {
        if (!typed.inRange(rows + i * rowLength_, rowLength_, kAnyNumber))
          ids_.values[begin + i] = NAN;
      }
      return true;
    });
    return ids_.values;
  }

  const Kernels& kernels_;
  const bool single_;
  const size_t rowLength_;
  Reader<float>& floats_;
  Reader<double>& doubles_;
  BlockBuffer<double> ids_;
};

class PairKeys : public KeyMaker {
 public:
  PairKeys(const Batch& batch, Shard& shard, const ConfusionOptions& options)
      : kernels_(shard.kernels),
        options_(options),
        labelIds_(shard.labels<float>(batch), shard.labels<double>(batch), kernels_,
                  options.labelRows ? options.classes : 0),
        predictionIds_(shard.predictions<float>(batch), shard.predictions<double>(batch), kernels_,
                       options.predictionRows ? options.classes : 0) {}

  bool makeKeys(size_t begin, size_t count, const Ranges&, Keys keys) override {
    block_ = {labelIds_.read(begin, count), predictionIds_.read(begin, count), count};
    if (options_.threshold) block_.predictions = applyThreshold(block_.predictions, count);
    if (options_.ignoredLabel) block_ = replaceIgnored(block_);

    const int32_t classes = static_cast<int32_t>(options_.classes);
    const bool passed = kernels_.keys->pairKeys(block_, classes, keys);
    for (size_t i = 0; options_.ignoredLabel && i < count; i++) {
      keys.values[i] = ignored_.values[i] ? classes * classes : keys.values[i];
    }
    return passed;
  }

  bool isValid(size_t i, Validator&) const override {
    return isId(block_.labels[i]) && isId(block_.predictions[i]);
  }

 private:
  bool isId(double id) const {
    return id >= 0 && id < static_cast<double>(options_.classes) && id == static_cast<int32_t>(id);
  }

  const double* applyThreshold(const double* scores, size_t count) {
    const float threshold = static_cast<float>(*options_.threshold);
    for (size_t i = 0; i < count; i++) {
      const float score = static_cast<float>(scores[i]);
      predicted_.values[i] = score >= threshold ? 1.0f : score < threshold ? 0.0f : NAN;
    }
    return predicted_.values;
  }

  // An ignored unit masks its prediction too, so both become a class that is sure to be valid.
  Block<double> replaceIgnored(const Block<double>& ids) {
    const double ignoredLabel = *options_.ignoredLabel;
    for (size_t i = 0; i < ids.count; i++) {
      const double label = ids.labels[i], prediction = ids.predictions[i];
      const bool ignored = ignored_.values[i] = label == ignoredLabel;
      actual_.values[i] = ignored ? 0 : label;
      predicted_.values[i] = ignored ? 0 : prediction;
    }
    return {actual_.values, predicted_.values, ids.count};
  }

  const Kernels& kernels_;
  const ConfusionOptions& options_;
  Block<double> block_{};
  IdReader labelIds_, predictionIds_;
  BlockBuffer<double> actual_, predicted_;
  BlockBuffer<bool> ignored_;
};

class Confusion : public Reduction {
 public:
  Confusion(const Rules& own, const ConfusionOptions& options) : Reduction(own), options_(options) {
    require(options.classes >= 1 && options.classes <= 1 << 15, "bad number of classes");
  }

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const size_t classes = options_.classes;
    const size_t labelWidth = options_.labelRows ? classes : 1;
    const size_t predictionWidth = options_.predictionRows ? classes : 1;
    const size_t units = batch.labels.size / labelWidth;
    require(batch.predictions.size / predictionWidth == units,
            "labels and predictions differ in size");
    batch.requireWeights(units);
    const CountPlan plan{
        {units, std::max(labelWidth, predictionWidth)}, classes * classes, Density::kSparse};
    return countTask(batch, pooled_, plan, [this, &batch](Shard& shard) {
      return std::make_unique<PairKeys>(batch, shard, options_);
    });
  }

 private:
  const ConfusionOptions options_;
  const ColumnOptions pooled_{};
};

}  // namespace

ReductionPtr confusion(const Rules& rules, const ConfusionOptions& options) {
  return std::make_unique<Confusion>(rules, options);
}

}  // namespace streamscore
