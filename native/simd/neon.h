// The vector type on 64-bit Arm: four lanes.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace streamscore::neon {

// All ones in the first `count` (0 to 4) 32-bit lanes.
inline uint32x4_t leadingOnes(size_t count) {
  static constexpr uint32_t kRamp[8] = {~0u, ~0u, ~0u, ~0u};
  return vld1q_u32(kRamp + 4 - count);
}

// NEON has no masked load.
template <class V, class T>
V loadPadded(const T* from, size_t count) {
  T lanes[V::kLanes] = {};
  for (size_t i = 0; i < V::kLanes; i++) {
    if (i < count) lanes[i] = from[i];
  }
  return V::load(lanes);
}

struct Floats {
  struct Mask {
    uint32x4_t raw;
    friend Mask operator&(Mask a, Mask b) { return {vandq_u32(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {vorrq_u32(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return 0u - vaddvq_u32(a.raw); }
    friend uint32_t lanesOf(Mask a) {
      constexpr uint32_t kBits[] = {1, 2, 4, 8};
      return vaddvq_u32(vandq_u32(a.raw, vld1q_u32(kBits)));
    }
  };
  static constexpr size_t kLanes = 4;
  float32x4_t raw;

  Floats(float32x4_t value) : raw(value) {}
  Floats(double value) : raw(vdupq_n_f32(static_cast<float>(value))) {}

  static Floats load(const float* from) { return vld1q_f32(from); }
  static Floats loadFirst(const float* from, size_t count) {
    return loadPadded<Floats>(from, count);
  }
  static Mask firstLanes(size_t count) { return {leadingOnes(count)}; }
  void store(float* to) const { vst1q_f32(to, raw); }

  friend Floats operator+(Floats a, Floats b) { return vaddq_f32(a.raw, b.raw); }
  friend Floats operator-(Floats a, Floats b) { return vsubq_f32(a.raw, b.raw); }
  friend Floats operator*(Floats a, Floats b) { return vmulq_f32(a.raw, b.raw); }
  friend Floats operator/(Floats a, Floats b) { return vdivq_f32(a.raw, b.raw); }
  friend Mask operator<(Floats a, Floats b) { return {vcltq_f32(a.raw, b.raw)}; }
  friend Mask operator<=(Floats a, Floats b) { return {vcleq_f32(a.raw, b.raw)}; }
  friend Mask operator==(Floats a, Floats b) { return {vceqq_f32(a.raw, b.raw)}; }
  friend Mask operator!=(Floats a, Floats b) { return {vmvnq_u32(vceqq_f32(a.raw, b.raw))}; }
  friend Floats mulAdd(Floats a, Floats b, Floats c) { return vfmaq_f32(c.raw, a.raw, b.raw); }
  // Arm's own minimum and maximum pass a signalling NaN on, so they could not bound an index.
  friend Floats min(Floats a, Floats b) { return select(a < b, a, b); }
  friend Floats max(Floats a, Floats b) { return select(b < a, a, b); }
  friend Floats abs(Floats a) { return vabsq_f32(a.raw); }
  friend Floats select(Mask mask, Floats a, Floats b) { return vbslq_f32(mask.raw, a.raw, b.raw); }
  friend float maxOf(Floats a) { return vmaxvq_f32(a.raw); }
};

struct HalfDoubles {
  struct Mask {
    uint64x2_t raw;
    friend Mask operator&(Mask a, Mask b) { return {vandq_u64(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {vorrq_u64(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return 0u - static_cast<uint32_t>(vaddvq_u64(a.raw)); }
    friend uint32_t lanesOf(Mask a) {
      return static_cast<uint32_t>((vgetq_lane_u64(a.raw, 0) & 1) | (vgetq_lane_u64(a.raw, 1) & 2));
    }
  };
  static constexpr size_t kLanes = 2;
  float64x2_t raw;

  HalfDoubles(float64x2_t value) : raw(value) {}
  HalfDoubles(double value) : raw(vdupq_n_f64(value)) {}

  static HalfDoubles load(const double* from) { return vld1q_f64(from); }
  static HalfDoubles loadFirst(const double* from, size_t count) {
    return loadPadded<HalfDoubles>(from, count);
  }
  static Mask firstLanes(size_t count) { return {vreinterpretq_u64_u32(leadingOnes(2 * count))}; }
  void store(double* to) const { vst1q_f64(to, raw); }

  using V = HalfDoubles;
  friend V operator+(V a, V b) { return vaddq_f64(a.raw, b.raw); }
  friend V operator-(V a, V b) { return vsubq_f64(a.raw, b.raw); }
  friend V operator*(V a, V b) { return vmulq_f64(a.raw, b.raw); }
  friend V operator/(V a, V b) { return vdivq_f64(a.raw, b.raw); }
  friend Mask operator<(V a, V b) { return {vcltq_f64(a.raw, b.raw)}; }
  friend Mask operator<=(V a, V b) { return {vcleq_f64(a.raw, b.raw)}; }
  friend Mask operator==(V a, V b) { return {vceqq_f64(a.raw, b.raw)}; }
  friend Mask operator!=(V a, V b) { return {vceqzq_u64(vceqq_f64(a.raw, b.raw))}; }
  friend V mulAdd(V a, V b, V c) { return vfmaq_f64(c.raw, a.raw, b.raw); }
  friend V min(V a, V b) { return select(a < b, a, b); }
  friend V max(V a, V b) { return select(b < a, a, b); }
  friend V abs(V a) { return vabsq_f64(a.raw); }
  friend V select(Mask mask, V a, V b) { return vbslq_f64(mask.raw, a.raw, b.raw); }
  friend double sumOf(V a) { return vaddvq_f64(a.raw); }
  friend double maxOf(V a) { return vmaxvq_f64(a.raw); }
};

struct Ints {
  int32x4_t raw;

  Ints(int32x4_t value) : raw(value) {}
  Ints(int32_t value) : raw(vdupq_n_s32(value)) {}

  static Ints load(const int32_t* from) { return vld1q_s32(from); }
  void store(int32_t* to) const { vst1q_s32(to, raw); }

  friend Ints operator+(Ints a, Ints b) { return vaddq_s32(a.raw, b.raw); }
  friend Ints operator-(Ints a, Ints b) { return vsubq_s32(a.raw, b.raw); }
  friend Ints select(Floats::Mask mask, Ints a, Ints b) {
    return vbslq_s32(mask.raw, a.raw, b.raw);
  }
};

inline bool allEqual(Ints a, Ints b) { return vminvq_u32(vceqq_s32(a.raw, b.raw)) != 0; }
inline Ints bitsOf(Floats a) { return vreinterpretq_s32_f32(a.raw); }
inline Floats fromBits(Ints a) { return vreinterpretq_f32_s32(a.raw); }
inline Ints truncate(Floats a) { return vcvtq_s32_f32(a.raw); }
inline Floats toFloats(Ints a) { return vcvtq_f32_s32(a.raw); }
inline Ints addWhere(Floats::Mask mask, Ints a, Ints b) {
  return a + vandq_s32(vreinterpretq_s32_u32(mask.raw), b.raw);
}
inline Ints incrementWhere(Floats::Mask mask, Ints a) {
  return a - vreinterpretq_s32_u32(mask.raw);
}
inline Ints maxSigned(Ints a, Ints b) { return vmaxq_s32(a.raw, b.raw); }
inline Ints maxUnsigned(Ints a, Ints b) {
  return vreinterpretq_s32_u32(
      vmaxq_u32(vreinterpretq_u32_s32(a.raw), vreinterpretq_u32_s32(b.raw)));
}
template <class T>
auto gather(const T* table, Ints at) {
  int32_t index[4];
  at.store(index);
  const T lanes[4] = {table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
  return std::conditional_t<std::is_same_v<T, float>, Floats, Ints>::load(lanes);
}
inline Ints shiftLeft(Ints a, int bits) { return vshlq_s32(a.raw, vdupq_n_s32(bits)); }
inline Ints shiftRight(Ints a, int bits) { return vshlq_s32(a.raw, vdupq_n_s32(-bits)); }

inline HalfDoubles widenLow(Floats a) { return vcvt_f64_f32(vget_low_f32(a.raw)); }
inline HalfDoubles widenHigh(Floats a) { return vcvt_high_f64_f32(a.raw); }
inline Floats narrow(HalfDoubles low, HalfDoubles high) {
  return vcvt_high_f32_f64(vcvt_f32_f64(low.raw), high.raw);
}
inline HalfDoubles exponentField(HalfDoubles a) {
  return vcvtq_f64_u64(vshrq_n_u64(vreinterpretq_u64_f64(a.raw), 52));
}
inline HalfDoubles fromExponentField(HalfDoubles a) {
  return vreinterpretq_f64_u64(vshlq_n_u64(vcvtq_u64_f64(a.raw), 52));
}

}  // namespace streamscore::neon
