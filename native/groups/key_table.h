// A map from a key, under a parent, to a code.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/prefetch.h"

namespace streamscore {

// Small keys with no parent, the usual kind, index a table directly. The others are hashed with a
// secret, so that no choice of keys makes them collide.
class KeyTable {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // The direct table is cleared, so it is kept in proportion to the rows that will use it.
  KeyTable(size_t rows, bool hasParents)
      : directLimit_(hasParents ? 0 : std::clamp<size_t>(4 * rows, 256, 1 << 21)) {}

  // The key's code, to be assigned if it is `kAbsent`. Valid until the next call.
  uint32_t& at(uint32_t parent, uint64_t key);

  // Writes each key's code, or `kAbsent`. `parents` is null for a table that has none, and may be
  // `codes` itself.
  template <class Key>
  void find(const Key* keys, const uint32_t* parents, size_t count, uint32_t* codes) const {
    const uint32_t* direct = direct_.data();
    const uint64_t beyond = direct_.size() - 1;
    const auto findSmall = [=](size_t i) { return direct[std::min<uint64_t>(keys[i], beyond)]; };
    if (hashed_ == 0) return forEachKey(keys, count, codes, findSmall);
    const Buckets buckets = buckets_;
    if (parents) {
      return forEachKey(keys, count, codes,
                        [=](size_t i) { return buckets.of(parents[i], keys[i]).code; });
    }
    // Only a mix of small and large keys costs a branch that cannot be predicted.
    forEachKey(keys, count, codes, [=](size_t i) {
      return keys[i] < beyond ? findSmall(i) : buckets.of(0, keys[i]).code;
    });
  }

 private:
  struct Bucket {
    uint64_t key;
    uint32_t parent;
    uint32_t code;
  };

  struct Buckets {
    Bucket* all = nullptr;
    size_t mask = 0;
    uint64_t secret = 0;

    Bucket& of(uint32_t parent, uint64_t key) const {
      constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
      uint64_t hash = (key + parent * secret) ^ secret;
      hash = (hash ^ hash >> 32) * secret;
      hash = (hash ^ hash >> 32) * kGoldenRatio;
      for (size_t at = static_cast<size_t>(hash >> 32);; at++) {
        Bucket& bucket = all[at & mask];
        if (((bucket.key ^ key) | (bucket.parent ^ parent)) == 0 || bucket.code == kAbsent)
          return bucket;
      }
    }
  };

  template <class Key, class Find>
  static void forEachKey(const Key* keys, size_t count, uint32_t* codes, Find find) {
    constexpr size_t kRun = 8;
    size_t at = 0;
    for (; at + kRun <= count; at += kRun) {
      prefetch(keys + at, 2048);
      for (size_t i = 0; i < kRun; i++) codes[at + i] = find(at + i);
    }
    for (; at < count; at++) codes[at] = find(at);
  }

  void growBuckets();

  size_t directLimit_;
  std::vector<uint32_t> direct_{kAbsent};  // the last entry stands for all keys beyond it
  std::vector<Bucket> storage_;
  Buckets buckets_;
  size_t hashed_ = 0;
};

}  // namespace streamscore
