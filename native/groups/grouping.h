// Which group each row of a batch belongs to.
//
// No array of group ids as long as the batch is ever made. `distinctKeys` reads the keys once to
// list them, JavaScript decides the group of each, and a `Grouping` then looks every block's rows
// up while the reductions have that block in cache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "groups/key_table.h"
#include "parallel/pool.h"

namespace streamscore {

// Keys are equal if their bits are.
struct KeyColumn {
  const char* data;
  size_t bytesPerKey;
};

// A row's key is its entries in all the columns, outermost first.
struct KeyColumns {
  std::vector<KeyColumn> columns;
  size_t rows;
};

struct DistinctKey {
  size_t firstRow;
  size_t rows;
  uint32_t parent;  // the number of its key without the last column
};

// The keys in order of arrival; nothing if there are more than `most`.
std::optional<std::vector<DistinctKey>> distinctKeys(const KeyColumns&, size_t most, Pool&);

// One table for each column, whose codes are the parents in the next.
class KeyIndex {
 public:
  explicit KeyIndex(const KeyColumns& keys);

  struct Entry {
    uint32_t& code;
    uint32_t parent;
  };
  // A row's entry in the last table, as `KeyTable::at` gives it.
  Entry at(size_t row);
  void find(size_t begin, size_t count, uint32_t* codes) const;

 private:
  const KeyColumns keys_;
  std::vector<KeyTable> tables_;
  std::vector<uint32_t> codesUsed_;
};

class Grouping {
 public:
  // The rows that have the key of `firstRows[i]` belong to `groups[i]`, which is below `count`.
  Grouping(const KeyColumns& keys, const double* firstRows, const int32_t* groups, size_t distinct,
           size_t count);

  size_t rows() const { return rows_; }
  size_t count() const { return count_; }

  // A key that another thread has changed since it was listed goes to the last group.
  void read(size_t firstRow, size_t rows, int32_t* groups) const;

 private:
  KeyIndex index_;
  size_t rows_, count_;
};

// Writes the rows' numbers so that each group's lie together, in their own order. Gives the end of
// each group.
std::vector<double> sortRows(const Grouping&, uint32_t* order);

}  // namespace streamscore
