// Weighted sums of a term, element by element or row by row.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/row_blocks.h"

namespace streamscore {
namespace {

// Every instruction set lists the terms in the same order.
template <class Term>
size_t indexOf(const std::string& name, const Term* terms, size_t count) {
  const Term* found =
      std::find_if(terms, terms + count, [&](const Term& term) { return name == term.name; });
  require(found != terms + count, "unknown term");
  return found - terms;
}

size_t elementTermIndex(const std::string& name) {
  return indexOf(name, scalar::kKernels.elementTerms, scalar::kKernels.elementTermCount);
}

void operator+=(WeightedSum& sum, WeightedSum part) {
  sum.total += part.total;
  sum.weight += part.weight;
}

template <class Reduce>
Outcome reduceToSum(const Shards& shards, const Rules& rules, Pool& pool, Output& output,
                    Reduce reduce) {
  output.requireCells(2);
  WeightedSum sum{};
  const Outcome outcome =
      reduceShards(shards, rules, pool, reduce, [&](WeightedSum part) { sum += part; });
  output.add(0, sum.total);
  output.add(1, sum.weight);
  return outcome;
}

template <class T>
class ElementSummer {
 public:
  ElementSummer(const ElementTerm& term, Screen& screen)
      : kernel_(forType<T>(term.sumFloats, term.sumDoubles)), screen_(screen) {}

  bool add(size_t begin, const TermBlock<T>& block) {
    WeightedSum part;
    if (!kernel_(block, screen_.ranges(), &part) && !addCarefully(begin, block, &part))
      return false;
    sum += part;
    return true;
  }

  WeightedSum sum{};

 private:
  // Sums a copy of the block in which each dropped element is harmless and has weight 0.
  bool addCarefully(size_t begin, const TermBlock<T>& block, WeightedSum* part) {
    const size_t count = block.values.count;
    BlockBuffer<T> labels, predictions;
    BlockBuffer<double> weights;
    std::copy_n(block.values.labels, count, labels.values);
    std::copy_n(block.values.predictions, count, predictions.values);
    for (size_t i = 0; i < count; i++) weights.values[i] = block.weights ? block.weights[i] : 1;
    const TermBlock<T> copy{{labels.values, predictions.values, count},
                            block.normalizers,
                            weights.values,
                            block.parameter};
    const auto drop = [&](size_t i) {
      weights.values[i] = labels.values[i] = predictions.values[i] = 0;
    };

    const bool accepted = screen_.sift(begin, copy.values, weights.values, drop);
    if (!accepted || kernel_(copy, screen_.ranges(), part)) return accepted;

    // The inputs are valid, yet a term overflows.
    *part = {};
    const auto addOne = [&](size_t i) {
      const T* normalizer = block.normalizers ? block.normalizers + i : nullptr;
      const TermBlock<T> one{{labels.values + i, predictions.values + i, 1},
                             normalizer,
                             weights.values + i,
                             block.parameter};
      WeightedSum term;
      const bool finite = kernel_(one, screen_.ranges(), &term);
      if (finite) *part += term;
      return finite;
    };
    return screen_.sift(begin, count, weights.values, addOne, [](size_t) {});
  }

  bool (*kernel_)(const TermBlock<T>&, const Ranges&, WeightedSum*);
  Screen& screen_;
};

class ElementSum : public Reduction {
 public:
  ElementSum(const Rules& rules, const std::string& term, double parameter)
      : Reduction(rules), term_(elementTermIndex(term)), parameter_(parameter) {}

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    batch.requireElementwise();
    const Kernels& kernels = runtime.kernels;
    const ElementTerm& term = kernels.elementTerms[term_];
    require(batch.extras.size == (term.readsNormalizers ? batch.predictions.size : 0),
            "the normalizers do not match the data in size");
    const bool single = batch.labels.exactInFloat32() && batch.predictions.exactInFloat32() &&
                        batch.extras.exactInFloat32();

