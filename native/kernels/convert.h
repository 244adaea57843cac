// Reads any element type into a block of floats or doubles.
#pragma once

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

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
  }
}

}  // namespace streamscore::ISA
