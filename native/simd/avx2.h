// The vector type on AVX2 with FMA: eight lanes.
#pragma once

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

namespace streamscore::avx2 {

// All ones in the first `count` (0 to 8) 32-bit lanes.
inline __m256i leadingOnes(size_t count) {
  static constexpr int32_t kRamp[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(kRamp + 8 - count));
}

struct Floats {
  struct Mask {
    __m256 raw;
    friend Mask operator&(Mask a, Mask b) { return {_mm256_and_ps(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {_mm256_or_ps(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return _mm_popcnt_u32(_mm256_movemask_ps(a.raw)); }
    friend uint32_t lanesOf(Mask a) { return _mm256_movemask_ps(a.raw); }
  };
  static constexpr size_t kLanes = 8;
  __m256 raw;

  Floats(__m256 value) : raw(value) {}
  Floats(double value) : raw(_mm256_set1_ps(static_cast<float>(value))) {}

  static Floats load(const float* from) { return _mm256_loadu_ps(from); }
  static Floats loadFirst(const float* from, size_t count) {
    return _mm256_maskload_ps(from, leadingOnes(count));
  }
  static Mask firstLanes(size_t count) { return {_mm256_castsi256_ps(leadingOnes(count))}; }
  void store(float* to) const { _mm256_storeu_ps(to, raw); }

  friend Floats operator+(Floats a, Floats b) { return _mm256_add_ps(a.raw, b.raw); }
  friend Floats operator-(Floats a, Floats b) { return _mm256_sub_ps(a.raw, b.raw); }
  friend Floats operator*(Floats a, Floats b) { return _mm256_mul_ps(a.raw, b.raw); }
  friend Floats operator/(Floats a, Floats b) { return _mm256_div_ps(a.raw, b.raw); }
  friend Mask operator<(Floats a, Floats b) { return {_mm256_cmp_ps(a.raw, b.raw, _CMP_LT_OQ)}; }
  friend Mask operator<=(Floats a, Floats b) { return {_mm256_cmp_ps(a.raw, b.raw, _CMP_LE_OQ)}; }
  friend Mask operator==(Floats a, Floats b) { return {_mm256_cmp_ps(a.raw, b.raw, _CMP_EQ_OQ)}; }
  friend Mask operator!=(Floats a, Floats b) { return {_mm256_cmp_ps(a.raw, b.raw, _CMP_NEQ_UQ)}; }
  friend Floats mulAdd(Floats a, Floats b, Floats c) {
    return _mm256_fmadd_ps(a.raw, b.raw, c.raw);
  }
  friend Floats min(Floats a, Floats b) { return _mm256_min_ps(a.raw, b.raw); }
  friend Floats max(Floats a, Floats b) { return _mm256_max_ps(a.raw, b.raw); }
  friend Floats abs(Floats a) { return _mm256_andnot_ps(_mm256_set1_ps(-0.0f), a.raw); }
  friend Floats select(Mask mask, Floats a, Floats b) {
    return _mm256_blendv_ps(b.raw, a.raw, mask.raw);
  }
  friend float maxOf(Floats a) {
    __m128 half = _mm_max_ps(_mm256_castps256_ps128(a.raw), _mm256_extractf128_ps(a.raw, 1));
    half = _mm_max_ps(half, _mm_movehl_ps(half, half));
    return _mm_cvtss_f32(_mm_max_ss(half, _mm_movehdup_ps(half)));
  }
};

struct HalfDoubles {
  struct Mask {
    __m256d raw;
    friend Mask operator&(Mask a, Mask b) { return {_mm256_and_pd(a.raw, b.raw)}; }
    friend Mask operator|(Mask a, Mask b) { return {_mm256_or_pd(a.raw, b.raw)}; }
    friend uint32_t countOf(Mask a) { return _mm_popcnt_u32(_mm256_movemask_pd(a.raw)); }
    friend uint32_t lanesOf(Mask a) { return _mm256_movemask_pd(a.raw); }
  };
  static constexpr size_t kLanes = 4;
  __m256d raw;

  HalfDoubles(__m256d value) : raw(value) {}
  HalfDoubles(double value) : raw(_mm256_set1_pd(value)) {}

  static HalfDoubles load(const double* from) { return _mm256_loadu_pd(from); }
  static HalfDoubles loadFirst(const double* from, size_t count) {
    return _mm256_maskload_pd(from, leadingOnes(2 * count));
  }
  static Mask firstLanes(size_t count) { return {_mm256_castsi256_pd(leadingOnes(2 * count))}; }
  void store(double* to) const { _mm256_storeu_pd(to, raw); }

  using V = HalfDoubles;
  friend V operator+(V a, V b) { return _mm256_add_pd(a.raw, b.raw); }
  friend V operator-(V a, V b) { return _mm256_sub_pd(a.raw, b.raw); }
  friend V operator*(V a, V b) { return _mm256_mul_pd(a.raw, b.raw); }
  friend V operator/(V a, V b) { return _mm256_div_pd(a.raw, b.raw); }
  friend Mask operator<(V a, V b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_LT_OQ)}; }
  friend Mask operator<=(V a, V b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_LE_OQ)}; }
  friend Mask operator==(V a, V b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_EQ_OQ)}; }
  friend Mask operator!=(V a, V b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_NEQ_UQ)}; }
  friend V mulAdd(V a, V b, V c) { return _mm256_fmadd_pd(a.raw, b.raw, c.raw); }
  friend V min(V a, V b) { return _mm256_min_pd(a.raw, b.raw); }
  friend V max(V a, V b) { return _mm256_max_pd(a.raw, b.raw); }
  friend V abs(V a) { return _mm256_andnot_pd(_mm256_set1_pd(-0.0), a.raw); }
  friend V select(Mask mask, V a, V b) { return _mm256_blendv_pd(b.raw, a.raw, mask.raw); }
  friend double sumOf(V a) {
    __m128d half = _mm_add_pd(_mm256_castpd256_pd128(a.raw), _mm256_extractf128_pd(a.raw, 1));
    return _mm_cvtsd_f64(_mm_add_sd(half, _mm_unpackhi_pd(half, half)));
  }
  friend double maxOf(V a) {
    __m128d half = _mm_max_pd(_mm256_castpd256_pd128(a.raw), _mm256_extractf128_pd(a.raw, 1));
    return _mm_cvtsd_f64(_mm_max_sd(half, _mm_unpackhi_pd(half, half)));
  }
};

