// A reduction turns a batch into amounts to add to the cells of a state, for every group at once.
//
// It is made once, from a metric's options. For each batch it plans a `Task`, and for each shard
// of the batch the task starts a `Worker`. `reduceAll` drives the tasks of a whole set together.
#pragma once

#include <memory>
#include <vector>

#include "parallel/pool.h"
#include "reduce/shard.h"
#include "reduce/validator.h"

namespace streamscore {

struct Runtime {
  const Kernels& kernels;
  Pool& pool;
};

// Where a task's results go. binding.d.ts describes the parts.
class Output {
 public:
  enum Part { kSums, kSkipped, kIndex, kBytes, kScores, kWeights, kParts };

  // Zeros, which belong to the caller.
  virtual void* allocate(Part, ElementType, size_t count) = 0;
  double* allocateDoubles(Part part, size_t count) {
    return static_cast<double*>(allocate(part, ElementType::kFloat64, count));
  }

  size_t firstInvalid = Outcome::kNowhere;
  uint32_t oddLabels = 0;
  double magnitude = 0;  // as cells/combine.h defines it

 protected:
  ~Output() = default;
};

class Worker : public Recycled {
 public:
  virtual ~Worker() = default;
  // Takes the next units of its shard. False if one of them refuses the batch.
  virtual bool add(size_t begin, size_t end) = 0;
  // Called once all the shard's units have been accepted.
  virtual void finish() {}
};

// Workers of rows sum many rows at a time, so those of a set take turns of a few blocks.
constexpr size_t kElementsInTurn = 8 * kBlock;

struct Workload {
  size_t units;
  size_t unitWidth = 1;      // the elements in a unit
  size_t unitsTogether = 1;  // a worker is given multiples of this
  size_t partialBytes = 0;   // the next two as in parallel/shards.h
  size_t threadBytes = 0;
};

class Task : public Recycled {
 public:
  explicit Task(const Workload& work) : workload(work) {}
  virtual ~Task() = default;

  virtual void prepare(size_t shards, Output&) = 0;
  // Called on any thread, for the units from `begin` to `end`.
  virtual std::unique_ptr<Worker> start(Shard&, Validator&, size_t begin, size_t end) = 0;
  // Combines the shards in order, and multiplies the weights by `factor`.
  virtual void finish(double factor, Pool&, Output&) = 0;

  Workload workload;
};

class Reduction {
 public:
  explicit Reduction(const Rules& own) : rules(own) {}
  virtual ~Reduction() = default;

  // Checks that the batch's sizes fit. The batch outlives the task.
  virtual std::unique_ptr<Task> plan(const Batch&) const = 0;
  // If so, one weight for the whole batch is applied to the result: faster, and it rounds less.
  virtual bool isLinearInWeights() const { return true; }
  // If so, the batch's columns are the length of its rows of predictions.
  virtual bool readsRows() const { return true; }

  const Rules rules;
};

struct Job {
  Job() {}  // so that the axes of its views are not cleared

  const Reduction* reduction = nullptr;
  Batch batch;
  Output* output = nullptr;
};

// Takes each block of rows through all the jobs while it is in cache. If a job is refused, its
// output says where, and no output has results.
void reduceAll(RecycledVector<Job>& jobs, const Runtime&);

// Calls `step(begin, count)` for each block of a range, until one returns false.
template <class Step>
bool forEachBlock(size_t begin, size_t end, size_t blockSize, Step step) {
  for (; begin < end; begin += blockSize) {
    if (!step(begin, std::min(blockSize, end - begin))) return false;
  }
  return true;
}

inline size_t rowsPerBlock(size_t columns) { return std::max<size_t>(1, kBlock / columns); }

}  // namespace streamscore
