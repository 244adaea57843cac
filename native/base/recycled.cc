#include "base/recycled.h"

#include <new>

namespace streamscore {
namespace {

constexpr size_t kLine = 64;
constexpr std::align_val_t kAlignment{kLine};

// The shelf i holds blocks of `kLine << 2 * i` bytes, from 64 to 16,384.
constexpr size_t kShelves = 5;
#ifdef SANITIZED
constexpr size_t kLargest = 0;  // a sanitizer must see each block's true size and life
#else
constexpr size_t kLargest = kLine << 2 * (kShelves - 1);
#endif

size_t shelfFor(size_t bytes) {
  return (bytes > kLine) + (bytes > kLine << 2) + (bytes > kLine << 4) + (bytes > kLine << 6);
}

struct Shelf {
  static constexpr size_t kRoom = 16;

  ~Shelf() {
    while (count > 0) ::operator delete(blocks[--count], kAlignment);
  }

  size_t count = 0;
  void* blocks[kRoom];
};

Shelf& shelfAt(size_t nth) {
  // A variable that has a destructor is found by two calls, and a pointer by one.
  thread_local Shelf* known = nullptr;
  if (known) return known[nth];
  thread_local Shelf shelves[kShelves];
  known = shelves;
  return shelves[nth];
}

}  // namespace

void* takeBlock(size_t bytes) {
  if (bytes > kLargest) return ::operator new(bytes, kAlignment);
  const size_t nth = shelfFor(bytes);
  Shelf& shelf = shelfAt(nth);
  if (shelf.count == 0) return ::operator new(kLine << 2 * nth, kAlignment);
  return shelf.blocks[--shelf.count];
}

void giveBlockBack(void* block, size_t bytes) noexcept {
  Shelf* const shelf = bytes > kLargest ? nullptr : &shelfAt(shelfFor(bytes));
  if (!shelf || shelf->count == Shelf::kRoom) return ::operator delete(block, kAlignment);
  shelf->blocks[shelf->count++] = block;
}

}  // namespace streamscore
