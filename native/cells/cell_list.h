// Puts amounts for the cells of one slot in order, and adds those of the same cell.
#pragma once

#include <vector>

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
    if (size_ == entries_.size()) entries_.resize(2 * size_ + 16);
    entries_[size_++] = {cell, amount};
  }
  void add(Run run);

  // The sums by rising cell. Each is added up in the order in which its amounts came.
  const CellAmount* sorted();
  size_t size() const { return size_; }

  // Writes the sums that are not 0, and empties the list.
  void drainInto(RunWriter& writer, double factor);

 private:
  void sortByComparing();
  void sortByMarking();

  const size_t cells_;
  std::vector<CellAmount> entries_;
  size_t size_ = 0;
  size_t sortedSize_ = 0;  // the entries up to here are known to be in order
};

}  // namespace streamscore
