// Weighted sums of a term, element by element or row by row.
#include <cmath>

#include "reduce/catalog.h"
#include "reduce/row_blocks.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

constexpr CellKind kKind = CellKind::kCompensated;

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

// Adds blocks of terms to the sums of their groups.
template <class T>
class BlockSummer {
 public:
  BlockSummer(const ElementTerm& term, Shard& shard, Validator& validator, GroupReader& groups,
              double* sums)
      : kernel_(forType<T>(term.sumFloats, term.sumDoubles)),
        kernels_(shard.kernels),
        validator_(validator),
        groupReader_(groups),
        sums_(sums) {}

  bool add(size_t begin, TermBlock<T> block) {
    groups_ = groupReader_.read(begin, block.values.count);
    block.terms = groups_ ? terms_.values : nullptr;
    return addIfPlain(block, 0) || addCarefully(begin, block);
  }

  // Neighbouring shards' sums may share a cache line, so the sum of one group waits until now.
  void finish() {
    sums_[0] += sum_.total;
    sums_[1] += sum_.weight;
  }

 private:
  bool addIfPlain(const TermBlock<T>& block, size_t at) {
    WeightedSum part;
    if (!kernel_(block, validator_.ranges(), &part)) return false;
    if (groups_) {
      kernels_.addToGroups(block.terms, block.weights, groups_ + at, block.values.count, sums_,
                           groupReader_.count());
    } else {
      sum_.total += part.total;
      sum_.weight += part.weight;
    }
    return true;
  }

  // Sums a copy of the block in which each dropped element is harmless and has weight 0.
  bool addCarefully(size_t begin, const TermBlock<T>& block) {
    const size_t count = block.values.count;
    BlockBuffer<T> labels, predictions;
    BlockBuffer<double> weights;
    std::copy_n(block.values.labels, count, labels.values);
    std::copy_n(block.values.predictions, count, predictions.values);
    for (size_t i = 0; i < count; i++) weights.values[i] = block.weights ? block.weights[i] : 1;
    const auto partOfCopy = [&](size_t at, size_t size) {
      return TermBlock<T>{{labels.values + at, predictions.values + at, size},
                          block.normalizers ? block.normalizers + at : nullptr,
                          weights.values + at,
                          block.parameters,
                          block.terms};
    };
    const auto drop = [&](size_t i) {
      weights.values[i] = 0;
      // Not 0 if there is a choice, since a deviance has no value there.
      labels.values[i] = static_cast<T>(std::min(1.0, validator_.ranges().labels.high));
      predictions.values[i] = static_cast<T>(std::min(1.0, validator_.ranges().predictions.high));
    };

    const TermBlock<T> copy = partOfCopy(0, count);
    if (!validator_.filter(begin, copy.values, weights.values, drop)) return false;
    if (addIfPlain(copy, 0)) return true;
    // The inputs are valid, yet a term overflows.
    return validator_.filter(
        begin, count, weights.values, [&](size_t i) { return addIfPlain(partOfCopy(i, 1), i); },
        [](size_t) {});
  }

  bool (*kernel_)(const TermBlock<T>&, const Ranges&, WeightedSum*);
  const Kernels& kernels_;
  Validator& validator_;
  GroupReader& groupReader_;
  const int32_t* groups_ = nullptr;
  double* const sums_;
  WeightedSum sum_{};
  BlockBuffer<double> terms_;
};

template <class T>
class ElementSummer : public Worker {
 public:
  ElementSummer(const Batch& batch, Shard& shard, Validator& validator, const ElementTerm& term,
                TermParameters parameters, double* sums)
      : labels_(shard.labels<T>(batch)),
        predictions_(shard.predictions<T>(batch)),
        normalizers_(term.readsNormalizers ? &shard.sideInput<T>(batch) : nullptr),
        weights_(shard.weights(batch)),
        parameters_(parameters),
        summer_(term, shard, validator, shard.groups(batch, batch.predictions.size), sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      const Block<T> values{labels_.read(begin, count), predictions_.read(begin, count), count};
      const T* divisors = normalizers_ ? normalizers_->read(begin, count) : nullptr;
      return summer_.add(begin,
                         {values, divisors, weights_.read(begin, count), parameters_, nullptr});
    });
  }

  void finish() override { summer_.finish(); }

 private:
  Reader<T>&labels_, &predictions_, *normalizers_;
  Reader<double>& weights_;
  const TermParameters parameters_;
  BlockSummer<T> summer_;
};

