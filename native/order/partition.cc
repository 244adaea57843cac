#include "order/partition.h"

#include <cstring>

#include <utility>

#include "order/prefetch.h"
#include "parallel/shards.h"

namespace streamscore {
namespace {

// Numbers keys in order of arrival. Small keys, the usual kind, index a table directly.
class KeyTable {
 public:
  struct Entry {
    uint64_t key;
    size_t firstRow;
  };

  uint32_t codeOf(uint64_t key, size_t row) {
    uint32_t& slot = key < kDirect ? direct_[key] : hashed(key);
    if (slot == kEmpty) {
      slot = static_cast<uint32_t>(entries_.size());
      entries_.push_back({key, row});
    }
    return slot;
  }

  template <class Key>
  void encode(const Key* keys, size_t begin, size_t count, uint32_t* codes) {
    const uint32_t* direct = direct_.data();
    // A run of known small keys needs no branch. Any other run is done again with care.
    constexpr size_t kRun = 16;
    for (size_t first = 0; first < count; first += kRun) {
      const Key* run = keys + begin + first;
      const size_t size = std::min(kRun, count - first);
      prefetch(run, 2048);
      uint32_t all = size == kRun ? 0 : kEmpty;
      for (size_t i = 0; size == kRun && i < kRun; i++) {
        all |= codes[first + i] = direct[std::min<uint64_t>(run[i], kDirect)];
      }
      for (size_t i = 0; all == kEmpty && i < size; i++)
        codes[first + i] = codeOf(run[i], begin + first + i);
    }
  }

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  static constexpr uint32_t kEmpty = UINT32_MAX;
  static constexpr size_t kDirect = 1024;

  uint32_t& hashed(uint64_t key) {
    if (4 * entries_.size() >= slots_.size()) grow();
    return probe(key);
  }

  uint32_t& probe(uint64_t key) {
    constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    for (size_t at = static_cast<size_t>(((key ^ key >> 32) * kGoldenRatio) >> 32);; at++) {
      uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kEmpty || entries_[slot].key == key) return slot;
    }
  }

  void grow() {
    size_t size = 1024;
    while (size <= 8 * entries_.size()) size *= 2;
    slots_.assign(size, kEmpty);
    for (size_t code = 0; code < entries_.size(); code++)
      probe(entries_[code].key) = static_cast<uint32_t>(code);
  }

  std::vector<uint32_t> direct_ = std::vector<uint32_t>(kDirect + 1, kEmpty);
  std::vector<uint32_t> slots_;
  std::vector<Entry> entries_;
};

// The keys are read once, into `codes`, so another thread that changes them can do no harm.
struct Shard {
  KeyTable table;
  uint32_t* codes;
  size_t begin, count;
  std::vector<uint32_t> places;  // for each code: its count, then where its rows go

  // Loads a few codes before `visit` stores anything: a load may have to wait for earlier stores.
  template <class Visit>
  void forEachCode(Visit visit) const {
    constexpr size_t kRun = 8;
    const uint32_t* const all = codes;
    const size_t size = count;
    size_t at = 0;
    for (; at + kRun <= size; at += kRun) {
      uint32_t run[kRun];
      for (size_t i = 0; i < kRun; i++) run[i] = all[at + i];
      for (size_t i = 0; i < kRun; i++) visit(at + i, run[i]);
    }
    for (; at < size; at++) visit(at, all[at]);
  }

  template <class Key>
  void encode(const char* data) {
    table.encode(reinterpret_cast<const Key*>(data), begin, count, codes);
  }

  void countCodes() {
    places.resize(table.entries().size());
    uint32_t* counts = places.data();
    forEachCode([&](size_t, uint32_t code) { counts[code]++; });
  }

  // `Size` is a constant for the common widths, so that each copy is one instruction.
  template <class Size>
  void move(const MovedColumn& column, Size bytes) const {
    const char* from = column.from + begin * bytes;
    char* const to = column.to;
    forEachCode([=](size_t row, size_t place) {
      // A hundred streams of writes are too many for the hardware to see coming.
      prefetch(to + place * bytes, 64);
      std::memcpy(to + place * bytes, from + row * bytes, bytes);
    });
  }

