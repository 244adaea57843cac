// The task of every reduction that keeps a few sums for each group.
#pragma once

#include "base/huge_pages.h"
#include "base/zeroed.h"
#include "cells/combine.h"
#include "reduce/reduction.h"

namespace streamscore {

// `start(shard, validator, sums)` gives a worker that adds to `cellsEach` sums for each group.
template <class Start>
class SumTask : public Task {
 public:
  SumTask(const Workload& work, CellKind kind, size_t cells, Start start)
      : Task(work), kind_(kind), cells_(cells), start_(start) {
    workload.partialBytes += cells * sizeof(double);
  }

  void prepare(size_t shards, Output& output) override {
    total_ = output.allocateDoubles(Output::kSums, cells_);
    if (shards > 1) partials_.resize(shards);
  }

  std::unique_ptr<Worker> start(Shard& shard, Validator& validator, size_t, size_t) override {
    if (partials_.empty()) return start_(shard, validator, total_);
    Partial& own = partials_[shard.index];
    own.memory = zeroed<double>(cells_ + kLine / sizeof(double));
    // A group that straddled two cache lines would be fetched twice.
    own.sums = own.memory.get() +
               (0 - reinterpret_cast<uintptr_t>(own.memory.get())) % kLine / sizeof(double);
    if (workload.units >= cells_) expectFill(own.sums, cells_ * sizeof(double));
    return start_(shard, validator, own.sums);
  }

  void finish(double factor, Pool&, Output& output) override {
    for (const Partial& each : partials_) combineCells(kind_, total_, each.sums, cells_);
    for (size_t i = 0; factor != 1 && i < cells_; i++) total_[i] *= factor;
    output.magnitude = magnitudeOf(kind_, total_, cells_);
  }

 private:
  static constexpr size_t kLine = 64;

  struct Partial {
    Zeroed<double> memory;
    double* sums;
  };

  const CellKind kind_;
  const size_t cells_;
  const Start start_;
  double* total_ = nullptr;
  std::vector<Partial> partials_;  // by shard, if there are several
};

template <class Start>
std::unique_ptr<Task> sumTask(const Batch& batch, const Workload& workload, CellKind kind,
                              size_t cellsEach, Start start) {
  return std::make_unique<SumTask<Start>>(workload, kind, batch.groups() * cellsEach, start);
}

// A worker of the class `Typed<float>` if `single`, and otherwise of `Typed<double>`.
template <template <class> class Typed, class... Arguments>
std::unique_ptr<Worker> typedWorker(bool single, Arguments&&... arguments) {
  if (single) return std::make_unique<Typed<float>>(std::forward<Arguments>(arguments)...);
  return std::make_unique<Typed<double>>(std::forward<Arguments>(arguments)...);
}

}  // namespace streamscore
