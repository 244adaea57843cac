#pragma once

#include <cstddef>
#include <cstdint>

#if defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace streamscore {

// Asks for the memory `offset` bytes past `base`, which may lie past the end of its array. Static,
// as each instruction set needs its own copy.
static inline void prefetch(const void* base, size_t offset = 0) {
  [[maybe_unused]] const auto address =
      reinterpret_cast<const char*>(reinterpret_cast<uintptr_t>(base) + offset);
#if defined(__GNUC__)
  __builtin_prefetch(address);
#elif defined(_M_X64)
  _mm_prefetch(address, _MM_HINT_T0);
#endif
}

}  // namespace streamscore
