// The quantities that are summed row by row, each a function of a row of predictions `p` and
// either a row of labels `y` or a class id. To add one, write it here and name it in table.cc and
// binding.d.ts. A term that is not finite marks its row as invalid.
#pragma once

#include <cmath>

#include "kernels/element_terms.h"
#include "kernels/row.h"

namespace streamscore::ISA {

struct DenseTerm : TermParameters {
  static constexpr bool kReadsIds = false;
};

// The id is a column of the row. Any other id gives the term 0.
struct SparseTerm : TermParameters {
  static constexpr bool kReadsIds = true;
  static constexpr bool kIdIsColumn = true;
};

inline double logOf(double x) { return maxOf(log(Doubles(x))); }

// 1 or 0 without a branch, which would be mispredicted as often as the model is wrong.
inline double oneIf(bool condition) {
  static constexpr double kValues[] = {0, 1};
  return kValues[condition];
}

struct SparseMatch : SparseTerm {
  template <class T>
  double operator()(size_t id, Row<T> p) const {
    return oneIf(p.rankOf(id) == 0);
  }
};

// The parameter is k.
struct SparseTopKMatch : SparseTerm {
  template <class T>
  double operator()(size_t id, Row<T> p) const {
    return oneIf(static_cast<int32_t>(p.countAbove(id)) < parameter);
  }
};

// The predictions are ids, best first.
struct SortedIdsMatch : SparseTerm {
  static constexpr bool kIdIsColumn = false;
  template <class T>
  double operator()(double id, Row<T> p) const {
    const size_t k = parameter >= 0 && parameter < static_cast<double>(p.size)
                         ? static_cast<size_t>(parameter)
                         : p.size;
    return countOver<Doubles>(k, [&](auto step) { return p.wide(step) == id; }) > 0;
  }
};

// A sparse term applied to the largest label of each row.
template <class Sparse>
struct OneHot : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    return Sparse{{*this}}(y.argmax(), p);
  }
};

// ln of the sum of e^(x - largest).
template <class T>
double logSumOfShifted(Row<T> x, double largest) {
  return logOf(sumOver(x.size, [&](auto step) { return exp(step.load(x.values) - largest); }));
}

struct SparseCrossentropy : SparseTerm {
  template <class T>
  double operator()(size_t id, Row<T> p) const {
    const auto clip = [&](Doubles value) { return clamp(value, least, 1 - leastGap); };
    const double total = sumOver(p.size, [&](auto step) { return clip(p.wide(step)); });
    return maxOf(log(Doubles(total) / clip(p.values[id])));
  }
};

struct SparseCrossentropyOfLogits : SparseTerm {
  template <class T>
  double operator()(size_t id, Row<T> x) const {
    const double largest = x.largest();
    return logSumOfShifted(x, largest) + (largest - x.values[id]);
  }
};

// The parameter is the label smoothing.
struct SmoothedRowTerm : DenseTerm {
  template <class T, class Loss>
  double expectation(Row<T> y, Loss loss) const {
    const double share = parameter / static_cast<double>(y.size);
    return sumOver(
        y.size, [&](auto step) { return mulAdd(y.wide(step), 1 - parameter, share) * loss(step); });
  }
};

struct CategoricalCrossentropy : SmoothedRowTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    const auto probability = [&](auto step) { return clamp(p.wide(step), 0.0, 1.0); };
    const double total = sumOver(p.size, probability);
    if (total == 0) return kInfinity;
    return -expectation(
        y, [&](auto step) { return log(clamp(probability(step) / total, least, 1 - leastGap)); });
  }
};

// `CategoricalCrossentropy` for a class id. Unlike the sparse one, it clips after it scales.
struct NormalizedCrossentropy : SparseTerm {
  template <class T>
  double operator()(size_t id, Row<T> p) const {
    const double total = sumOver(p.size, [&](auto step) { return clamp(p.wide(step), 0.0, 1.0); });
    if (total == 0) return kInfinity;
    return -maxOf(log(clamp(clamp(Doubles(p.values[id]), 0.0, 1.0) / total, least, 1 - leastGap)));
  }
};

// The parameter is the threshold. Any label but 0 is positive.
struct AllMatch : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    return oneIf(countOver<Floats>(p.size, [&](auto step) {
                   return indicator<Floats>(narrow(step.load(y.values)) != 0.0) !=
                          indicator<Floats>(Floats(parameter) < narrow(step.load(p.values)));
                 }) == 0);
  }
};

// Summed over the classes, and halved for two, as in scikit-learn.
template <class Element>
struct RowBrier : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    const double sum =
        sumOver(p.size, [&](auto step) { return Element()(y.wide(step), p.wide(step)); });
    return p.size == 2 ? sum / 2 : sum;
  }
};