struct Ints {
  __m256i raw;

  Ints(__m256i value) : raw(value) {}
  Ints(int32_t value) : raw(_mm256_set1_epi32(value)) {}

  static Ints load(const int32_t* from) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  }
  void store(int32_t* to) const { _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), raw); }

  friend Ints operator+(Ints a, Ints b) { return _mm256_add_epi32(a.raw, b.raw); }
  friend Ints operator-(Ints a, Ints b) { return _mm256_sub_epi32(a.raw, b.raw); }
  friend Ints select(Floats::Mask mask, Ints a, Ints b) {
    return _mm256_blendv_epi8(b.raw, a.raw, _mm256_castps_si256(mask.raw));
  }
};

inline bool allEqual(Ints a, Ints b) {
  return _mm256_movemask_epi8(_mm256_cmpeq_epi32(a.raw, b.raw)) == -1;
}
inline Ints bitsOf(Floats a) { return _mm256_castps_si256(a.raw); }
inline Floats fromBits(Ints a) { return _mm256_castsi256_ps(a.raw); }
inline Ints truncate(Floats a) { return _mm256_cvttps_epi32(a.raw); }
inline Floats toFloats(Ints a) { return _mm256_cvtepi32_ps(a.raw); }
inline Ints addWhere(Floats::Mask mask, Ints a, Ints b) {
  return a + _mm256_and_si256(_mm256_castps_si256(mask.raw), b.raw);
}
inline Ints incrementWhere(Floats::Mask mask, Ints a) { return a - _mm256_castps_si256(mask.raw); }
inline Ints maxSigned(Ints a, Ints b) { return _mm256_max_epi32(a.raw, b.raw); }
inline Ints maxUnsigned(Ints a, Ints b) { return _mm256_max_epu32(a.raw, b.raw); }
inline Floats gather(const float* table, Ints at) { return _mm256_i32gather_ps(table, at.raw, 4); }
inline Ints gather(const int32_t* table, Ints at) {
  return _mm256_i32gather_epi32(table, at.raw, 4);
}
inline Ints shiftLeft(Ints a, int bits) { return _mm256_slli_epi32(a.raw, bits); }
inline Ints shiftRight(Ints a, int bits) { return _mm256_srai_epi32(a.raw, bits); }

