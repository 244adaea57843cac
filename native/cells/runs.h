// Cells of which most are 0, in about two bytes for each that is not. Serialised states hold this.
//
// A run lists one slot's cells in rising order. Each begins with the varint 4 * gap + kind, where
// the gap counts the cells passed over. Its amount is 1 for kind 0 and 2 for kind 1; it follows as
// a varint for kind 2, and as a float64 for kind 3. So cell 5 holding 1 and cell 6 holding 300 are
// the bytes 0x14, then 0x02 0xac 0x02.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "base/require.h"
#include "parallel/pool.h"

namespace streamscore {

struct RunEntry {
  uint32_t slot, begin, end;
};

struct Run {
  const uint8_t* begin;
  const uint8_t* end;
};

struct SlotRun {
  uint32_t slot;
  Run run;
};

// Writes the runs of rising slots.
class RunWriter {
 public:
  // Makes room for so many more calls of `add`.
  void reserve(size_t cells) { reserveBytes(cells * kLongestCell); }

  void add(uint32_t cell, double amount) {
    uint8_t* to = bytes_.get() + size_;
    const uint64_t head = uint64_t{cell - nextCell_} << 2;
    const int64_t whole = amount >= 0 && amount < 0x1p49 ? static_cast<int64_t>(amount) : -1;
    if (whole < 0 || static_cast<double>(whole) != amount) {
      to = putVarint(head | 3, to);
      std::memcpy(to, &amount, sizeof amount);
      to += sizeof amount;
    } else {
      // The amount is written either way, which spares a branch that is hard to predict.
      const bool isSmall = static_cast<uint64_t>(whole - 1) < 2;
      to = putVarint(head | (isSmall ? whole - 1 : 2), to);
      uint8_t* past = putVarint(whole, to);
      to = isSmall ? to : past;
    }
    size_ = to - bytes_.get();
    nextCell_ = cell + 1;
    magnitude_ += std::abs(amount);
  }

  // Takes the place of all the `add` calls for a slot, and counts nothing towards `magnitude`.
  void copy(Run run);
  void endSlot(uint32_t slot);

  const std::vector<RunEntry>& index() const { return index_; }
  const uint8_t* bytes() const { return bytes_.get(); }
  size_t size() const { return size_; }
  double magnitude() const { return magnitude_; }
  void listInto(std::vector<SlotRun>& runs) const;

 private:
  static constexpr size_t kLongestCell = 16;

  static uint8_t* putVarint(uint64_t value, uint8_t* to) {
    for (; value >= 0x80; value >>= 7) *to++ = static_cast<uint8_t>(value | 0x80);
    *to = static_cast<uint8_t>(value);
    return to + 1;
  }

  void reserveBytes(size_t count);

  std::unique_ptr<uint8_t[]> bytes_;
  size_t size_ = 0, capacity_ = 0;
  std::vector<RunEntry> index_;
  uint32_t nextCell_ = 0;
  double magnitude_ = 0;
};

// Calls `visit(cell, amount)` along a run. Throws if its bytes are no run of so many cells.
template <class Visit>
void forEachCell(Run run, size_t cells, Visit visit) {
  const uint8_t* at = run.begin;
  const auto varint = [&] {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      require(at < run.end && shift < 56, "a run is damaged");
      const uint8_t byte = *at++;
      value |= uint64_t{byte & 0x7fu} << shift;
      if (byte < 0x80) return value;
    }
  };
  for (uint64_t cell = 0; at < run.end; cell++) {
    const uint64_t head = varint(), kind = head & 3;
    cell += head >> 2;
    require(cell < cells, "a run is damaged");
    double amount = static_cast<int32_t>(kind + 1);
    if (kind == 2) {
      amount = static_cast<double>(static_cast<int64_t>(varint()));
    } else if (kind == 3) {
      require(run.end - at >= 8, "a run is damaged");
      std::memcpy(&amount, at, sizeof amount);
      at += sizeof amount;
    }
    visit(static_cast<uint32_t>(cell), amount);
  }
}

// One run for each slot, in pieces of rising slots. Amounts are added in the order of `runs`, and
// then multiplied by `factor`.
std::vector<RunWriter> mergeRuns(std::vector<SlotRun> runs, size_t cells, double factor, Pool&);

}  // namespace streamscore