    return withPrecision(single, [&](auto zero) {
      using T = decltype(zero);
      return reduceToSum(
          Shards(batch.predictions.size, 1), rules_, runtime.pool, output,
          [&](size_t first, size_t end, Screen& screen) {
            Reader<T> labels(batch.labels, kernels), predictions(batch.predictions, kernels),
                normalizers(batch.extras, kernels);
            Reader<double> weights(batch.weights, kernels);
            ElementSummer<T> summer(term, screen);
            forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
              const Block<T> values{labels.read(begin, count), predictions.read(begin, count),
                                    count};
              const T* divisors = term.readsNormalizers ? normalizers.read(begin, count) : nullptr;
              return summer.add(begin, {values, divisors, weights.read(begin, count), parameter_});
            });
            return summer.sum;
          });
    });
  }

 private:
  const size_t term_;
  const double parameter_;
};

class RowSum : public Reduction {
 public:
  RowSum(const Rules& rules, const std::string& term, double parameter,
         std::optional<double> ignoredLabel)
      : Reduction(rules),
        term_(indexOf(term, scalar::kKernels.rowTerms, scalar::kKernels.rowTermCount)),
        parameter_(parameter),
        ignoredLabel_(ignoredLabel) {}

  Outcome run(const Batch& batch, const Runtime& runtime, Output& output) const override {
    const Kernels& kernels = runtime.kernels;
    const RowTerm& term = kernels.rowTerms[term_];
    requireRows(batch, term.readsIds);
    const bool single =
        batch.predictions.exactInFloat32() && (term.readsIds || batch.labels.exactInFloat32());
    const Rules finiteTerms{{{-DBL_MAX, DBL_MAX}, {-DBL_MAX, DBL_MAX}}, rules_.skipInvalid, false};

    return withPrecision(single, [&](auto zero) {
      using T = decltype(zero);
      return reduceToSum(
          Shards(batch.rows(), batch.columns, 0, 1), finiteTerms, runtime.pool, output,
          [&](size_t first, size_t end, Screen& screen) {
            RowBlocks<T> blocks(batch, kernels, rules_.ranges, term.readsIds, parameter_);
            Reader<double> weightReader(batch.weights, kernels);
            ElementSummer<double> summer(kernels.elementTerms[valueTerm_], screen);
            BlockBuffer<double> terms, unignored;
            // The terms of many blocks of rows are summed together, as values. An invalid row has
            // the value NaN, which leaves masking and skipping to that sum.
            forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
              const double* weights = weightReader.read(begin, count);
              forEachBlock(0, count, rowsPerBlock(batch.columns), [&](size_t at, size_t rows) {
                const RowBlock<T>& block = blocks.read(begin + at, rows);
                forType<T>(term.ofFloats, term.ofDoubles)(block, terms.values + at);
                for (size_t i = 0; !blocks.passed() && i < rows; i++) {
                  if (!blocks.isValid(i)) terms.values[at + i] = NAN;
                }
                for (size_t i = 0; ignoredLabel_ && block.ids && i < rows; i++) {
                  unignored.values[at + i] = block.ids[i] == *ignoredLabel_ ? 0
                                             : weights                      ? weights[at + i]
                                                                            : 1;
                }
                return true;
              });
              if (ignoredLabel_ && term.readsIds) weights = unignored.values;
              return summer.add(begin, {{terms.values, terms.values, count}, nullptr, weights, 0});
            });
            return summer.sum;
          });
    });
  }

 private:
  const size_t term_;
  const size_t valueTerm_ = elementTermIndex("value");
  const double parameter_;
  const std::optional<double> ignoredLabel_;
};

}  // namespace

ReductionPtr elementSum(const Rules& rules, const std::string& term, double parameter) {
  return std::make_unique<ElementSum>(rules, term, parameter);
}

ReductionPtr rowSum(const Rules& rules, const std::string& term, double parameter,
                    std::optional<double> ignoredLabel) {
  return std::make_unique<RowSum>(rules, term, parameter, ignoredLabel);
}

}  // namespace streamscore
