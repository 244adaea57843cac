// Reads any element type into a block of floats or doubles.
#pragma once

#include <cstring>

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

inline float floatOfBits(uint32_t bits) {
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// The upper half of a float.
struct Bfloat16 {
  uint16_t bits;
  operator float() const { return floatOfBits(uint32_t{bits} << 16); }
};

// A sign, five bits of exponent and ten of fraction. Moved up by 13, these lie where a float's do,
// and only the exponent's bias is left to change, from 15 to 127: 1.5 is 0x3e00, then 0x07c00000,
// then 0x3fc00000. Every case is computed and one is chosen, so that the loop vectorises.
struct Float16 {
  uint16_t bits;
  operator float() const {
    constexpr uint32_t kOne = 1 << 23, kBias = (127 - 15) * kOne;
    const uint32_t moved = (bits & 0x7fffu) << 13;
    // The top exponent, of infinity and NaN, must become a float's top one: 31 + 2 * 112 = 255.
    const float normal = floatOfBits(moved + (moved >= 31 * kOne ? 2 * kBias : kBias));
    // Given a leading 1 that is then subtracted, since subnormal floats are slow to compute with.
    const float subnormal = floatOfBits(moved + kBias + kOne) - 0x1p-14f;
    const float magnitude = moved < kOne ? subnormal : normal;
    return bits & 0x8000u ? -magnitude : magnitude;
  }
};

template <class From, class To>
void convertFrom(const void* source, size_t stride, size_t count, To* __restrict to) {
  const From* __restrict from = static_cast<const From*>(source);
  if (stride != 1) {
    for (size_t i = 0; i < count; i++) to[i] = static_cast<To>(from[i * stride]);
    return;
  }
  // Runs of a fixed length, which the compiler turns into vector conversions.
  constexpr size_t kRun = 64;
  size_t at = 0;
  for (; at + kRun <= count; at += kRun) {
    for (size_t i = 0; i < kRun; i += 64 / sizeof(From)) prefetchAhead(from, at + i);
    for (size_t i = 0; i < kRun; i++) to[at + i] = static_cast<To>(from[at + i]);
  }
  for (; at < count; at++) to[at] = static_cast<To>(from[at]);
}

template <class To>
void convert(ElementType type, const void* from, size_t stride, size_t count, To* to) {
  switch (type) {
    case ElementType::kInt8:
      return convertFrom<int8_t>(from, stride, count, to);
    case ElementType::kUint8:
      return convertFrom<uint8_t>(from, stride, count, to);
    case ElementType::kInt16:
      return convertFrom<int16_t>(from, stride, count, to);
    case ElementType::kUint16:
      return convertFrom<uint16_t>(from, stride, count, to);
    case ElementType::kInt32:
      return convertFrom<int32_t>(from, stride, count, to);
    case ElementType::kUint32:
      return convertFrom<uint32_t>(from, stride, count, to);
    case ElementType::kInt64:
      return convertFrom<int64_t>(from, stride, count, to);
    case ElementType::kUint64:
      return convertFrom<uint64_t>(from, stride, count, to);
    case ElementType::kFloat32:
      return convertFrom<float>(from, stride, count, to);
    case ElementType::kFloat64:
      return convertFrom<double>(from, stride, count, to);
    case ElementType::kFloat16:
      return convertFrom<Float16>(from, stride, count, to);
    case ElementType::kBfloat16:
      return convertFrom<Bfloat16>(from, stride, count, to);
  }
}

}  // namespace streamscore::ISA
