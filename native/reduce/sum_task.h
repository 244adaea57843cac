// The task of every reduction that keeps a few sums for each group.
#pragma once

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
    later_.resize(shards - 1);
  }

  std::unique_ptr<Worker> start(Shard& shard, Validator& validator, size_t, size_t) override {
    if (shard.index == 0) return start_(shard, validator, total_);
    return start_(shard, validator, (later_[shard.index - 1] = zeroed<double>(cells_)).get());
  }

  void finish(double factor, Pool&, Output& output) override {
    for (const auto& sums : later_) combineCells(kind_, total_, sums.get(), cells_);
    for (size_t i = 0; factor != 1 && i < cells_; i++) total_[i] *= factor;
    output.magnitude = magnitudeOf(kind_, total_, cells_);
  }

 private:
  const CellKind kind_;
  const size_t cells_;
  const Start start_;
  double* total_ = nullptr;
  std::vector<Zeroed<double>> later_;  // the sums of the shards after the first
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
