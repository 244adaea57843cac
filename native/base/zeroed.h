#pragma once

#include <cstdlib>
#include <memory>
#include <new>

namespace streamscore {

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};

template <class T>
using Zeroed = std::unique_ptr<T[], Free>;

// Unlike a vector, a large array of these takes memory only where it is written.
template <class T>
Zeroed<T> zeroed(size_t count) {
  void* memory = std::calloc(count + 1, sizeof(T));
  if (!memory) throw std::bad_alloc();
  return Zeroed<T>(static_cast<T*>(memory));
}

}  // namespace streamscore
