// Logarithm and exponential over the vector types, good to a few units in the last place.
#pragma once

#include <limits>

#include "simd/vector.h"

namespace streamscore::ISA {

constexpr double kLn2 = 0.6931471805599453;

template <class V>
struct Precision {
  static constexpr bool kSingle = std::is_same_v<V, Floats>;
  static constexpr double kBias = kSingle ? 127 : 1023;
  // Adding and then subtracting this pushes the fraction out of the mantissa.
  static constexpr double kRounder = kSingle ? 0x1.8p23 : 0x1.8p52;
  static constexpr int kLogTerms = kSingle ? 4 : 11;
  static constexpr int kExpTerms = kSingle ? 8 : 14;
  static constexpr double kLowestExp = kSingle ? -87 : -708;
};

// Horner's rule, unrolled at compile time, for the coefficients Series::at(kFirst .. kEnd - 1).
template <class Series, int kEnd, int kFirst = 0, class V>
V polynomial(V x) {
  constexpr double kCoefficient = Series::at(kFirst);
  if constexpr (kFirst + 1 == kEnd) {
    return kCoefficient;
  } else {
    return mulAdd(polynomial<Series, kEnd, kFirst + 1>(x), x, V(kCoefficient));
  }
}

struct TwiceAtanhSeries {
  static constexpr double at(int k) { return 2.0 / (2 * k + 1); }
};

struct ExpSeries {
  static constexpr double at(int k) { return k == 0 ? 1 : at(k - 1) / k; }
};

// x = mantissa * 2^exponent, with the mantissa between sqrt(1/2) and sqrt(2).
template <class V>
struct Split {
  V mantissa, exponent;
};

inline Split<Floats> split(Floats x) {
  constexpr int32_t kRootHalf = 0x3f3504f3;
  const Ints exponent = shiftRight(bitsOf(x) - kRootHalf, 23);
  return {fromBits(bitsOf(x) - shiftLeft(exponent, 23)), toFloats(exponent)};
}

inline Split<Doubles> split(Doubles x) {
  constexpr double kBias = Precision<Doubles>::kBias;
  const Doubles field = exponentField(x * 1.4142135623730951);
  return {x * fromExponentField(Doubles(2 * kBias) - field), field - kBias};
}

// For a positive, normal x below 2^1022: ln(m 2^e) = e ln 2 + 2 atanh((m - 1) / (m + 1)).
template <class V>
V log(V x) {
  const auto [m, e] = split(x);
  const V s = (m - 1.0) / (m + 1.0);
  return mulAdd(e, V(kLn2), s * polynomial<TwiceAtanhSeries, Precision<V>::kLogTerms>(s * s));
}

// ln(1 + x) for x in (-1, 1]. The second term restores what rounding 1 + x took from a small x.
template <class V>
V log1p(V x) {
  const V sum = x + 1.0;
  return log(sum) + (x - (sum - 1.0));
}

// For an x whose e^x is a normal number. With x = n ln 2 + r, e^x = 2^n e^r.
template <class V>
V normalExp(V x) {
  using P = Precision<V>;
  // ln 2 in two parts, the first so short that n times it is exact.
  constexpr double kHead = 355.0 / 512;
  constexpr double kTail = -2.1219444005469058e-4;
  const V n = (x * (1 / kLn2) + P::kRounder) - P::kRounder;
  const V r = mulAdd(n, V(-kTail), mulAdd(n, V(-kHead), x));
  return polynomial<ExpSeries, P::kExpTerms>(r) * fromExponentField(n + P::kBias);
}

// For x <= 0.
template <class V>
V exp(V x) {
  return normalExp(clamp(x, Precision<V>::kLowestExp, 0.0));
}

// For a base that `log` takes. Past the normal numbers it gives 0 or infinity.
inline Doubles power(Doubles base, double exponent) {
  constexpr double kReach = -Precision<Doubles>::kLowestExp;
  constexpr double kOverflow = std::numeric_limits<double>::infinity();
  const Doubles x = log(base) * exponent;
  return select(abs(x) <= kReach, normalExp(clamp(x, -kReach, kReach)),
                select(x < 0.0, Doubles(0.0), Doubles(kOverflow)));
}

// ln(1 + e^-|x|), the part of softplus that stays small.
template <class V>
V softplusTail(V x) {
  return log1p(exp(V(0.0) - abs(x)));
}

template <class V>
V sigmoid(V x) {
  const V small = exp(V(0.0) - abs(x));
  return select(x < 0.0, small, V(1.0)) / (small + 1.0);
}

}  // namespace streamscore::ISA