struct CategoricalCrossentropyOfLogits : SmoothedRowTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> x) const {
    const double largest = x.largest();
    const double normalizer = logSumOfShifted(x, largest);
    return expectation(y,
                       [&](auto step) { return (Doubles(largest) - x.wide(step)) + normalizer; });
  }
};

struct KlDivergence : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    return sumOver(p.size, [&](auto step) {
      const Doubles truth = clamp(y.wide(step), kEpsilon, 1.0);
      return truth * log(truth / clamp(p.wide(step), kEpsilon, 1.0));
    });
  }
};

struct Dot : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    return sumOver(p.size, [&](auto step) { return y.wide(step) * p.wide(step); });
  }
};

struct CategoricalHinge : Dot {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    Doubles wrong = -kInfinity;
    sweep(p.size, [&](auto step) {
      wrong = max(step.live((Doubles(1.0) - y.wide(step)) * p.wide(step), -kInfinity), wrong);
    });
    const double loss = 1 + maxOf(wrong) - Dot::operator()(y, p);
    return loss < 0 ? 0 : loss;
  }
};

struct Cosine : Dot {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    const auto length = [&](Row<T> row) {
      const double root = std::sqrt(Dot::operator()(row, row));
      return root < kEpsilon ? kEpsilon : root;
    };
    const double lengths = length(y) * length(p);
    return lengths == kInfinity ? kInfinity : Dot::operator()(y, p) / lengths;
  }
};

// Population moments of two rows.
struct RowMoments {
  double meanGap, labelVariance, predictionVariance, covariance;

  template <class T>
  RowMoments(Row<T> y, Row<T> p) {
    const auto meanOf = [&](auto term) {
      return sumOver(p.size, term) / static_cast<double>(p.size);
    };
    // Measuring from the first value makes the variance of a constant row exactly zero.
    const double y0 = y.values[0], p0 = p.values[0];
    const double yMean = meanOf([&](auto step) { return y.wide(step) - y0; });
    const double pMean = meanOf([&](auto step) { return p.wide(step) - p0; });
    const auto dy = [&](auto step) { return y.wide(step) - y0 - yMean; };
    const auto dp = [&](auto step) { return p.wide(step) - p0 - pMean; };
    meanGap = (y0 - p0) + (yMean - pMean);
    labelVariance = meanOf([&](auto step) { return square(dy(step)); });
    predictionVariance = meanOf([&](auto step) { return square(dp(step)); });
    covariance = meanOf([&](auto step) { return dy(step) * dp(step); });
  }
};

struct Pearson : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    const RowMoments m(y, p);
    return m.covariance / (std::sqrt(m.labelVariance) * std::sqrt(m.predictionVariance));
  }
};

struct Concordance : DenseTerm {
  template <class T>
  double operator()(Row<T> y, Row<T> p) const {
    const RowMoments m(y, p);
    return 2 * m.covariance /
           (m.labelVariance + m.predictionVariance + square(m.meanGap) + kEpsilon);
  }
};

template <class Term, class T>
void evaluateEach(const RowBlock<T>& block, size_t columns, double* terms) {
  Term term;
  static_cast<TermParameters&>(term) = block.parameters;
  for (size_t i = 0; i < block.rows; i++) {
    const Row<T> predictions{block.predictions + i * columns, columns};
    // The next block is checked before it is evaluated, with nothing to do while memory answers.
    prefetchAhead(predictions.values, kBlock / 2);
    if constexpr (!Term::kReadsIds) {
      const Row<T> labels{block.labels + i * columns, columns};
      prefetchAhead(labels.values, kBlock / 2);
      terms[i] = term(labels, predictions);
    } else if constexpr (Term::kIdIsColumn) {
      const double id = block.ids[i];
      const bool isColumn = id >= 0 && id < static_cast<int32_t>(columns);
      terms[i] = isColumn ? term(static_cast<uint32_t>(id), predictions) : 0;
    } else {
      terms[i] = term(block.ids[i], predictions);
    }
  }
}

template <class Term, class T>
KERNEL void evaluateRows(const RowBlock<T>& shared, double* terms) {
  const RowBlock<T> block = shared;
  const auto evaluate = [&](size_t columns) { evaluateEach<Term>(block, columns, terms); };
  if constexpr (Term::kReadsIds) {
    withRowLength(block.columns, evaluate);
  } else {
    evaluate(block.columns);
  }
}

template <class Term>
constexpr RowTerm rowTerm(const char* name) {
  return {name, Term::kReadsIds, evaluateRows<Term, float>, evaluateRows<Term, double>};
}

}  // namespace streamscore::ISA