inline HalfDoubles widenLow(Floats a) { return _mm256_cvtps_pd(_mm256_castps256_ps128(a.raw)); }
inline HalfDoubles widenHigh(Floats a) { return _mm256_cvtps_pd(_mm256_extractf128_ps(a.raw, 1)); }
inline Floats narrow(HalfDoubles low, HalfDoubles high) {
  return _mm256_set_m128(_mm256_cvtpd_ps(high.raw), _mm256_cvtpd_ps(low.raw));
}

// AVX2 cannot convert 64-bit integers, but 2^52 + n holds a small whole n in its lowest bits.
inline HalfDoubles exponentField(HalfDoubles a) {
  __m256d field = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a.raw), 52));
  return HalfDoubles(_mm256_or_pd(field, _mm256_set1_pd(0x1p52))) - 0x1p52;
}
inline HalfDoubles fromExponentField(HalfDoubles a) {
  return _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256((a + 0x1p52).raw), 52));
}

#define MOVES_LANES

template <int kPartner>
Floats exchangeLanes(Floats a) {
  constexpr int kInHalf = 0b11100100 ^ (kPartner % 4 * 0b01010101);
  const __m256 near = kPartner % 4 ? _mm256_permute_ps(a.raw, kInHalf) : a.raw;
  return kPartner < 4 ? near : _mm256_permute2f128_ps(near, near, 1);
}
template <int kPartner>
HalfDoubles exchangeLanes(HalfDoubles a) {
  return _mm256_castps_pd(exchangeLanes<2 * kPartner>(Floats(_mm256_castpd_ps(a.raw))).raw);
}

template <int kFromFirst>
Floats blendLanes(Floats a, Floats b) {
  return _mm256_blend_ps(b.raw, a.raw, kFromFirst);
}
template <int kFromFirst>
HalfDoubles blendLanes(HalfDoubles a, HalfDoubles b) {
  return _mm256_blend_pd(b.raw, a.raw, kFromFirst);
}

// For each mask, the 32-bit word that each word of a split vector comes from.
template <int kLanes>
struct SplitOrders {
  uint8_t sources[1 << kLanes][8] = {};

  constexpr SplitOrders() {
    constexpr int kWords = 8 / kLanes;
    for (int mask = 0; mask < 1 << kLanes; mask++) {
      for (int lane = 0, front = 0, back = kLanes; lane < kLanes; lane++) {
        const int place = mask >> lane & 1 ? front++ : --back;
        for (int word = 0; word < kWords; word++)
          sources[mask][place * kWords + word] = static_cast<uint8_t>(lane * kWords + word);
      }
    }
  }
};

template <int kLanes>
__m256 splitWords(__m256 words, uint32_t mask) {
  static constexpr SplitOrders<kLanes> kOrders;
  const __m128i order = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(kOrders.sources[mask]));
  return _mm256_permutevar8x32_ps(words, _mm256_cvtepu8_epi32(order));
}
inline Floats splitLanes(Floats a, Floats::Mask mask) {
  return splitWords<8>(a.raw, lanesOf(mask));
}
inline HalfDoubles splitLanes(HalfDoubles a, HalfDoubles::Mask mask) {
  return _mm256_castps_pd(splitWords<4>(_mm256_castpd_ps(a.raw), lanesOf(mask)));
}

}  // namespace streamscore::avx2
