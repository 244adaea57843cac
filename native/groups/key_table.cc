#include "groups/key_table.h"

#include <chrono>
#include <random>
#include <utility>

namespace streamscore {
namespace {

// From the clock and from addresses, which the system randomises.
uint64_t processSecret() {
  static const uint64_t secret = [] {
    const uint64_t time = std::chrono::steady_clock::now().time_since_epoch().count();
    const uint64_t stack = reinterpret_cast<uintptr_t>(&time);
    const uint64_t code = reinterpret_cast<uintptr_t>(&processSecret);
    std::seed_seq seeds{time, time >> 32, stack, stack >> 32, code, code >> 32};
    return std::mt19937_64(seeds)() | 1;
  }();
  return secret;
}

// Each collision is a mispredicted branch, so a table is kept emptier while that is cheap.
size_t bucketsFor(size_t keys) { return keys * (keys <= 1 << 12 ? 16 : keys <= 1 << 17 ? 4 : 2); }

}  // namespace

uint32_t& KeyTable::at(uint32_t parent, uint64_t key) {
  if (key < directLimit_) {
    if (key + 1 >= direct_.size())
      direct_.resize(std::min<size_t>(2 * key + 1, directLimit_) + 1, kAbsent);
    return direct_[key];
  }
  if (bucketsFor(hashed_ + 1) > storage_.size()) growBuckets();
  Bucket& bucket = buckets_.of(parent, key);
  hashed_ += bucket.code == kAbsent;
  bucket.key = key;
  bucket.parent = parent;
  return bucket.code;
}

void KeyTable::growBuckets() {
  const size_t size = std::max<size_t>(256, 2 * storage_.size());
  const std::vector<Bucket> old = std::exchange(storage_, std::vector(size, Bucket{0, 0, kAbsent}));
  buckets_ = {storage_.data(), size - 1, processSecret()};
  for (const Bucket& bucket : old) {
    if (bucket.code != kAbsent) buckets_.of(bucket.parent, bucket.key) = bucket;
  }
}

}  // namespace streamscore
