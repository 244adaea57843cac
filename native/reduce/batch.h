// What one reduction reads.
#pragma once

#include "groups/grouping.h"
#include "reduce/view.h"

namespace streamscore {

// Column numbers must be exact in float32.
constexpr size_t kMaxColumns = 1 << 24;

// A unit is what has one weight and is valid or not as a whole: an element, or a row of scores.
struct Batch {
  View labels, predictions, weights;
  View sideInput;                        // a third input, for the reductions that say what it is
  View labelOffsets, predictionOffsets;  // for ragged rows, as reduce/row_bounds.h reads them
  size_t columns = 1;
  // Null for one group. Each of its rows stands for an equal share of the units.
  const Grouping* grouping = nullptr;

  size_t rows() const { return predictions.size / columns; }
  bool exactInFloat32() const { return labels.exactInFloat32() && predictions.exactInFloat32(); }
  size_t groups() const { return grouping ? grouping->count() : 1; }

  void requireWeights(size_t units) const {
    require(!weights.given() || weights.size == units, "the weights do not match the data in size");
  }
  void requireElementwise() const {
    require(labels.size == predictions.size, "labels and predictions differ in size");
    requireWeights(predictions.size);
  }
};

}  // namespace streamscore
