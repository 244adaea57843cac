// The vector types that kernels are written over: `Floats`, `Doubles` and `Ints`, with the same
// number of lanes. The build compiles the kernels once for each instruction set, with ISA defined
// as its name.
//
// Every instruction set keeps these rules:
// - `min(a, b)` and `max(a, b)` give `b` where `a` is NaN, so clamping makes any input safe to use
//   as an index;
// - `loadFirst` touches no memory past its count and gives zero in the other lanes;
// - `lanesOf` gives a mask as bits, the first lane lowest;
// - `shiftRight` keeps the sign.
//
// Where MOVES_LANES is defined, `Floats` and `HalfDoubles` also have:
// - `exchangeLanes<k>`, in which the lane i takes the lane i ^ k;
// - `blendLanes<bits>(a, b)`, a `select` whose mask is a constant;
// - `splitLanes`, which puts the masked lanes first, and the others last in reverse: of
//   [a, b, c, d] with a and c masked, [a, c, d, b].
#pragma once

#include <type_traits>

#if defined(ISA_avx512)
#include "simd/avx512.h"
#elif defined(ISA_avx2)
#include "simd/avx2.h"
#elif defined(ISA_neon)
#include "simd/neon.h"
#else
#include "simd/scalar.h"
#endif

namespace streamscore::ISA {

constexpr size_t kLanes = Floats::kLanes;

// Two registers, which also gives every running sum two independent chains of additions.
struct Doubles {
  using Half = HalfDoubles;
  struct Mask {
    Half::Mask low, high;
    friend Mask operator&(Mask a, Mask b) { return {a.low & b.low, a.high & b.high}; }
    friend Mask operator|(Mask a, Mask b) { return {a.low | b.low, a.high | b.high}; }
    friend uint32_t countOf(Mask a) { return countOf(a.low) + countOf(a.high); }
    friend uint32_t lanesOf(Mask a) { return lanesOf(a.low) | lanesOf(a.high) << Half::kLanes; }
  };
  Half low, high;

  Doubles(Half lower, Half upper) : low(lower), high(upper) {}
  Doubles(double value) : low(value), high(value) {}

  static Doubles load(const double* from) {
    return {Half::load(from), Half::load(from + Half::kLanes)};
  }
  static Doubles loadFirst(const double* from, size_t count) {
    const size_t inLow = lowShare(count);
    return {Half::loadFirst(from, inLow), Half::loadFirst(from + inLow, count - inLow)};
  }
  static Mask firstLanes(size_t count) {
    return {Half::firstLanes(lowShare(count)), Half::firstLanes(count - lowShare(count))};
  }
  void store(double* to) const {
    low.store(to);
    high.store(to + Half::kLanes);
  }

  using V = Doubles;
  friend V operator+(V a, V b) { return {a.low + b.low, a.high + b.high}; }
  friend V operator-(V a, V b) { return {a.low - b.low, a.high - b.high}; }
  friend V operator*(V a, V b) { return {a.low * b.low, a.high * b.high}; }
  friend V operator/(V a, V b) { return {a.low / b.low, a.high / b.high}; }
  friend Mask operator<(V a, V b) { return {a.low < b.low, a.high < b.high}; }
  friend Mask operator<=(V a, V b) { return {a.low <= b.low, a.high <= b.high}; }
  friend Mask operator==(V a, V b) { return {a.low == b.low, a.high == b.high}; }
  friend Mask operator!=(V a, V b) { return {a.low != b.low, a.high != b.high}; }
  friend V mulAdd(V a, V b, V c) {
    return {mulAdd(a.low, b.low, c.low), mulAdd(a.high, b.high, c.high)};
  }
  friend V min(V a, V b) { return {min(a.low, b.low), min(a.high, b.high)}; }
  friend V max(V a, V b) { return {max(a.low, b.low), max(a.high, b.high)}; }
  friend V abs(V a) { return {abs(a.low), abs(a.high)}; }
  friend V select(Mask mask, V a, V b) {
    return {select(mask.low, a.low, b.low), select(mask.high, a.high, b.high)};
  }
  friend double sumOf(V a) { return sumOf(a.low + a.high); }
  friend double maxOf(V a) { return maxOf(max(a.low, a.high)); }

 private:
  static size_t lowShare(size_t count) { return count < Half::kLanes ? count : Half::kLanes; }
};

template <class T>
using Vector = std::conditional_t<std::is_same_v<T, float>, Floats, Doubles>;

inline Doubles widen(Floats a) { return {widenLow(a), widenHigh(a)}; }
inline Doubles widen(Doubles a) { return a; }
inline Floats narrow(Doubles a) { return narrow(a.low, a.high); }
inline Floats narrow(Floats a) { return a; }

// The biased exponent of a positive number.
inline Doubles exponentField(Doubles a) { return {exponentField(a.low), exponentField(a.high)}; }

// The power of two that has a given biased exponent.
inline Floats fromExponentField(Floats a) { return fromBits(shiftLeft(truncate(a), 23)); }
inline Doubles fromExponentField(Doubles a) {
  return {fromExponentField(a.low), fromExponentField(a.high)};
}

template <class V>
struct Identity {
  using Type = V;
};

// A parameter that takes its type from another, so that a plain number converts to it.
template <class V>
using Like = typename Identity<V>::Type;

template <class V>
V clamp(V a, Like<V> low, Like<V> high) {
  return min(max(a, low), high);
}

template <class V>
V square(V a) {
  return a * a;
}

template <class V>
V indicator(typename V::Mask mask) {
  return select(mask, V(1.0), V(0.0));
}

inline uint32_t sumLanes(Ints a) {
  int32_t lanes[kLanes];
  a.store(lanes);
  uint32_t sum = 0;
  for (int32_t lane : lanes) sum += static_cast<uint32_t>(lane);
  return sum;
}

}  // namespace streamscore::ISA
