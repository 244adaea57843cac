// The quantities that are summed element by element, each a function of a label `y` and a
// prediction `p`. To add one, write it here and name it in table.cc and binding.d.ts.
#pragma once

#include "kernels/kernels.h"
#include "simd/functions.h"

namespace streamscore::ISA {

// Keras's epsilon.
constexpr double kEpsilon = 1e-7;

struct Term : TermParameters {
  // Whether float32 inputs are widened first. If not, they reach the term as `Floats`.
  static constexpr bool kWiden = true;
  // Whether any input that is not finite gives a term that is not finite, which saves checking.
  static constexpr bool kPropagatesNonFinite = false;
  // Whether the term is divided by a third input, giving 0 where that is 0.
  static constexpr bool kNormalized = false;
  // Whether the term is 0 or 1, so that float32 sums a block of them exactly.
  static constexpr bool kIsIndicator = false;
};

struct PlainTerm : Term {
  static constexpr bool kPropagatesNonFinite = true;
};

struct NarrowTerm : Term {
  static constexpr bool kWiden = false;
};

struct IndicatorTerm : NarrowTerm {
  static constexpr bool kIsIndicator = true;
};

struct Value : PlainTerm {
  Doubles operator()(Doubles, Doubles p) const { return p; }
};

struct Error : PlainTerm {
  Doubles operator()(Doubles y, Doubles p) const { return p - y; }
};

struct SquaredError : PlainTerm {
  Doubles operator()(Doubles y, Doubles p) const { return square(y - p); }
};

struct AbsoluteError : PlainTerm {
  Doubles operator()(Doubles y, Doubles p) const { return abs(y - p); }
};

struct RelativeError : Term {
  static constexpr bool kNormalized = true;
  Doubles operator()(Doubles y, Doubles p) const { return abs(y - p); }
};

struct PercentageError : PlainTerm {
  Doubles operator()(Doubles y, Doubles p) const {
    return abs(y - p) * 100.0 / max(abs(y), kEpsilon);
  }
};

struct SquaredLogError : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    return square(log((max(p, kEpsilon) + 1.0) / (max(y, kEpsilon) + 1.0)));
  }
};

struct LogCosh : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    const Doubles error = abs(y - p);
    // Near zero the general form cancels to noise, and two terms of the series are exact.
    const Doubles series = square(error) * (Doubles(0.5) - square(error) * (1.0 / 12));
    return select(error < 1e-3, series, error + softplusTail(error + error) - kLn2);
  }
};

// The parameter is the quantile.
struct Pinball : PlainTerm {
  Doubles operator()(Doubles y, Doubles p) const {
    return (y - p) * select(y < p, Doubles(parameter - 1), Doubles(parameter));
  }
};

struct Poisson : Term {
  Doubles operator()(Doubles y, Doubles p) const { return p - y * log(max(p, 0.0) + kEpsilon); }
};

struct Hinge : Term {
  Doubles operator()(Doubles y, Doubles p) const {
    return max(Doubles(1.0) - select(y == 0.0, -1.0, y) * p, 0.0);
  }
};

struct SquaredHinge : Hinge {
  Doubles operator()(Doubles y, Doubles p) const { return square(Hinge::operator()(y, p)); }
};

struct Equal : IndicatorTerm {
  template <class V>
  V operator()(V y, V p) const {
    return indicator<V>(y == p);
  }
};

// The parameter is the threshold.
struct BinaryMatch : IndicatorTerm {
  template <class V>
  Floats operator()(V y, V p) const {
    return indicator<Floats>(narrow(y) == indicator<Floats>(Floats(parameter) < narrow(p)));
  }
};

struct Below : IndicatorTerm {
  template <class V>
  Floats operator()(V, V p) const {
    return indicator<Floats>(narrow(p) < parameter);
  }
};

// The parameter is the label smoothing.
struct SmoothedTerm : NarrowTerm {
  template <class V>
  V smooth(V y) const {
    return mulAdd(y, V(1 - parameter), V(parameter / 2));
  }
};

struct BinaryCrossentropy : SmoothedTerm {
  template <class V>
  V operator()(V label, V score) const {
    const V y = smooth(label);
    const V p = clamp(score, least, 1 - leastGap);
    // Float32 may round that upper clip to 1. As in log1p, `lost` undoes the rounding of 1 - p.
    const V q = max(V(1.0) - p, V(leastGap));
    const V lost = p - (V(1.0) - q);
    const auto positive = y == 1.0;
    if (countOf(positive | (y == 0.0)) < kLanes) return (y - 1.0) * (log(q) - lost) - y * log(p);
    // Hard labels need only one logarithm.
    return select(positive, V(0.0), lost) - log(select(positive, p, q));
  }
};

struct BinaryCrossentropyOfLogits : SmoothedTerm {
  template <class V>
  V operator()(V y, V x) const {
    return x * (indicator<V>(V(0.0) < x) - smooth(y)) + softplusTail(x);
  }
};

struct Brier : NarrowTerm {
  template <class V>
  Doubles operator()(V y, V p) const {
    return square(widen(indicator<V>(y != 0.0)) - widen(clamp(p, 0.0, 1.0)));
  }
};

struct BrierOfLogits : Term {
  Doubles operator()(Doubles y, Doubles x) const { return Brier()(y, sigmoid(x)); }
};

}  // namespace streamscore::ISA
