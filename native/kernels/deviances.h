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

// e^x - 1 - x, given e^x - 1. Near 0 that difference cancels, and the series takes over.
inline Floats expRemainder(Floats x, Floats expMinusOne) {
  return select(abs(x) < 1.0, square(x) * polynomial<ExpSeries, 11, 2>(x), expMinusOne - x);
}

// The parameter is any other power. Half the deviance is y^a / (a b) - y p^b / b + p^a / a, with
// a = 2 - power and b = 1 - power. Both forms give exactly 0 where y equals p.
struct TweedieDeviance : NarrowTerm {
  Doubles operator()(Doubles y, Doubles p) const {
    const double a = 2 - parameter, b = 1 - parameter;
    const Doubles slope = power(p, b);
    const Doubles ofLabel = select(Doubles(0.0) < y, y * power(max(y, 1e-300), b), 0.0);
    const Doubles half = ((ofLabel - p * slope) * (1 / a) - (y - p) * slope) * (1 / b);
    // An overflow may have either sign.
    return deviance(half, a < 0 ? min(y, p) : p) + (half - half);
  }

  // In float32 those three terms would cancel to noise. With R(x) = e^x - 1 - x, they equal
  // u p^b (R(c x) - c R(x)) / (c (c - 1)), where x = ln(v / u) and (u, v, c) is either (p, y, a) or
  // (y, p, -b). That loses only a bit or two unless c is near 1, so the lesser c is used.
  Doubles operator()(Floats y, Floats p) const {
    constexpr double kLargestInput = 1e12, kLargestExponent = 16;
    const double a = 2 - parameter, b = 1 - parameter, c = a < -b ? a : -b;
    const auto isPositive = Floats(0.0) < y;
    const Floats label = select(isPositive, y, p);
    const Floats u = a < -b ? p : label, v = a < -b ? label : p;

    const Floats inverse = Floats(1.0) / u, ratio = v * inverse, excess = (v - u) * inverse;
    // As in log1p, the second term undoes the rounding of a ratio near 1.
    const Floats x = log(ratio) + select(ratio < 2.0, excess - (ratio - 1.0), 0.0);
    const Floats scaled = x * c, logSlope = log(p) * b;
    const auto expOf = [&](Floats z) {
      return normalExp(clamp(z, -kLargestExponent, kLargestExponent));
    };
    const Floats gap = expRemainder(scaled, expOf(scaled) - 1.0) - expRemainder(x, excess) * c;
    const Floats half =
        expOf(logSlope) * select(isPositive, u * gap * (1 / (a * b)), p * (1 / a) - y * (1 / b));

    const auto fits = (Floats(1 / kLargestInput) <= (a < 0 ? min(y, p) : p)) &
                      (max(abs(y), p) <= kLargestInput) &
                      (max(max(abs(x), abs(scaled)), abs(logSlope)) <= kLargestExponent);
    const Doubles quick = widen(abs(half + half));
    if (countOf(fits) == kLanes) return quick;
    // Lane by lane, so that no term depends on its neighbours.
    return select(widen(indicator<Floats>(fits)) != 0.0, quick, (*this)(widen(y), widen(p)));
  }
};

}  // namespace streamscore::ISA
