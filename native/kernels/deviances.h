// Tweedie's deviances, as element terms. The power 0 is the squared error.
#pragma once

#include <cfloat>

#include "kernels/element_terms.h"

namespace streamscore::ISA {

// As in lib/metrics/regression/losses.ts. It keeps the ratio of two inputs within float64.
constexpr double kLeastPositive = 1e-150;

// A range must contain 0, so an input that has to be above 0 is refused by spoiling its term.
// Rounding can leave a deviance just below 0; a NaN stays.
inline Doubles deviance(Doubles half, Doubles leastInput) {
  return select(leastInput < kLeastPositive, kInfinity, max(Doubles(0.0), half) * 2.0);
}

struct PoissonDeviance : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    return deviance(y * log(max(y / p, DBL_MIN)) + (p - y), p);
  }
};

struct GammaDeviance : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    const Doubles ratio = y / p;
    return deviance((ratio - 1.0) - log(ratio), min(y, p));
  }
};

// The parameter is any other power. The terms are arranged to give exactly 0 where y equals p.
struct TweedieDeviance : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    const double lower = 1 - parameter, upper = 2 - parameter;
    const Doubles slope = power(p, lower);
    const Doubles ofLabel = select(Doubles(0.0) < y, y * power(max(y, DBL_MIN), lower), 0.0);
    const Doubles half = ((ofLabel - p * slope) * (1 / upper) - (y - p) * slope) * (1 / lower);
    // An overflow may have either sign.
    return deviance(half, upper < 0 ? min(y, p) : p) + (half - half);
  }
};

}  // namespace streamscore::ISA
