// Where one thread counts keys: each unit adds its weight to one cell of its slot.
#pragma once

#include <memory>
#include <thread>
#include <vector>

#include "base/recycled.h"
#include "cells/runs.h"
#include "kernels/kernels.h"

namespace streamscore {

struct CountShape {
  size_t units;
  size_t slots;
  size_t keys;  // in each slot. A unit that does not count has the key `keys`, one past the last.
  size_t cellsPerKey;  // 1 for its weight, or 2 for its weight and a value
  bool isWhole;        // every unit adds 1, so the order of adding does not matter
  bool isClustered;    // the keys in use lie in a few ranges, as in a sketch

  size_t cells() const { return keys * cellsPerKey; }
};

enum class CountMethod {
  kDense,  // every cell of every slot
  kPaged,  // the pages of cells that are in use
  kList,   // the keys as they come, for a batch that is small beside its cells
};

CountMethod methodFor(const CountShape&);
// About what a table takes, and so what it costs to clear and to read.
size_t bytesOf(const CountShape&, CountMethod);

class CountTable : public Recycled {
 public:
  static constexpr size_t kPage = 256;

  static std::unique_ptr<CountTable> make(const CountShape&, CountMethod, const Kernels&);
  virtual ~CountTable() = default;

  // Where to write the next block's keys.
  virtual Keys keysFor(size_t count, Stream nextWeights) = 0;
  // Takes those keys. Each array may be null: for slot 0, weights of 1, and no values. The weights
  // must stay as they are until the next keys have been written, or until `flush`.
  virtual void add(size_t count, const int32_t* slots, const double* weights,
                   const double* values) = 0;
  virtual void flush() {}
  // The counters of a table that is one dense slot of whole counts; else null.
  virtual uint32_t* counters() { return nullptr; }

  // After this the table takes no more keys, and holds its counts in pages and in `spilled`.
  virtual void close() = 0;
  // Adds a page of a slot's cells to `sums`, or with `isFirst` writes it. False if it is empty.
  virtual bool addPage(size_t slot, size_t page, bool isFirst, double* sums) const = 0;

  // What a table has moved out, to bound its memory.
  std::vector<RunWriter> spilled;
  std::thread::id lastUser;
};

using CountTables = RecycledVector<const CountTable*>;

// The sum of the tables' pages, over a range of slots.
RunWriter readPages(const CountTables&, const CountShape&, size_t firstSlot, size_t endSlot,
                    double factor);

}  // namespace streamscore
