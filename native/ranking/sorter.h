// Orders the relevant items of a query, which are usually few.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "reduce/reader.h"

namespace streamscore {

// Up to this many values, comparing each with a whole row is quicker than any sort or search.
constexpr size_t kFewValues = 128;

class Sorter {
 public:
  explicit Sorter(const Kernels& kernels) : kernels_(kernels) {}

  // The positions of values that are not NaN, highest first. Valid until the next call.
  template <class T>
  const size_t* order(const T* values, size_t count) {
    if (order_.size() < count) order_.resize(count);
    if (count > kFewValues) {
      std::vector<std::pair<T, size_t>> sorted(count);
      for (size_t i = 0; i < count; i++) sorted[i] = {values[i], i};
      std::stable_sort(sorted.begin(), sorted.end(),
                       [](const auto& a, const auto& b) { return a.first > b.first; });
      for (size_t i = 0; i < count; i++) order_[i] = sorted[i].second;
      return order_.data();
    }
    // Equal values have one range of places, which they fill from its end. That takes no branch.
    int32_t above[kFewValues + kPadding], atLeast[kFewValues + kPadding];
    uint8_t taken[kFewValues] = {};
    kernelsFor<T>(kernels_).countAhead(values, count, values, count, above, atLeast);
    for (size_t i = count; i-- > 0;) order_[atLeast[i] - ++taken[above[i]]] = i;
    return order_.data();
  }

 private:
  const Kernels& kernels_;
  std::vector<size_t> order_;
};

}  // namespace streamscore
