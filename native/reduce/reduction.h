// A reduction turns a batch into amounts to add to the cells of a state.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "parallel/pool.h"
#include "parallel/shards.h"
#include "reduce/reader.h"
#include "reduce/screen.h"

namespace streamscore {

// Column numbers must be exact in float32.
constexpr size_t kMaxColumns = 1 << 24;

struct Runtime {
  const Kernels& kernels;
  Pool& pool;
};

struct Batch {
  View labels, predictions, weights;
  View extras;  // one more value for each element, for the reductions that say what it is
  size_t columns = 1;

  size_t rows() const { return predictions.size / columns; }

  void requireWeights(size_t units) const {
    require(!weights.given() || weights.size == units, "the weights do not match the data in size");
  }
  void requireElementwise() const {
    require(labels.size == predictions.size, "labels and predictions differ in size");
    requireWeights(predictions.size);
  }
};

// The caller's cells, or else a list of (cell, amount) pairs for a state that is sparse or must
// not change yet. A reduction writes here only once it has accepted the whole batch.
class Output {
 public:
  Output() = default;
  Output(double* cells, size_t size) : dense_(true), cells_(cells), size_(size) {}

  void requireCells(size_t cells) const {
    require(!dense_ || size_ == cells, "the output has the wrong size");
  }

  void scaleBy(double factor) { factor_ = factor; }

  void add(size_t cell, double amount) {
    amount *= factor_;
    if (dense_) {
      cells_[cell] += amount;
    } else if (amount != 0) {
      pairs_.push_back(static_cast<double>(cell));
      pairs_.push_back(amount);
    }
  }

  // Adds each weight, or 1, to the cell of its key, unless that is `dropped`.
  void addEach(const int32_t* keys, const double* weights, size_t count, int32_t dropped) {
    if (!dense_) pairs_.reserve(pairs_.size() + 2 * count);
    double* const cells = cells_;
    const double factor = factor_;
    for (size_t i = 0; i < count; i++) {
      if (keys[i] == dropped) continue;
      if (cells) {
        cells[keys[i]] += weights ? weights[i] * factor : factor;
      } else {
        add(keys[i], weights ? weights[i] : 1);
      }
    }
  }

  const std::vector<double>& pairs() const { return pairs_; }

 private:
  double factor_ = 1;
  bool dense_ = false;
  double* cells_ = nullptr;
  size_t size_ = 0;
  std::vector<double> pairs_;
};

class Reduction {
 public:
  explicit Reduction(const Rules& rules) : rules_(rules) {}
  virtual ~Reduction() = default;

  // One weight for the whole batch is applied to the result, which is faster and rounds less.
  Outcome apply(Batch& batch, const Runtime& runtime, Output& output) const {
    if (batch.weights.constant() && batch.weights.size > 0 && isLinearInWeights()) {
      const double weight = *Reader<double>(batch.weights, runtime.kernels).read(0, 1);
      if (weight > 0 && contains(kValidWeights, weight)) {
        output.scaleBy(weight);
        batch.weights = View();
      }
    }
    return run(batch, runtime, output);
  }

 protected:
  virtual Outcome run(const Batch&, const Runtime&, Output&) const = 0;
  virtual bool isLinearInWeights() const { return true; }

  const Rules rules_;
};

// Calls `step(begin, count)` for each block of a range, until one returns false.
template <class Step>
void forEachBlock(size_t begin, size_t end, size_t blockSize, Step step) {
  while (begin < end && step(begin, std::min(blockSize, end - begin))) begin += blockSize;
}

inline size_t rowsPerBlock(size_t columns) { return std::max<size_t>(1, kBlock / columns); }

// Runs `reduce(begin, end, screen)`, which returns a partial result, on every shard. Unless one
// refuses the batch, gives the partial results to `combine` in order.
template <class Reduce, class Combine>
Outcome reduceShards(const Shards& shards, const Rules& rules, Pool& pool, Reduce reduce,
                     Combine combine) {
  if (shards.count() == 1) {
    Screen screen(rules);
    auto partial = reduce(size_t{0}, shards.end(0), screen);
    if (!screen.outcome().refused()) combine(partial);
    return screen.outcome();
  }

  std::vector<std::invoke_result_t<Reduce, size_t, size_t, Screen&>> partials(shards.count());
  std::vector<Outcome> outcomes(shards.count());
  pool.run(
      shards.count(),
      [&](size_t shard) {
        Screen screen(rules);
        partials[shard] = reduce(shards.begin(shard), shards.end(shard), screen);
        outcomes[shard] = screen.outcome();
      },
      shards.isBrief());
  Outcome outcome;
  for (const Outcome& each : outcomes) outcome.include(each);
  if (outcome.refused()) return outcome;
  for (auto& partial : partials) combine(partial);
  return outcome;
}

// For partial results that are `cells` plain sums: `reduce(begin, end, screen, sums)`.
template <class Reduce>
Outcome reduceSums(const Shards& shards, size_t cells, const Rules& rules, Pool& pool,
                   Output& output, Reduce reduce) {
  output.requireCells(cells);
  std::vector<double> total;
  const Outcome outcome = reduceShards(
      shards, rules, pool,
      [&](size_t begin, size_t end, Screen& screen) {
        std::vector<double> sums(cells);
        reduce(begin, end, screen, sums.data());
        return sums;
      },
      [&](std::vector<double>& sums) {
        if (total.empty()) return total.swap(sums);
        for (size_t cell = 0; cell < cells; cell++) total[cell] += sums[cell];
      });
  for (size_t cell = 0; cell < total.size(); cell++) output.add(cell, total[cell]);
  return outcome;
}

}  // namespace streamscore
