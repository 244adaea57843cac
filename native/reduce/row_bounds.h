// Where each row of an input begins and ends, whether or not the rows are of one length.
#pragma once

#include "reduce/view.h"

namespace streamscore {

struct Span {
  size_t begin;
  size_t size;
};

class RowBounds {
 public:
  // Without offsets, the rows share the items equally.
  RowBounds(const View& items, const View& offsets, size_t rows)
      : offsets_(reinterpret_cast<const double*>(offsets.data)),
        items_(items.size),
        width_(offsets.given() || rows == 0 ? 0 : items.size / rows),
        isRagged_(offsets.given()) {
    require(rows > 0 && (isRagged_ ? offsets.size == rows + 1 : items.size % rows == 0),
            "labels and predictions differ in rows");
    require(!isRagged_ || (offsets.contiguous() && offsets.type == ElementType::kFloat64),
            "offsets must be a Float64Array");
  }

  Span operator[](size_t row) const {
    if (!isRagged_) return {row * width_, width_};
    const double first = offsets_[0];
    const double begin = offsets_[row] - first, end = offsets_[row + 1] - first;
    require(begin >= 0 && begin <= end && end <= static_cast<double>(items_), "bad offsets");
    return {static_cast<size_t>(begin), static_cast<size_t>(end) - static_cast<size_t>(begin)};
  }

 private:
  const double* offsets_;
  size_t items_, width_;
  bool isRagged_;
};

}  // namespace streamscore