class ElementSum : public Reduction {
 public:
  ElementSum(const Rules& own, const std::string& term, TermParameters parameters)
      : Reduction(own), term_(elementTermIndex(term)), parameters_(parameters) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    const bool readsNormalizers = scalar::kKernels.elementTerms[term_].readsNormalizers;
    require(batch.sideInput.size == (readsNormalizers ? batch.predictions.size : 0),
            "the normalizers do not match the data in size");
    return sumTask(batch, {batch.predictions.size}, kKind, cellsOf(kKind),
                   [this, &batch](Shard& shard, Validator& validator, double* sums) {
                     const bool single = batch.exactInFloat32() && batch.sideInput.exactInFloat32();
                     return typedWorker<ElementSummer>(single, batch, shard, validator,
                                                       shard.kernels.elementTerms[term_],
                                                       parameters_, sums);
                   });
  }

 private:
  const size_t term_;
  const TermParameters parameters_;
};

struct RowOptions {
  size_t term, valueTerm;
  TermParameters parameters;
  Ranges ranges;
};

// The terms of many blocks of rows are summed together, as values. An invalid row has the value
// NaN, which leaves masking and skipping to that sum.
template <class T>
class RowSummer : public Worker {
 public:
  RowSummer(const Batch& batch, Shard& shard, Validator& validator, const RowOptions& options,
            double* sums)
      : term_(shard.kernels.rowTerms[options.term]),
        rowsAtOnce_(rowsPerBlock(batch.columns)),
        blocks_(batch, shard, options.ranges, term_.readsIds, options.parameters),
        weights_(shard.weights(batch)),
        summer_(shard.kernels.elementTerms[options.valueTerm], shard, validator,
                shard.groups(batch, batch.rows()), sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      const double* weights = weights_.read(begin, count);
      forEachBlock(0, count, rowsAtOnce_, [&](size_t at, size_t rows) {
        evaluate(begin, at, rows);
        return true;
      });
      return summer_.add(begin,
                         {{terms_.values, terms_.values, count}, nullptr, weights, {}, nullptr});
    });
  }

  void finish() override { summer_.finish(); }

 private:
  void evaluate(size_t begin, size_t at, size_t rows) {
    const RowBlock<T>& block = blocks_.read(begin + at, rows);
    forType<T>(term_.ofFloats, term_.ofDoubles)(block, terms_.values + at);
    for (size_t i = 0; !blocks_.passed() && i < rows; i++) {
      if (!blocks_.isValid(block, i)) terms_.values[at + i] = NAN;
    }
  }

  const RowTerm& term_;
  const size_t rowsAtOnce_;
  RowBlocks<T> blocks_;
  Reader<double>& weights_;
  BlockSummer<double> summer_;
  BlockBuffer<double> terms_;
};

class RowSum : public Reduction {
 public:
  // The validator sees the rows' terms, which need only be finite.
  RowSum(const Rules& own, const std::string& term, TermParameters parameters)
      : Reduction({{kFinite, kFinite}, own.skipInvalid, LabelWatch::kNone}),
        options_{indexOf(term, scalar::kKernels.rowTerms, scalar::kKernels.rowTermCount),
                 elementTermIndex("value"), parameters, own.ranges} {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const bool readsIds = scalar::kKernels.rowTerms[options_.term].readsIds;
    requireRows(batch, readsIds);
    const bool single =
        batch.predictions.exactInFloat32() && (readsIds || batch.labels.exactInFloat32());
    return sumTask(batch, {batch.rows(), batch.columns}, kKind, cellsOf(kKind),
                   [this, &batch, single](Shard& shard, Validator& validator, double* sums) {
                     return typedWorker<RowSummer>(single, batch, shard, validator, options_, sums);
                   });
  }

 private:
  const RowOptions options_;
};

}  // namespace

ReductionPtr elementSum(const Rules& rules, const std::string& term, TermParameters parameters) {
  return std::make_unique<ElementSum>(rules, term, parameters);
}

ReductionPtr rowSum(const Rules& rules, const std::string& term, TermParameters parameters) {
  return std::make_unique<RowSum>(rules, term, parameters);
}

}  // namespace streamscore
