// Precision, recall and the F-scores of rows: by column, or as a mean over the rows.
#include "reduce/catalog.h"
#include "reduce/row_blocks.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

size_t paddedCells(const Batch& batch) { return batch.groups() * 3 * (batch.columns + kPadding); }

template <class T>
class ClassSummer : public Worker {
 public:
  ClassSummer(const Batch& batch, Shard& shard, Validator& validator, const ClassOptions& options,
              double* sums)
      : kernels_(shard.kernels),
        validator_(validator),
        options_(options),
        columns_(batch.columns),
        blocks_(batch, shard, validator.ranges(), false, {}),
        weights_(shard.weights(batch)),
        elementWeights_(shard.sideInput<double>(batch)),
        groups_(shard.groups(batch, batch.rows())),
        padded_(options.labelShare ? 0 : paddedCells(batch)),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, rowsPerBlock(columns_),
                        [&](size_t begin, size_t rows) { return addBlock(begin, rows); });
  }

  void finish() override {
    const size_t run = columns_ + kPadding;
    for (size_t group = 0; group < padded_.size(); group += 3 * run) {
      for (size_t i = 0; i < 3 * columns_; i++) *sums_++ = padded_[group + i % 3 * run + i / 3];
    }
  }

 private:
  bool addBlock(size_t begin, size_t rows) {
    RowBlock<T> block = blocks_.read(begin, rows);
    ClassBlock own{options_.rule, weights_.read(begin, rows),
                   elementWeights_.read(begin * columns_, rows * columns_),
                   groups_.read(begin, rows), options_.labelShare ? sums_ : padded_.data()};
    if (!blocks_.passed() || !weightsAreValid(kernels_, own.weights, rows) ||
        !weightsAreValid(kernels_, own.elementWeights, rows * columns_)) {
      for (size_t i = 0; i < rows; i++) kept_.values[i] = own.weights ? own.weights[i] : 1;
      own.weights = kept_.values;
      if (own.elementWeights) block = withoutMasked(block, own.elementWeights);
      const auto isValid = [&](size_t i) {
        const double* weights = own.elementWeights ? own.elementWeights + i * columns_ : nullptr;
        return blocks_.isValid(block, i) && weightsAreValid(kernels_, weights, columns_);
      };
      if (!validator_.filter(begin, rows, own.weights, isValid,
                             [&](size_t i) { kept_.values[i] = 0; }))
        return false;
    }
    const TypedKernels<T>& typed = kernelsFor<T>(kernels_);
    options_.labelShare ? typed.addSampleScores(block, own, *options_.labelShare)
                        : typed.addClassSums(block, own);
    return true;
  }

  // A copy in which an element of weight 0 is valid. A valid score stays, as it still competes.
  RowBlock<T> withoutMasked(RowBlock<T> block, const double* weights) {
    const size_t count = block.rows * columns_;
    labels_.assign(block.labels, block.labels + count);
    scores_.assign(block.predictions, block.predictions + count);
    const Range range = validator_.ranges().predictions;
    for (size_t i = 0; i < count; i++) {
      if (weights[i] != 0) continue;
      labels_[i] = 0;
      if (!contains(range, scores_[i])) scores_[i] = static_cast<T>(range.low);
    }
    block.labels = labels_.data();
    block.predictions = scores_.data();
    return block;
  }

  const Kernels& kernels_;
  Validator& validator_;
  const ClassOptions& options_;
  const size_t columns_;
  RowBlocks<T> blocks_;
  Reader<double>&weights_, &elementWeights_;
  GroupReader& groups_;
  RecycledVector<double> padded_;
  double* sums_;
  std::vector<T> labels_, scores_;
  BlockBuffer<double> kept_;
};

class ClassSums : public Reduction {
 public:
  ClassSums(const Rules& own, const ClassOptions& options) : Reduction(own), options_(options) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    requireRows(batch, false);
    require(!batch.sideInput.given() || batch.sideInput.size == batch.predictions.size,
            "the weights do not match the data in size");
    Workload workload{batch.rows(), batch.columns};
    workload.partialBytes = paddedCells(batch) * sizeof(double);
    return sumTask(batch, workload, CellKind::kPlain, options_.labelShare ? 3 : 3 * batch.columns,
                   [this, &batch](Shard& shard, Validator& validator, double* sums) {
                     return typedWorker<ClassSummer>(batch.exactInFloat32(), batch, shard,
                                                     validator, options_, sums);
                   });
  }

 private:
  const ClassOptions options_;
};

}  // namespace

ReductionPtr classSums(const Rules& rules, const ClassOptions& options) {
  return std::make_unique<ClassSums>(rules, options);
}

}  // namespace streamscore
