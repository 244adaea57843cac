#pragma once

#include <cstdint>

#if defined(_MSC_VER)
#include <intrin.h>
#endif

namespace streamscore {

// The position of the lowest bit that is set. Static, as each instruction set needs its own copy.
static inline uint32_t lowestBit(uint64_t bits) {
#if defined(_MSC_VER)
  unsigned long bit;
  _BitScanForward64(&bit, bits);
  return bit;
#else
  return static_cast<uint32_t>(__builtin_ctzll(bits));
#endif
}

}  // namespace streamscore
