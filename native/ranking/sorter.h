// Orders the relevant items of a query, which are usually few.
#pragma once

#include <algorithm>
#include <numeric>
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
      std::iota(order_.begin(), order_.begin() + count, size_t{0});
      std::stable_sort(order_.begin(), order_.begin() + count,
                       [&](size_t a, size_t b) { return values[a] > values[b]; });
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

// The length of the prefix of `items` for which `holds` does. It has no branch to mispredict.
template <class Item, class Holds>
size_t prefixLength(const Item* items, size_t count, Holds holds) {
  if (count == 0) return 0;
  size_t low = 0;
  for (; count > 1; count -= count / 2) low += holds(items[low + count / 2]) ? count / 2 : 0;
  return low + holds(items[low]);
}

}  // namespace streamscore
