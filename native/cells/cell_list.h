// Puts amounts for the cells of one slot in order, and adds those of the same cell.
#pragma once

#include <memory>

#include "cells/runs.h"

namespace streamscore {

struct CellAmount {
  uint32_t cell;
  double amount;
};

class CellList {
 public:
  explicit CellList(size_t cells) : cells_(cells) {}

  void add(uint32_t cell, double amount) {
    if (size_ == capacity_) reserve(2 * size_ + 16);
    entries_[size_++] = {cell, amount};
  }
  // Takes the place of all that the list held.
  void assignSum(const SlotRun* runs, size_t count);

  // The sums by rising cell. Each is added up in the order in which its amounts came.
  const CellAmount* sorted();
  size_t size() const { return size_; }

  // Writes the sums that are not 0, and empties the list.
  void drainInto(RunWriter& writer, double factor);

 private:
  void reserve(size_t capacity);
  void sortByComparing();
  void sortByMarking();

  const size_t cells_;
  std::unique_ptr<CellAmount[]> entries_;  // not a vector, which would clear what it reserves
  size_t capacity_ = 0;
  size_t size_ = 0;
  size_t sortedSize_ = 0;  // the entries up to here are known to be in order
};

}  // namespace streamscore
