#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace streamscore {

// For fresh memory that is about to be written in full. Faulting it in by small pages can take
// longer than sorting it, and Linux often gives large ones only to those who ask.
inline void expectFill([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr uintptr_t kHugePage = 2 << 20;
  const auto address = reinterpret_cast<uintptr_t>(memory);
  const uintptr_t begin = (address + kHugePage - 1) & ~(kHugePage - 1);
  const uintptr_t end = (address + bytes) & ~(kHugePage - 1);
  if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
}

// An uninitialised array that is about to be written in full.
template <class T>
std::unique_ptr<T[]> arrayToFill(size_t count) {
  std::unique_ptr<T[]> array(new T[count]);
  expectFill(array.get(), count * sizeof(T));
  return array;
}

}  // namespace streamscore
