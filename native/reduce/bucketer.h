// Chooses how to find a score's place among thresholds.
#pragma once

#include "reduce/catalog.h"

namespace streamscore {

class Bucketer {
 public:
  explicit Bucketer(const Thresholds& thresholds);
  Bucketer(const Bucketer&) = delete;

  // Two for each bucket. No score passes the last threshold of the grid, so it has one bucket less.
  size_t cells() const { return 2 * static_cast<size_t>(gridSize_ ? gridSize_ : cuts_.count + 1); }

  bool keys(const Kernels& kernels, const Block<float>& block, const Ranges& ranges,
            Keys keys) const {
    return gridSize_ ? kernels.keys->gridKeys(block, ranges, gridSize_, keys)
                     : kernels.keys->cutKeys(block, ranges, cuts_, keys);
  }

  const Cuts* fewCuts() const { return !gridSize_ && cuts_.count <= kFewCuts ? &cuts_ : nullptr; }

 private:
  Guide chooseCellWidth(const float* begin, const float* end) const;
  void buildGuide();

  int32_t gridSize_;
  std::vector<float> values_;
  std::vector<int32_t> entries_;
  Cuts cuts_{};
};

}  // namespace streamscore
