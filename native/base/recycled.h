// Memory for the many small objects that live for one call. Asking malloc for them takes longer
// than reducing a thousand rows, so each thread keeps a few blocks of each size.
#pragma once

#include <cstddef>
#include <vector>

namespace streamscore {

// Aligned to a cache line. Any thread may give a block back.
void* takeBlock(size_t bytes);
void giveBlockBack(void* block, size_t bytes) noexcept;

// A base for classes that are made with `new`.
struct Recycled {
  static void* operator new(size_t bytes) { return takeBlock(bytes); }
  static void operator delete(void* block, size_t bytes) { giveBlockBack(block, bytes); }
};

template <class T>
struct Recycling {
  using value_type = T;

  Recycling() = default;
  template <class Other>
  Recycling(const Recycling<Other>&) {}

  T* allocate(size_t count) { return static_cast<T*>(takeBlock(count * sizeof(T))); }
  void deallocate(T* block, size_t count) { giveBlockBack(block, count * sizeof(T)); }

  friend bool operator==(Recycling, Recycling) { return true; }
  friend bool operator!=(Recycling, Recycling) { return false; }
};

template <class T>
using RecycledVector = std::vector<T, Recycling<T>>;

}  // namespace streamscore
