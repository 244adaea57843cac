// The reduction behind every histogram: give each unit a key, then add its weight to that cell.
//
// A classifier is made for each shard. For each block it is asked, in this order, for:
//   bool countDirectly(begin, count, screen, counts)   a shortcut that may decline
//   bool makeKeys(begin, count, screen, keys)          whether all inputs were in range
//   const double* weights(begin, count)                null if unweighted
//   bool isValid(i, screen)                            only if something was out of range
// A unit that does not count gets the key `cells`, one past the last.
#pragma once

#include <cstring>
#include <utility>

#include "reduce/reduction.h"

namespace streamscore {

struct TallyShape {
  size_t units;
  size_t cells;
  size_t unitWork = 1;
  size_t alignment = 64;
  size_t blockSize = kBlock;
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

  Stream weightsFrom(size_t begin) const { return weights_.streamFrom(begin); }

  bool countDirectly(size_t, size_t, Screen&, uint32_t*) { return false; }

  bool isValid(size_t i, Screen& screen) const {
    return screen.accepts(block_.labels[i], block_.predictions[i]);
  }

 protected:
  const Block<T>& read(size_t begin, size_t count) {
    return block_ = {labels_.read(begin, count), predictions_.read(begin, count), count};
  }

  Block<T> block_{};
  const Kernels& kernels_;
  Reader<T> labels_, predictions_;
  Reader<double> weights_;
};

namespace tallying {

// A batch that is small beside the histogram goes straight to the output, so its cost does not
// depend on the number of cells.
inline bool isSmall(const TallyShape& shape) {
  constexpr size_t kHugeHistogram = 1 << 22;
  return shape.units <= 128 || shape.units * (shape.cells > kHugeHistogram ? 4 : 16) < shape.cells;
}

// Makes a block's keys and reads its weights. Returns false if the batch is refused.
template <class C>
bool classify(C& classifier, const Kernels& kernels, size_t begin, size_t count, size_t cells,
              Screen& screen, Keys keys, const double*& weights) {
  const bool passed = classifier.makeKeys(begin, count, screen, keys);
  weights = classifier.weights(begin, count);
  if (passed && weightsAreValid(kernels, weights, count)) return true;
  return screen.sift(
      begin, count, weights, [&](size_t i) { return classifier.isValid(i, screen); },
      [&](size_t i) { keys.values[i] = static_cast<int32_t>(cells); });
}

template <class Make>
Outcome oneByOne(const TallyShape& shape, const Rules& rules, const Kernels& kernels,
                 Output& output, Make make) {
  Screen screen(rules);
  auto classifier = make();
  BlockBuffer<int32_t> keys;
  // Nothing may reach the output until the last block has been accepted.
  std::vector<int32_t> heldKeys;
  std::vector<double> heldWeights;
  const int32_t dropped = static_cast<int32_t>(shape.cells);
  forEachBlock(0, shape.units, shape.blockSize, [&](size_t begin, size_t count) {
    const double* weights;
    if (!classify(classifier, kernels, begin, count, shape.cells, screen, {keys.values, nullptr},
                  weights))
      return false;
    if (begin + count < shape.units) {
      heldKeys.insert(heldKeys.end(), keys.values, keys.values + count);
      if (weights) heldWeights.insert(heldWeights.end(), weights, weights + count);
    } else {
      output.addEach(heldKeys.data(), weights ? heldWeights.data() : nullptr, begin, dropped);
      output.addEach(keys.values, weights, count, dropped);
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
    Backlog backlog{nullptr, nullptr, nullptr, {}, stride};
    if constexpr (std::is_integral_v<Counter>) {
      backlog.counts = counters.data();
    } else {
      backlog.sums = counters.data();
    }
    size_t waiting = 0;
    const auto catchUp = [&] {
      runtime.kernels.keys->count(keys.values, std::exchange(waiting, 0), backlog);
    };
    forEachBlock(first, end, shape.blockSize, [&](size_t begin, size_t count) {
      if (backlog.counts && classifier.countDirectly(begin, count, screen, backlog.counts))
        return true;
      if (waiting != count) catchUp();
      backlog.nextWeights = classifier.weightsFrom(begin);
      const Keys slots{keys.values, std::exchange(waiting, count) ? &backlog : nullptr};
      return classify(classifier, runtime.kernels, begin, count, shape.cells, screen, slots,
                      backlog.weights);
    });
    catchUp();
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
  if (tallying::isSmall(shape))
    return tallying::oneByOne(shape, rules, runtime.kernels, output, make);
  if (weighted) return tallying::inShards<double>(shape, rules, runtime, output, make);
  return tallying::inShards<uint32_t>(shape, rules, runtime, output, make);
}

}  // namespace streamscore
