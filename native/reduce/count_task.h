// The task of every histogram: give each unit a key, then add its weight to that cell of its slot.
#pragma once

#include <functional>

#include "cells/runs.h"
#include "reduce/slot_reader.h"

namespace streamscore {

// Finds the keys of one shard's units. For each block its methods are called in this order.
class KeyMaker : public Recycled {
 public:
  virtual ~KeyMaker() = default;

  // May count a block without making its keys. False if it has not.
  virtual bool countDirectly(size_t, size_t, const Ranges&, uint32_t*) { return false; }
  // Whether all inputs were in range. A unit that does not count gets the key one past the last.
  virtual bool makeKeys(size_t begin, size_t count, const Ranges&, Keys) = 0;
  // Asked only if something in the block was out of range.
  virtual bool isValid(size_t i, Validator&) const = 0;
  // For a histogram with two cells a key: what each unit adds to the second.
  virtual const double* values(size_t, size_t, const double* /*weights*/) { return nullptr; }
};

// One whose unit is a label and a score.
template <class T>
class ScoreKeyMaker : public KeyMaker {
 public:
  ScoreKeyMaker(const Batch& batch, Shard& shard)
      : kernels_(shard.kernels),
        labels_(shard.labels<T>(batch)),
        predictions_(shard.predictions<T>(batch)) {}

  bool isValid(size_t i, Validator& validator) const override {
    return validator.accepts(block_.labels[i], block_.predictions[i]);
  }

 protected:
  const Block<T>& read(size_t begin, size_t count) {
    return block_ = {labels_.read(begin, count), predictions_.read(begin, count), count};
  }

  const Kernels& kernels_;
  Block<T> block_{};

 private:
  Reader<T>&labels_, &predictions_;
};

// How the state holds its cells, which decides how they are counted and handed over.
enum class Density {
  kDense,      // as sums, unless the batch is small beside them
  kSparse,     // always as runs
  kClustered,  // as runs, and the keys in use lie in a few ranges
};

struct CountPlan {
  Workload workload;
  size_t keys;
  Density density;
  size_t cellsPerKey = 1;
  size_t blockSize = kBlock;
};

using MakeKeyMaker = std::function<std::unique_ptr<KeyMaker>(Shard&)>;

// The batch and the options outlive the task.
std::unique_ptr<Task> countTask(const Batch&, const ColumnOptions&, const CountPlan&, MakeKeyMaker);

// Joins pieces of rising slots into the output's index and bytes.
void writeRuns(const std::vector<RunWriter>& pieces, Output&);

}  // namespace streamscore
