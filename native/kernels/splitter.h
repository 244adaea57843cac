// Sorts values into two kinds, with no branch on which is which.
#pragma once

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

template <class T>
using Register = std::conditional_t<std::is_same_v<T, float>, Floats, HalfDoubles>;

// Fills a gap from both ends.
template <class T>
struct Splitter {
  using V = Register<T>;
  T *front, *back;

  // Stores all lanes at both ends, where the surplus ones will be overwritten. So the gap must be
  // one vector wide, or at least two.
  void put(V values, typename V::Mask isForFront) {
    const V split = splitLanes(values, isForFront);
    const size_t count = countOf(isForFront);
    split.store(front);
    split.store(back - V::kLanes);
    front += count;
    back -= V::kLanes - count;
  }

  void put(T value, bool isForFront) {
    *front = back[-1] = value;
    front += isForFront;
    back -= !isForFront;
  }
};

template <class T>
KERNEL void splitByLabel(const Block<T>& shared, Gap<T>& gap) {
  // Up to here a label rounds to 0 in float32. Adding 0 to a score turns -0 into 0.
  constexpr T kLargestNegative = std::is_same_v<T, float> ? 0 : 0x1p-150;
  const Block<T> block = shared;
  Splitter<T> splitter{gap.front, gap.back};
  size_t at = 0;
#if defined(MOVES_LANES)
  using V = Register<T>;
  for (; at + V::kLanes <= block.count && splitter.front + 2 * V::kLanes <= splitter.back;
       at += V::kLanes) {
    splitter.put(V::load(block.predictions + at) + 0.0,
                 abs(V::load(block.labels + at)) <= kLargestNegative);
  }
#endif
  for (; at < block.count; at++) {
    const T label = block.labels[at];
    splitter.put(block.predictions[at] + T{0},
                 (label <= kLargestNegative) & (label >= -kLargestNegative));
  }
  gap = {splitter.front, splitter.back};
}

}  // namespace streamscore::ISA
