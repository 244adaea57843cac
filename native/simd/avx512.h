// The vector type on AVX-512 (F, DQ, BW and VL): sixteen lanes.
#pragma once

// GCC 12 mistakes the deliberately undefined operands inside its own intrinsics for faults.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include <cstddef>
#include <cstdint>

namespace streamscore::avx512 {

struct Floats {
  struct Mask {
    __mmask16 raw;
    friend Mask operator&(Mask a, Mask b) { return {_kand_mask16(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {_kor_mask16(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return _mm_popcnt_u32(_cvtmask16_u32(a.raw)); }
    friend uint32_t lanesOf(Mask a) { return _cvtmask16_u32(a.raw); }
  };
  static constexpr size_t kLanes = 16;
  __m512 raw;

  Floats(__m512 value) : raw(value) {}
  Floats(double value) : raw(_mm512_set1_ps(static_cast<float>(value))) {}

  static Floats load(const float* from) { return _mm512_loadu_ps(from); }
  static Floats loadFirst(const float* from, size_t count) {
    return _mm512_maskz_loadu_ps(firstLanes(count).raw, from);
  }
  static Mask firstLanes(size_t count) { return {static_cast<__mmask16>((1u << count) - 1)}; }
  void store(float* to) const { _mm512_storeu_ps(to, raw); }

  friend Floats operator+(Floats a, Floats b) { return _mm512_add_ps(a.raw, b.raw); }
  friend Floats operator-(Floats a, Floats b) { return _mm512_sub_ps(a.raw, b.raw); }
  friend Floats operator*(Floats a, Floats b) { return _mm512_mul_ps(a.raw, b.raw); }
  friend Floats operator/(Floats a, Floats b) { return _mm512_div_ps(a.raw, b.raw); }
  friend Mask operator<(Floats a, Floats b) {
    return {_mm512_cmp_ps_mask(a.raw, b.raw, _CMP_LT_OQ)};
  }
  friend Mask operator<=(Floats a, Floats b) {
    return {_mm512_cmp_ps_mask(a.raw, b.raw, _CMP_LE_OQ)};
  }
  friend Mask operator==(Floats a, Floats b) {
    return {_mm512_cmp_ps_mask(a.raw, b.raw, _CMP_EQ_OQ)};
  }
  friend Mask operator!=(Floats a, Floats b) {
    return {_mm512_cmp_ps_mask(a.raw, b.raw, _CMP_NEQ_UQ)};
  }
  friend Floats mulAdd(Floats a, Floats b, Floats c) {
    return _mm512_fmadd_ps(a.raw, b.raw, c.raw);
  }
  friend Floats min(Floats a, Floats b) { return _mm512_min_ps(a.raw, b.raw); }
  friend Floats max(Floats a, Floats b) { return _mm512_max_ps(a.raw, b.raw); }
  friend Floats abs(Floats a) { return _mm512_abs_ps(a.raw); }
  friend Floats select(Mask mask, Floats a, Floats b) {
    return _mm512_mask_blend_ps(mask.raw, b.raw, a.raw);
  }
  friend float maxOf(Floats a) { return _mm512_reduce_max_ps(a.raw); }
};

struct HalfDoubles {
  struct Mask {
    __mmask8 raw;
    friend Mask operator&(Mask a, Mask b) { return {_kand_mask8(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {_kor_mask8(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return _mm_popcnt_u32(_cvtmask8_u32(a.raw)); }
    friend uint32_t lanesOf(Mask a) { return _cvtmask8_u32(a.raw); }
  };
  static constexpr size_t kLanes = 8;
  __m512d raw;

  HalfDoubles(__m512d value) : raw(value) {}
  HalfDoubles(double value) : raw(_mm512_set1_pd(value)) {}

  static HalfDoubles load(const double* from) { return _mm512_loadu_pd(from); }
  static HalfDoubles loadFirst(const double* from, size_t count) {
    return _mm512_maskz_loadu_pd(firstLanes(count).raw, from);
  }
  static Mask firstLanes(size_t count) { return {static_cast<__mmask8>((1u << count) - 1)}; }
  void store(double* to) const { _mm512_storeu_pd(to, raw); }

  using V = HalfDoubles;
  friend V operator+(V a, V b) { return _mm512_add_pd(a.raw, b.raw); }
  friend V operator-(V a, V b) { return _mm512_sub_pd(a.raw, b.raw); }
  friend V operator*(V a, V b) { return _mm512_mul_pd(a.raw, b.raw); }
  friend V operator/(V a, V b) { return _mm512_div_pd(a.raw, b.raw); }
  friend Mask operator<(V a, V b) { return {_mm512_cmp_pd_mask(a.raw, b.raw, _CMP_LT_OQ)}; }
  friend Mask operator<=(V a, V b) { return {_mm512_cmp_pd_mask(a.raw, b.raw, _CMP_LE_OQ)}; }
  friend Mask operator==(V a, V b) { return {_mm512_cmp_pd_mask(a.raw, b.raw, _CMP_EQ_OQ)}; }
  friend Mask operator!=(V a, V b) { return {_mm512_cmp_pd_mask(a.raw, b.raw, _CMP_NEQ_UQ)}; }
  friend V mulAdd(V a, V b, V c) { return _mm512_fmadd_pd(a.raw, b.raw, c.raw); }
  friend V min(V a, V b) { return _mm512_min_pd(a.raw, b.raw); }
  friend V max(V a, V b) { return _mm512_max_pd(a.raw, b.raw); }
  friend V abs(V a) { return _mm512_abs_pd(a.raw); }
  friend V select(Mask mask, V a, V b) { return _mm512_mask_blend_pd(mask.raw, b.raw, a.raw); }
  friend double sumOf(V a) { return _mm512_reduce_add_pd(a.raw); }
  friend double maxOf(V a) { return _mm512_reduce_max_pd(a.raw); }
};

struct Ints {
  __m512i raw;

  Ints(__m512i value) : raw(value) {}
  Ints(int32_t value) : raw(_mm512_set1_epi32(value)) {}

  static Ints load(const int32_t* from) { return _mm512_loadu_si512(from); }
  void store(int32_t* to) const { _mm512_storeu_si512(to, raw); }

  friend Ints operator+(Ints a, Ints b) { return _mm512_add_epi32(a.raw, b.raw); }
  friend Ints operator-(Ints a, Ints b) { return _mm512_sub_epi32(a.raw, b.raw); }
  friend Ints select(Floats::Mask mask, Ints a, Ints b) {
    return _mm512_mask_blend_epi32(mask.raw, b.raw, a.raw);
  }
};

inline bool allEqual(Ints a, Ints b) { return _mm512_cmpneq_epi32_mask(a.raw, b.raw) == 0; }
inline Ints bitsOf(Floats a) { return _mm512_castps_si512(a.raw); }
inline Floats fromBits(Ints a) { return _mm512_castsi512_ps(a.raw); }
inline Ints truncate(Floats a) { return _mm512_cvttps_epi32(a.raw); }
inline Floats toFloats(Ints a) { return _mm512_cvtepi32_ps(a.raw); }
inline Ints addWhere(Floats::Mask mask, Ints a, Ints b) {
  return _mm512_mask_add_epi32(a.raw, mask.raw, a.raw, b.raw);
}
inline Ints incrementWhere(Floats::Mask mask, Ints a) { return addWhere(mask, a, 1); }
inline Ints maxSigned(Ints a, Ints b) { return _mm512_max_epi32(a.raw, b.raw); }
inline Ints maxUnsigned(Ints a, Ints b) { return _mm512_max_epu32(a.raw, b.raw); }
inline Floats gather(const float* table, Ints at) { return _mm512_i32gather_ps(at.raw, table, 4); }
inline Ints gather(const int32_t* table, Ints at) {
  return _mm512_i32gather_epi32(at.raw, table, 4);
}
inline Ints shiftLeft(Ints a, int bits) { return _mm512_slli_epi32(a.raw, bits); }
inline Ints shiftRight(Ints a, int bits) { return _mm512_srai_epi32(a.raw, bits); }

inline HalfDoubles widenLow(Floats a) { return _mm512_cvtps_pd(_mm512_castps512_ps256(a.raw)); }
inline HalfDoubles widenHigh(Floats a) { return _mm512_cvtps_pd(_mm512_extractf32x8_ps(a.raw, 1)); }
inline Floats narrow(HalfDoubles low, HalfDoubles high) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(low.raw)),
                            _mm512_cvtpd_ps(high.raw), 1);
}
inline HalfDoubles exponentField(HalfDoubles a) {
  return _mm512_cvtepi64_pd(_mm512_srli_epi64(_mm512_castpd_si512(a.raw), 52));
}
inline HalfDoubles fromExponentField(HalfDoubles a) {
  return _mm512_castsi512_pd(_mm512_slli_epi64(_mm512_cvttpd_epi64(a.raw), 52));
}

#define MOVES_LANES

template <int kPartner>
Floats exchangeLanes(Floats a) {
  constexpr int kInQuarter = 0b11100100 ^ (kPartner % 4 * 0b01010101);
  if constexpr (kPartner < 4) return _mm512_permute_ps(a.raw, kInQuarter);
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return _mm512_permutexvar_ps(_mm512_xor_si512(lanes, _mm512_set1_epi32(kPartner)), a.raw);
}
template <int kPartner>
HalfDoubles exchangeLanes(HalfDoubles a) {
  return _mm512_castps_pd(exchangeLanes<2 * kPartner>(Floats(_mm512_castpd_ps(a.raw))).raw);
}

template <int kFromFirst, class V>
V blendLanes(V a, V b) {
  return select(typename V::Mask{kFromFirst}, a, b);
}

// The form of compress that zeroes the other lanes waits, on AMD, for its last result.
inline Floats splitLanes(Floats a, Floats::Mask mask) {
  const Floats others = _mm512_mask_compress_ps(a.raw, _knot_mask16(mask.raw), a.raw);
  return _mm512_mask_compress_ps(exchangeLanes<15>(others).raw, mask.raw, a.raw);
}
inline HalfDoubles splitLanes(HalfDoubles a, HalfDoubles::Mask mask) {
  const HalfDoubles others = _mm512_mask_compress_pd(a.raw, _knot_mask8(mask.raw), a.raw);
  return _mm512_mask_compress_pd(exchangeLanes<7>(others).raw, mask.raw, a.raw);
}

}  // namespace streamscore::avx512
