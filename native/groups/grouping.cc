#include "groups/grouping.h"

#include <utility>

#include "base/require.h"
#include "base/starts.h"

namespace streamscore {
namespace {

template <class Body>
auto withKeys(const KeyColumn& column, Body body) {
  switch (column.bytesPerKey) {
    case 1:
      return body(reinterpret_cast<const uint8_t*>(column.data));
    case 2:
      return body(reinterpret_cast<const uint16_t*>(column.data));
    case 4:
      return body(reinterpret_cast<const uint32_t*>(column.data));
    default:
      return body(reinterpret_cast<const uint64_t*>(column.data));
  }
}

class KeyLister {
 public:
  explicit KeyLister(const KeyColumns& keys) : index_(keys) {}

  void addRange(size_t begin, size_t end, size_t most) {
    constexpr size_t kRun = 512;
    uint32_t codes[kRun];
    for (; begin < end && found_.size() <= most; begin += kRun) {
      const size_t count = std::min(kRun, end - begin);
      index_.find(begin, count, codes);
      size_t* rows = rows_.data();
      for (size_t i = 0; i < count; i++) {
        if (codes[i] != KeyTable::kAbsent) {
          rows[codes[i]]++;
        } else {
          add(begin + i, 1);
          rows = rows_.data();
        }
      }
    }
  }

  // `later` has read rows that come after these.
  void addAll(const KeyLister& later) {
    for (size_t i = 0; i < later.found_.size(); i++) add(later.found_[i].firstRow, later.rows_[i]);
  }

  size_t size() const { return found_.size(); }

  std::vector<DistinctKey> take() {
    for (size_t i = 0; i < found_.size(); i++) found_[i].rows = rows_[i];
    return std::move(found_);
  }

 private:
  void add(size_t row, size_t rows) {
    const auto [code, parent] = index_.at(row);
    if (code == KeyTable::kAbsent) {
      code = static_cast<uint32_t>(found_.size());
      found_.push_back({row, 0, parent});
      rows_.push_back(0);
    }
    rows_[code] += rows;
  }

  KeyIndex index_;
  std::vector<DistinctKey> found_;
  std::vector<size_t> rows_;  // apart from `found_`, so that more of them share a cache line
};

}  // namespace

KeyIndex::KeyIndex(const KeyColumns& keys) : keys_(keys), codesUsed_(keys.columns.size()) {
  require(!keys.columns.empty(), "expected a column of keys");
  for (size_t level = 0; level < keys.columns.size(); level++)
    tables_.emplace_back(keys.rows, level > 0);
}

KeyIndex::Entry KeyIndex::at(size_t row) {
  uint32_t parent = 0;
  for (size_t level = 0;; level++) {
    const uint64_t key =
        withKeys(keys_.columns[level], [&](auto* all) -> uint64_t { return all[row]; });
    uint32_t& code = tables_[level].at(parent, key);
    if (level + 1 == tables_.size()) return {code, parent};
    if (code == KeyTable::kAbsent) code = codesUsed_[level]++;
    parent = code;
  }
}

void KeyIndex::find(size_t begin, size_t count, uint32_t* codes) const {
  for (size_t level = 0; level < tables_.size(); level++) {
    withKeys(keys_.columns[level], [&](auto* all) {
      tables_[level].find(all + begin, level > 0 ? codes : nullptr, count, codes);
    });
  }
}

std::optional<std::vector<DistinctKey>> distinctKeys(const KeyColumns& keys, size_t most,
                                                     Pool& pool) {
  // The answer is the same however the rows are cut, so each thread takes one range.
  constexpr size_t kSmallestShared = 1 << 17;
  const size_t ranges = std::clamp<size_t>(keys.rows / kSmallestShared, 1, pool.threads());
  std::vector<std::optional<KeyLister>> listers(ranges);
  pool.run(ranges, [&](size_t i) {
    listers[i].emplace(keys).addRange(keys.rows * i / ranges, keys.rows * (i + 1) / ranges, most);
  });
  KeyLister& all = *listers[0];
  for (size_t i = 1; i < ranges && all.size() <= most; i++) all.addAll(*listers[i]);
  if (all.size() > most) return std::nullopt;
  return all.take();
}

Grouping::Grouping(const KeyColumns& keys, const double* firstRows, const int32_t* groups,
                   size_t distinct, size_t count)
    : index_(keys), rows_(keys.rows), count_(count) {
  require(count > 0 && count <= keys.rows, "bad number of groups");
  for (size_t i = 0; i < distinct; i++) {
    const double row = firstRows[i];
    const uint32_t group = static_cast<uint32_t>(groups[i]);
    require(row >= 0 && row < static_cast<double>(rows_) && group < count, "bad groups");
    index_.at(static_cast<size_t>(row)).code = group;
  }
}

void Grouping::read(size_t firstRow, size_t rows, int32_t* groups) const {
  index_.find(firstRow, rows, reinterpret_cast<uint32_t*>(groups));
  const int32_t last = static_cast<int32_t>(count_ - 1);
  for (size_t i = 0; i < rows; i++) groups[i] = groups[i] < 0 ? last : groups[i];
}

std::vector<double> sortRows(const Grouping& grouping, uint32_t* order) {
  require(grouping.rows() <= UINT32_MAX, "too many rows to sort");
  std::vector<int32_t> groups(grouping.rows());
  grouping.read(0, groups.size(), groups.data());
  std::vector<uint32_t> places(grouping.count());
  for (int32_t group : groups) places[group]++;
  countsToStarts(places);
  for (uint32_t row = 0; row < groups.size(); row++) order[places[groups[row]]++] = row;
  return {places.begin(), places.end()};
}

}  // namespace streamscore
