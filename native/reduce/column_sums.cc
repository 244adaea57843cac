// Sums that are kept apart for each column or element.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/row_blocks.h"

namespace streamscore {
namespace {

class ClassSums : public Reduction {
 public:
  ClassSums(const Rules& rules, std::optional<double> threshold)
      : Reduction(rules), threshold_(threshold ? static_cast<float>(*threshold) : NAN) {}

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    requireRows(batch, false);
    const Kernels& kernels = runtime.kernels;
    const size_t columns = batch.columns, run = columns + kPadding;
    const Shards shards(batch.rows(), columns, 6 * run * sizeof(double), 1);

    return withPrecision(
        batch.labels.exactInFloat32() && batch.predictions.exactInFloat32(), [&](auto zero) {
          using T = decltype(zero);
          return reduceSums(
              shards, 3 * columns, rules_, runtime.pool, output,
              [&](size_t first, size_t end, Screen& screen, double* sums) {
                RowBlocks<T> blocks(batch, kernels, rules_.ranges, false, threshold_);
                Reader<double> weightReader(batch.weights, kernels);
                BlockBuffer<double> kept;
                std::vector<double> padded(3 * run);
                forEachBlock(first, end, rowsPerBlock(columns), [&](size_t begin, size_t rows) {
                  const RowBlock<T>& block = blocks.read(begin, rows);
                  const double* weights = weightReader.read(begin, rows);
                  if (!blocks.passed() || !weightsAreValid(kernels, weights, rows)) {
                    for (size_t i = 0; i < rows; i++) kept.values[i] = weights ? weights[i] : 1;
                    weights = kept.values;
                    if (!screen.sift(
                            begin, rows, weights, [&](size_t i) { return blocks.isValid(i); },
                            [&](size_t i) { kept.values[i] = 0; }))
                      return false;
                  }
                  kernelsFor<T>(kernels).addClassSums(block, weights, padded.data());
                  return true;
                });
                for (size_t i = 0; i < 3 * columns; i++) sums[i] = padded[i % 3 * run + i / 3];
              });
        });
  }

 private:
  const double threshold_;
};

// Its state is as large as its batch, so there is nothing for threads to reduce.
class TensorSums : public Reduction {
 public:
  using Reduction::Reduction;

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    const size_t size = batch.predictions.size;
    const Shards whole(size, 0);
    return reduceSums(whole, 2 * size, rules_, runtime.pool, output,
                      [&](size_t first, size_t end, Screen& screen, double* sums) {
                        Reader<double> valueReader(batch.predictions, runtime.kernels),
                            weightReader(batch.weights, runtime.kernels);
                        forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
                          const double* values = valueReader.read(begin, count);
                          const double* weights = weightReader.read(begin, count);
                          double* cells = sums + 2 * begin;
                          for (size_t i = 0; i < count; i++) {
                            cells[2 * i + 1] = weights ? weights[i] : 1;
                            cells[2 * i] = values[i] * cells[2 * i + 1];
                          }
                          return screen.sift(
                              begin, Block<double>{values, values, count}, weights,
                              [&](size_t i) { cells[2 * i] = cells[2 * i + 1] = 0; });
                        });
                      });
  }
};

}  // namespace

ReductionPtr classSums(const Rules& rules, std::optional<double> threshold) {
  return std::make_unique<ClassSums>(rules, threshold);
}

ReductionPtr tensorSums(const Rules& rules) { return std::make_unique<TensorSums>(rules); }

}  // namespace streamscore