  void move(const std::vector<MovedColumn>& columns) {
    uint32_t* next = places.data();
    forEachCode([next, rows = codes](size_t row, uint32_t code) { rows[row] = next[code]++; });
    for (const MovedColumn& column : columns) {
      switch (column.bytesPerRow) {
        case 0:
          break;
        case 1:
          move(column, std::integral_constant<size_t, 1>());
          break;
        case 4:
          move(column, std::integral_constant<size_t, 4>());
          break;
        case 8:
          move(column, std::integral_constant<size_t, 8>());
          break;
        default:
          move(column, column.bytesPerRow);
      }
    }
  }
};

// Numbers each shard's keys on their own, and then calls `next(shard)` while they are in cache.
template <class Next>
std::vector<Shard> encodeShards(const KeyColumn& keys, uint32_t* codes, Pool& pool, Next next) {
  const Shards ranges(keys.rows, 1, 1 << 18);
  std::vector<Shard> shards(ranges.count());
  pool.run(shards.size(), [&](size_t i) {
    Shard& shard = shards[i];
    shard.begin = ranges.begin(i);
    shard.count = ranges.end(i) - shard.begin;
    shard.codes = codes + shard.begin;
    switch (keys.bytesPerKey) {
      case 1:
        shard.encode<uint8_t>(keys.data);
        break;
      case 2:
        shard.encode<uint16_t>(keys.data);
        break;
      case 4:
        shard.encode<uint32_t>(keys.data);
        break;
      default:
        shard.encode<uint64_t>(keys.data);
    }
    next(shard);
  });
  return shards;
}

}  // namespace

std::vector<size_t> numberKeys(const KeyColumn& keys, uint32_t* numbers, Pool& pool) {
  std::vector<Shard> shards = encodeShards(keys, numbers, pool, [](Shard&) {});
  KeyTable all;
  for (Shard& shard : shards) {
    for (const auto& entry : shard.table.entries())
      shard.places.push_back(all.codeOf(entry.key, entry.firstRow));
  }
  pool.run(shards.size(), [&](size_t i) {
    const Shard& shard = shards[i];
    shard.forEachCode([rows = shard.codes, global = shard.places.data()](
                          size_t row, uint32_t code) { rows[row] = global[code]; });
  });
  std::vector<size_t> firstRows;
  for (const auto& entry : all.entries()) firstRows.push_back(entry.firstRow);
  return firstRows;
}

std::vector<Group> partition(const KeyColumn& keys, const std::vector<MovedColumn>& columns,
                             Pool& pool) {
  // Kept for the next batch, since fresh memory costs more in page faults than filling it does.
  constexpr size_t kLargestKept = 1 << 20;
  thread_local std::vector<uint32_t> kept;
  std::vector<uint32_t> once;
  std::vector<uint32_t>& codes = keys.rows <= kLargestKept ? kept : once;
  if (codes.size() < keys.rows) codes.resize(keys.rows);
  std::vector<Shard> shards =
      encodeShards(keys, codes.data(), pool, [](Shard& shard) { shard.countCodes(); });

  KeyTable all;
  std::vector<size_t> next;
  const auto forEachCount = [&](auto visit) {
    for (Shard& shard : shards) {
      const auto& entries = shard.table.entries();
      for (size_t code = 0; code < entries.size(); code++) {
        const uint32_t group = all.codeOf(entries[code].key, entries[code].firstRow);
        if (group == next.size()) next.push_back(0);
        visit(next[group], shard.places[code]);
      }
    }
  };
  forEachCount([](size_t& total, uint32_t count) { total += count; });

  std::vector<Group> groups;
  size_t end = 0;
  for (size_t group = 0; group < next.size(); group++) {
    end += std::exchange(next[group], end);
    groups.push_back({all.entries()[group].firstRow, end});
  }
  forEachCount([](size_t& place, uint32_t& count) {
    place += std::exchange(count, static_cast<uint32_t>(place));
  });

  pool.run(shards.size(), [&](size_t i) { shards[i].move(columns); });
  return groups;
}

}  // namespace streamscore
