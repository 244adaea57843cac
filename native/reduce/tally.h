// The reduction behind every histogram: give each unit a key, then add its weight to that cell.
//
// A classifier is made for each shard and has these members:
//   const double* weights(begin, count)   null if unweighted
//   bool classify(begin, count, weights, screen, keys)   false if the batch is refused
//   Upcoming upcoming(begin)
//   bool countDirectly(begin, count, screen, counts)   a shortcut that may decline
// It gives a unit that does not count the key `cells`, one past the last.
#pragma once

#include <cstring>

#include "reduce/reduction.h"

namespace streamscore {

struct TallyShape {
  size_t units;
  size_t cells;
  size_t unitWork = 1;
  size_t alignment = 64;
};

// The readers and defaults that classifiers share.
template <class T>
class Classifier {
 public:
  Classifier(const Batch& batch, const Kernels& kernels)
      : kernels_(kernels),
        labels_(batch.labels, kernels),
        predictions_(batch.predictions, kernels),
        weights_(batch.weights, kernels) {}

  const double* weights(size_t begin, size_t count) { return weights_.read(begin, count); }

  Upcoming upcoming(size_t begin) const {
    return {
        {labels_.streamFrom(begin), predictions_.streamFrom(begin), weights_.streamFrom(begin)}};
  }

  bool countDirectly(size_t, size_t, Screen&, uint32_t*) { return false; }

 protected:
  Block<T> read(size_t begin, size_t count) {
    return {labels_.read(begin, count), predictions_.read(begin, count), count};
  }

  // Follows a kernel that made `keys` and said whether its inputs `passed`.
  bool settle(bool passed, size_t begin, const Block<T>& block, const double* weights,
              Screen& screen, int32_t* keys, size_t cells) const {
    if (passed && weightsAreValid(kernels_, weights, block.count)) return true;
    return screen.sift(begin, block, weights,
                       [&](size_t i) { keys[i] = static_cast<int32_t>(cells); });
  }

  const Kernels& kernels_;
  Reader<T> labels_, predictions_;
  Reader<double> weights_;
};

namespace tallying {

// A batch that is small beside the histogram goes straight to the output, so its cost does not
// depend on the number of cells.
inline bool isSmall(const TallyShape& shape) {
  constexpr size_t kHugeHistogram = 1 << 22;
  return shape.units <= 128 || shape.units * (shape.cells > kHugeHistogram ? 4 : 32) < shape.cells;
}

template <class Make>
Outcome oneByOne(const TallyShape& shape, const Rules& rules, Output& output, Make make) {
  Screen screen(rules);
  auto classifier = make();
  BlockBuffer<int32_t> keys;
  // Nothing may reach the output until the last block has been accepted.
  std::vector<std::pair<size_t, double>> held;
  forEachBlock(0, shape.units, kBlock, [&](size_t begin, size_t count) {
    const double* weights = classifier.weights(begin, count);
    if (!classifier.classify(begin, count, weights, screen, keys.values)) return false;
    const bool last = begin + count == shape.units;
    if (last) {
      for (const auto& [key, amount] : held) output.add(key, amount);
    }
    for (size_t i = 0; i < count; i++) {
      const size_t key = keys.values[i];
      if (key == shape.cells) continue;
      const double amount = weights ? weights[i] : 1;
      if (last) {
        output.add(key, amount);
      } else {
        held.emplace_back(key, amount);
      }
    }
    return true;
  });
  return screen.outcome();
}

template <class Counter>
void addCounters(const std::vector<std::vector<Counter>>& partials, size_t cells, Output& output) {
  // Most of a sketch is empty, and memcmp finds a run of zeros with vector instructions.
  constexpr size_t kRun = 256;
  static constexpr Counter kZeros[kRun] = {};
  double sums[kRun];
  for (size_t first = 0; first < cells; first += kRun) {
    const size_t count = std::min(kRun, cells - first);
    bool found = false;
    for (const auto& partial : partials) {
      const Counter* counters = partial.data() + first;
      if (std::memcmp(counters, kZeros, count * sizeof(Counter)) == 0) continue;
      if (!found) std::fill_n(sums, count, 0.0);
      found = true;
      for (size_t i = 0; i < count; i++) sums[i] += counters[i];
    }
    for (size_t i = 0; found && i < count; i++) output.add(first + i, sums[i]);
  }
}

template <class Counter, class Make>
Outcome inShards(const TallyShape& shape, const Rules& rules, const Runtime& runtime,
                 Output& output, Make make) {
  constexpr size_t kLargestCopied = 4096;
  const bool copied = shape.cells * sizeof(Counter) <= kLargestCopied;
  const size_t stride = copied ? shape.cells + 1 : 0;
  const size_t size = (shape.cells + 1) * (copied ? kCopies : 1);

  const auto reduce = [&](size_t first, size_t end, Screen& screen) {
    std::vector<Counter> counters(size);
    auto classifier = make();
    BlockBuffer<int32_t> keys;
    forEachBlock(first, end, kBlock, [&](size_t begin, size_t count) {
      if constexpr (std::is_integral_v<Counter>) {
        if (classifier.countDirectly(begin, count, screen, counters.data())) return true;
        if (!classifier.classify(begin, count, nullptr, screen, keys.values)) return false;
        runtime.kernels.count(keys.values, count, counters.data(), stride,
                              classifier.upcoming(begin + count));
      } else {
        const double* weights = classifier.weights(begin, count);
        if (!classifier.classify(begin, count, weights, screen, keys.values)) return false;
        runtime.kernels.weigh(keys.values, weights, count, counters.data(), stride,
                              classifier.upcoming(begin + count));
      }
      return true;
    });
    for (size_t copy = 1; copied && copy < kCopies; copy++) {
      for (size_t cell = 0; cell < shape.cells; cell++)
        counters[cell] += counters[copy * stride + cell];
    }
    return counters;
  };

  std::vector<std::vector<Counter>> partials;
  const Shards shards(shape.units, shape.unitWork, size * sizeof(Counter), shape.alignment);
  const Outcome outcome = reduceShards(shards, rules, runtime.pool, reduce, [&](auto& counters) {
    partials.push_back(std::move(counters));
  });
  addCounters(partials, shape.cells, output);
  return outcome;
}

}  // namespace tallying

template <class Make>
Outcome tally(const TallyShape& shape, bool weighted, const Rules& rules, const Runtime& runtime,
              Output& output, Make make) {
  require(shape.cells < INT32_MAX, "the histogram has too many cells");
  output.requireCells(shape.cells);
  if (tallying::isSmall(shape)) return tallying::oneByOne(shape, rules, output, make);
  if (weighted) return tallying::inShards<double>(shape, rules, runtime, output, make);
  return tallying::inShards<uint32_t>(shape, rules, runtime, output, make);
}

}  // namespace streamscore
