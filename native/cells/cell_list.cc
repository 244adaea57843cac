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

// Adds amounts up by cell, and gives the sums in order.
class Marker {
 public:
  Marker() : marks_(threadMarks()) {}
  // A damaged run throws halfway, and must leave no marks behind.
  ~Marker() {
    drain([](uint32_t, double) {});
  }

  void add(uint32_t cell, double amount) {
    marks_.sums[cell] += amount;
    mark(cell / 64, uint64_t{1} << cell % 64);
  }

  // A run's cells rise, so the bits of a word are gathered in a register.
  void add(Run run, size_t cells) {
    double* const sums = marks_.sums;
    uint32_t word = 0;
    uint64_t bits = 0;
    try {
      forEachCell(run, cells, [&](uint32_t cell, double amount) {
        if (cell / 64 != word && bits != 0) mark(word, std::exchange(bits, 0));
        word = cell / 64;
        bits |= uint64_t{1} << cell % 64;
        sums[cell] += amount;
      });
    } catch (...) {
      mark(word, bits);
      throw;
    }
    if (bits != 0) mark(word, bits);
  }

  // Gives the number of sums.
  size_t drainInto(CellAmount* entries) {
    CellAmount* to = entries;
    drain([&](uint32_t cell, double sum) { *to++ = {cell, sum}; });
    return to - entries;
  }

 private:
  static Marks& threadMarks() {
    thread_local const Zeroed<Marks> own = zeroed<Marks>(1);
    return own[0];
  }

  void mark(uint32_t word, uint64_t bits) {
    marks_.fine[word] |= bits;
    marks_.coarse[word / 64] |= uint64_t{1} << word % 64;
    lowest_ = std::min(lowest_, word / 64);
    end_ = std::max(end_, word / 64 + 1);
  }

  template <class Visit>
  void drain(Visit visit) {
    Marks& marks = marks_;
    for (size_t coarse = lowest_, end = std::exchange(end_, 0); coarse < end; coarse++) {
      takeBits(marks.coarse, coarse, [&](size_t fine) {
        takeBits(marks.fine, fine, [&](size_t cell) {
          visit(static_cast<uint32_t>(cell), std::exchange(marks.sums[cell], 0));
        });
      });
    }
  }

  Marks& marks_;
  uint32_t lowest_ = kMostMarked / 64 / 64, end_ = 0;  // of the coarse words
};

}  // namespace

void CellList::reserve(size_t capacity) {
  if (capacity <= capacity_) return;
  std::unique_ptr<CellAmount[]> grown(new CellAmount[capacity]);
  std::copy_n(entries_.get(), size_, grown.get());
  entries_ = std::move(grown);
  capacity_ = capacity;
}

void CellList::assignSum(const SlotRun* runs, size_t count) {
  // A cell takes at least one byte.
  size_t most = 0;
  for (size_t i = 0; i < count; i++) most += runs[i].run.end - runs[i].run.begin;
  size_ = sortedSize_ = 0;
  if (count > 1 && cells_ <= kMostMarked) {
    reserve(std::min(most, cells_));
    Marker marker;
    for (size_t i = 0; i < count; i++) marker.add(runs[i].run, cells_);
    size_ = sortedSize_ = marker.drainInto(entries_.get());
    return;
  }
  reserve(most);
  CellAmount* to = entries_.get();
  for (size_t i = 0; i < count; i++)
    forEachCell(runs[i].run, cells_, [&](uint32_t cell, double amount) { *to++ = {cell, amount}; });
  size_ = to - entries_.get();
  if (count == 1) sortedSize_ = size_;
}

const CellAmount* CellList::sorted() {
  if (size_ > 1 && sortedSize_ < size_) {
    cells_ <= kMostMarked ? sortByMarking() : sortByComparing();
  }
  sortedSize_ = size_;
  return entries_.get();
}

void CellList::sortByComparing() {
  std::stable_sort(entries_.get(), entries_.get() + size_,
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
  Marker marker;
  for (size_t i = 0, size = size_; i < size; i++) marker.add(entries_[i].cell, entries_[i].amount);
  size_ = marker.drainInto(entries_.get());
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
