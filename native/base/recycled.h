// Memory for the many small objects that live for one call. Asking malloc for them takes longer
// than reducing a thousand rows, so a few blocks of each size are kept for the next call.
#pragma once

#include <array>
#include <cstddef>
#include <iterator>
#include <vector>

namespace streamscore {

constexpr size_t kLargestRecycled = 1 << 14;

// Where blocks wait between calls. Its owner frees it: a thread-local one would be destroyed as the
// thread ends, by when Node has unloaded the addon.
class BlockStore {
 public:
  // The calling thread uses the store while this lives. Any other time, blocks are malloc's.
  class Use {
   public:
    explicit Use(BlockStore& store);
    ~Use();

   private:
    BlockStore* const before_;
  };

  BlockStore() = default;
  BlockStore(const BlockStore&) = delete;
  ~BlockStore();

 private:
  friend void* takeBlock(size_t);
  friend void giveBlockBack(void*, size_t) noexcept;

  struct Shelf {
    std::array<void*, 16> blocks;
    size_t count = 0;
  };

  static constexpr size_t kSizes[] = {64, 256, 1024, 4096, kLargestRecycled};
  static size_t shelfFor(size_t bytes);

  Shelf shelves_[std::size(kSizes)];
};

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
