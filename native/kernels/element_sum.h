// The one loop behind every element-wise metric.
#pragma once

#include "kernels/guard.h"

namespace streamscore::ISA {

template <class Term, class T, bool kWeighted, bool kKeepsTerms>
bool sumBlock(const TermBlock<T>& shared, const Ranges& ranges, WeightedSum* out) {
  using V = Vector<T>;
  const TermBlock<T> block = shared;
  Term term;
  static_cast<TermParameters&>(term) = block.parameters;
  Doubles total = 0.0, weight = 0.0;
  Guard<double> weights(kValidWeights);
  Guard<T> normalizers(kFinite);

  const auto evaluate = [&](V y, V p) {
    if constexpr (Term::kWiden) {
      return term(widen(y), widen(p));
    } else {
      return term(y, p);
    }
  };
  const auto add = [&](auto step, V y, V p) {
    Doubles value = widen(step.live(evaluate(y, p)));
    if constexpr (Term::kNormalized) {
      const Doubles divisor = widen(normalizers.load(step, block.normalizers));
      value = select(divisor == 0.0, 0.0, value / divisor);
    }
    if constexpr (kWeighted) {
      const Doubles w = weights.load(step, block.weights);
      total = mulAdd(value, w, total);
      weight = weight + w;
      if constexpr (kKeepsTerms) (value * w).store(block.terms + step.at);
    } else {
      total = total + value;
      if constexpr (kKeepsTerms) value.store(block.terms + step.at);
    }
  };

  bool passed = true;
  if constexpr (Term::kIsIndicator && !kWeighted && !kKeepsTerms) {
    decltype(evaluate(V(0.0), V(0.0))) ones = 0.0;
    passed = sweepGuarded(block.values, ranges,
                          [&](auto step, V y, V p) { ones = ones + step.live(evaluate(y, p)); });
    total = widen(ones);
  } else if constexpr (Term::kPropagatesNonFinite) {
    sweep(block.values.count, [&](auto step) {
      prefetchAhead(block.values.labels, step.at);
      prefetchAhead(block.values.predictions, step.at);
      add(step, step.load(block.values.labels), step.load(block.values.predictions));
    });
  } else {
    passed = sweepGuarded(block.values, ranges, add);
  }
  out->total = sumOf(total);
  out->weight = kWeighted ? sumOf(weight) : static_cast<double>(block.values.count);
  return passed && weights.passed() && normalizers.passed() && out->total - out->total == 0;
}

template <class Term, class T>
KERNEL bool sumElements(const TermBlock<T>& block, const Ranges& ranges, WeightedSum* out) {
  if (block.terms) {
    return block.weights ? sumBlock<Term, T, true, true>(block, ranges, out)
                         : sumBlock<Term, T, false, true>(block, ranges, out);
  }
  return block.weights ? sumBlock<Term, T, true, false>(block, ranges, out)
                       : sumBlock<Term, T, false, false>(block, ranges, out);
}

template <class Term>
constexpr ElementTerm elementTerm(const char* name) {
  return {name, Term::kNormalized, sumElements<Term, float>, sumElements<Term, double>};
}

}  // namespace streamscore::ISA
