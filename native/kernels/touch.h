// Reads memory and does next to nothing with it: the speed limit that the benchmark compares with.
#pragma once

#include "simd/sweep.h"

namespace streamscore::ISA {

// Reads the whole groups of four vectors in `count` bytes, aligned for floats.
KERNEL inline uint32_t touch(const void* bytes, size_t count) {
  const float* values = static_cast<const float*>(bytes);
  Floats seen[4] = {0.0, 0.0, 0.0, 0.0};
  for (size_t at = 0; at + 4 * kLanes <= count / sizeof(float); at += 4 * kLanes) {
    for (size_t i = 0; i < 4; i++) {
      prefetchAhead(values, at + i * kLanes);
      seen[i] = max(Floats::load(values + at + i * kLanes), seen[i]);
    }
  }
  return sumLanes(bitsOf(max(max(seen[0], seen[1]), max(seen[2], seen[3]))));
}

}  // namespace streamscore::ISA
