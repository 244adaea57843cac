#include "cells/cell_list.h"

#include <algorithm>
#include <utility>

#include "base/lowest_bit.h"
#include "base/zeroed.h"

namespace streamscore {
namespace {

constexpr size_t kMostMarked = 1 << 19;

// Calls `visit(64 * word + bit)` for each set bit of `words[word]`, and clears them.
template <class Visit>
void takeBits(uint64_t* words, size_t word, Visit visit) {
  for (uint64_t bits = std::exchange(words[word], 0); bits != 0; bits &= bits - 1) {
    visit(64 * word + lowestBit(bits));
  }
}

// All 0 between uses. A bit marks each cell in use, and a coarser bit each word of those bits.
struct Marks {
  double sums[kMostMarked];
  uint64_t fine[kMostMarked / 64], coarse[kMostMarked / 64 / 64];
};

}  // namespace

void CellList::add(Run run) {
  const bool isFirst = size_ == 0;
  // A cell takes at least one byte.
  entries_.resize(std::max<size_t>(entries_.size(), size_ + (run.end - run.begin)));
  CellAmount* to = entries_.data() + size_;
  forEachCell(run, cells_, [&](uint32_t cell, double amount) { *to++ = {cell, amount}; });
  size_ = to - entries_.data();
  if (isFirst) sortedSize_ = size_;
}

const CellAmount* CellList::sorted() {
  if (size_ > 1 && sortedSize_ < size_) {
    cells_ <= kMostMarked ? sortByMarking() : sortByComparing();
  }
  sortedSize_ = size_;
  return entries_.data();
}

void CellList::sortByComparing() {
  std::stable_sort(entries_.begin(), entries_.begin() + size_,
                   [](const CellAmount& a, const CellAmount& b) { return a.cell < b.cell; });
  size_t last = 0;
  for (size_t i = 1; i < size_; i++) {
    if (entries_[i].cell == entries_[last].cell) {
      entries_[last].amount += entries_[i].amount;
    } else {
      entries_[++last] = entries_[i];
    }
  }
  size_ = last + 1;
}

void CellList::sortByMarking() {
  thread_local const Zeroed<Marks> own = zeroed<Marks>(1);
  Marks& marks = own[0];
  CellAmount* const entries = entries_.data();
  uint32_t lowest = UINT32_MAX, highest = 0;
  for (size_t i = 0, size = size_; i < size; i++) {
    const uint32_t cell = entries[i].cell;
    marks.sums[cell] += entries[i].amount;
    marks.fine[cell / 64] |= uint64_t{1} << cell % 64;
    marks.coarse[cell / 4096] |= uint64_t{1} << cell / 64 % 64;
    lowest = std::min(lowest, cell);
    highest = std::max(highest, cell);
  }
  CellAmount* to = entries;
  for (size_t coarse = lowest / 4096; coarse <= highest / 4096; coarse++) {
    takeBits(marks.coarse, coarse, [&](size_t fine) {
      takeBits(marks.fine, fine, [&](size_t cell) {
        *to++ = {static_cast<uint32_t>(cell), std::exchange(marks.sums[cell], 0)};
      });
    });
  }
  size_ = to - entries;
}

void CellList::drainInto(RunWriter& writer, double factor) {
  const CellAmount* entries = sorted();
  writer.reserve(size_);
  for (size_t i = 0; i < size_; i++) {
    const double amount = entries[i].amount * factor;
    if (amount != 0) writer.add(entries[i].cell, amount);
  }
  size_ = sortedSize_ = 0;
}

}  // namespace streamscore
