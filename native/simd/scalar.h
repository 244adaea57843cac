// The portable vector type: plain arrays of two lanes, which any compiler builds for any CPU.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace streamscore::scalar {

template <class T, size_t N>
struct Pack {
  using Mask = Pack<bool, N>;
  // Integer lanes wrap, as they do in vector registers.
  using Wrapping = std::conditional_t<std::is_same_v<T, int32_t>, uint32_t, T>;
  static constexpr size_t kLanes = N;
  T lane[N];

  Pack() = default;
  Pack(double value) {
    for (T& each : lane) each = static_cast<T>(value);
  }

  template <class Function>
  static Pack of(Function function) {
    Pack result;
    for (size_t i = 0; i < N; i++) result.lane[i] = static_cast<T>(function(i));
    return result;
  }
  T operator[](size_t i) const { return lane[i]; }

  static Pack load(const T* from) {
    return of([&](size_t i) { return from[i]; });
  }
  static Pack loadFirst(const T* from, size_t count) {
    return of([&](size_t i) { return i < count ? from[i] : T{}; });
  }
  static Mask firstLanes(size_t count) {
    return Mask::of([&](size_t i) { return i < count; });
  }
  void store(T* to) const { std::memcpy(to, lane, sizeof lane); }

  friend Pack operator+(Pack a, Pack b) {
    return of([&](size_t i) { return Wrapping(a[i]) + Wrapping(b[i]); });
  }
  friend Pack operator-(Pack a, Pack b) {
    return of([&](size_t i) { return Wrapping(a[i]) - Wrapping(b[i]); });
  }
  friend Pack operator*(Pack a, Pack b) {
    return of([&](size_t i) { return a[i] * b[i]; });
  }
  friend Pack operator/(Pack a, Pack b) {
    return of([&](size_t i) { return a[i] / b[i]; });
  }
  friend Pack operator&(Pack a, Pack b) {
    return of([&](size_t i) { return int{a[i]} & int{b[i]}; });
  }
  friend Pack operator|(Pack a, Pack b) {
    return of([&](size_t i) { return int{a[i]} | int{b[i]}; });
  }
  friend Mask operator<(Pack a, Pack b) {
    return Mask::of([&](size_t i) { return a[i] < b[i]; });
  }
  friend Mask operator<=(Pack a, Pack b) {
    return Mask::of([&](size_t i) { return a[i] <= b[i]; });
  }
  friend Mask operator==(Pack a, Pack b) {
    return Mask::of([&](size_t i) { return a[i] == b[i]; });
  }
  friend Mask operator!=(Pack a, Pack b) {
    return Mask::of([&](size_t i) { return a[i] != b[i]; });
  }
  friend Pack mulAdd(Pack a, Pack b, Pack c) { return a * b + c; }
  friend Pack min(Pack a, Pack b) { return select(a < b, a, b); }
  friend Pack max(Pack a, Pack b) { return select(b < a, a, b); }
  friend Pack abs(Pack a) {
    return of([&](size_t i) { return std::abs(a[i]); });
  }
  friend Pack select(Mask mask, Pack a, Pack b) {
    return of([&](size_t i) { return mask[i] ? a[i] : b[i]; });
  }

  friend T sumOf(Pack a) {
    T sum = a[0];
    for (size_t i = 1; i < N; i++) sum += a[i];
    return sum;
  }
  friend T maxOf(Pack a) {
    T largest = a[0];
    for (size_t i = 1; i < N; i++) largest = a[i] > largest ? a[i] : largest;
    return largest;
  }
};

using Floats = Pack<float, 2>;
using HalfDoubles = Pack<double, 1>;
using Ints = Pack<int32_t, 2>;

template <size_t N>
uint32_t lanesOf(Pack<bool, N> mask) {
  uint32_t bits = 0;
  for (size_t i = 0; i < N; i++) bits |= uint32_t{mask[i]} << i;
  return bits;
}

template <size_t N>
uint32_t countOf(Pack<bool, N> mask) {
  uint32_t count = 0;
  for (bool set : mask.lane) count += set;
  return count;
}

template <class To, class From>
To reinterpret(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

inline bool allEqual(Ints a, Ints b) { return countOf(a != b) == 0; }
inline Ints bitsOf(Floats a) {
  return Ints::of([&](size_t i) { return reinterpret<int32_t>(a[i]); });
}
inline Floats fromBits(Ints a) {
  return Floats::of([&](size_t i) { return reinterpret<float>(a[i]); });
}
inline Ints truncate(Floats a) {
  return Ints::of([&](size_t i) { return a[i]; });
}
inline Floats toFloats(Ints a) {
  return Floats::of([&](size_t i) { return a[i]; });
}
inline Ints addWhere(Floats::Mask mask, Ints a, Ints b) {
  return Ints::of([&](size_t i) { return a[i] + (b[i] & -int{mask[i]}); });
}
inline Ints incrementWhere(Floats::Mask mask, Ints a) {
  return Ints::of([&](size_t i) { return a[i] + mask[i]; });
}
inline Ints maxSigned(Ints a, Ints b) { return max(a, b); }
inline Ints maxUnsigned(Ints a, Ints b) {
  return Ints::of([&](size_t i) {
    return static_cast<uint32_t>(a[i]) > static_cast<uint32_t>(b[i]) ? a[i] : b[i];
  });
}
template <class T>
Pack<T, 2> gather(const T* table, Ints at) {
  return Pack<T, 2>::of([&](size_t i) { return table[at[i]]; });
}
inline Ints shiftLeft(Ints a, int bits) {
  return Ints::of([&](size_t i) { return static_cast<uint32_t>(a[i]) << bits; });
}
inline Ints shiftRight(Ints a, int bits) {
  return Ints::of([&](size_t i) { return a[i] >> bits; });
}

inline HalfDoubles widenLow(Floats a) { return a[0]; }
inline HalfDoubles widenHigh(Floats a) { return a[1]; }
inline Floats narrow(HalfDoubles low, HalfDoubles high) {
  return Floats::of([&](size_t i) { return i == 0 ? low[0] : high[0]; });
}
inline HalfDoubles exponentField(HalfDoubles a) {
  return HalfDoubles::of([&](size_t i) { return reinterpret<uint64_t>(a[i]) >> 52; });
}
inline HalfDoubles fromExponentField(HalfDoubles a) {
  return HalfDoubles::of(
      [&](size_t i) { return reinterpret<double>(reinterpret<uint64_t>(a[i] + 0x1p52) << 52); });
}

}  // namespace streamscore::scalar
