#include "base/recycled.h"

#include <new>
#include <utility>

namespace streamscore {
namespace {

constexpr std::align_val_t kAlignment{64};

#ifdef SANITIZED
constexpr bool kRecycles = false;  // a sanitizer must see each block's true size and life
#else
constexpr bool kRecycles = true;
#endif

thread_local BlockStore* inUse = nullptr;

}  // namespace

BlockStore::Use::Use(BlockStore& store) : before_(std::exchange(inUse, &store)) {}

BlockStore::Use::~Use() { inUse = before_; }

BlockStore::~BlockStore() {
  for (Shelf& shelf : shelves_) {
    while (shelf.count > 0) ::operator delete(shelf.blocks[--shelf.count], kAlignment);
  }
}

size_t BlockStore::shelfFor(size_t bytes) {
  size_t smaller = 0;
  for (size_t size : kSizes) smaller += size < bytes;
  return smaller;
}

void* takeBlock(size_t bytes) {
  if (!kRecycles || bytes > kLargestRecycled) return ::operator new(bytes, kAlignment);
  const size_t nth = BlockStore::shelfFor(bytes);
  BlockStore* const store = inUse;
  if (!store || store->shelves_[nth].count == 0)
    return ::operator new(BlockStore::kSizes[nth], kAlignment);
  BlockStore::Shelf& shelf = store->shelves_[nth];
  return shelf.blocks[--shelf.count];
}

void giveBlockBack(void* block, size_t bytes) noexcept {
  BlockStore* const store = kRecycles && bytes <= kLargestRecycled ? inUse : nullptr;
  BlockStore::Shelf* const shelf = store ? &store->shelves_[BlockStore::shelfFor(bytes)] : nullptr;
  if (!shelf || shelf->count == shelf->blocks.size()) return ::operator delete(block, kAlignment);
  shelf->blocks[shelf->count++] = block;
}

}  // namespace streamscore
