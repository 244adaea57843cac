// Reads memory and does next to nothing with it: the speed limit that the benchmark compares with.
#pragma once

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <size_t kCount>
Floats readLines(const float* const* streams, size_t lines) {
  const float* values[kCount];
  for (size_t i = 0; i < kCount; i++) values[i] = streams[i];
  Floats seen = 0.0;
  for (size_t at = 0; at < 16 * lines; at += 16) {
    Floats line = 0.0;
    for (const float* array : values) {
      prefetchAhead(array, at);
      for (size_t lane = 0; lane < 16; lane += kLanes)
        line = max(Floats::load(array + at + lane), line);
    }
    seen = max(line, seen);
  }
  return seen;
}

// Reads so many 64-byte lines of two or three streams side by side, which is faster than in turn.
KERNEL inline uint32_t readMemory(const float* const* streams, size_t count, size_t lines) {
  return sumLanes(bitsOf(count == 3 ? readLines<3>(streams, lines) : readLines<2>(streams, lines)));
}

}  // namespace streamscore::ISA
