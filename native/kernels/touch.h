// Reads memory and does next to nothing with it: the speed limit that the benchmark compares with.
#pragma once

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

// The streams advance together, as a metric reads its inputs: two are faster than one. A step of
// each is a multiple of 64 bytes.
KERNEL inline uint32_t touch(const Stream* streams, size_t count, size_t steps) {
  constexpr size_t kVectorsPerLine = 16 / kLanes;
  Floats seen = 0.0;
  for (size_t step = 0; step < steps; step++) {
    for (const Stream* stream = streams; stream < streams + count; stream++) {
      const float* values =
          reinterpret_cast<const float*>(stream->data + step * stream->bytesPerStep);
      for (size_t at = 0; at < stream->bytesPerStep / sizeof(float); at += 16) {
        prefetchAhead(values, at);
        Floats line = Floats::load(values + at);
        for (size_t i = 1; i < kVectorsPerLine; i++)
          line = max(Floats::load(values + at + i * kLanes), line);
        seen = max(line, seen);
      }
    }
  }
  return sumLanes(bitsOf(seen));
}

}  // namespace streamscore::ISA
