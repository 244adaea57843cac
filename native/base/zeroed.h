#pragma once

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "base/recycled.h"

namespace streamscore {

struct FreeZeroed {
  void operator()(void* memory) const {
    bytes > kLargestRecycled ? std::free(memory) : giveBlockBack(memory, bytes);
  }

  size_t bytes = 0;
};

template <class T>
using Zeroed = std::unique_ptr<T[], FreeZeroed>;

// Unlike a vector, a large array of these takes memory only where it is written.
template <class T>
Zeroed<T> zeroed(size_t count) {
  const size_t bytes = (count + 1) * sizeof(T);
  void* memory = bytes > kLargestRecycled ? std::calloc(count + 1, sizeof(T))
                                          : std::memset(takeBlock(bytes), 0, bytes);
  if (!memory) throw std::bad_alloc();
  return Zeroed<T>(static_cast<T*>(memory), {bytes});
}

}  // namespace streamscore
