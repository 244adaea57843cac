#pragma once

#include <cstddef>
#include <cstdint>

namespace streamscore {

// Asks for the memory `offset` bytes past `base`, which may lie past the end of its array.
inline void prefetch([[maybe_unused]] const void* base, [[maybe_unused]] size_t offset) {
#if defined(__GNUC__)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(base) + offset));
#endif
}

}  // namespace streamscore
