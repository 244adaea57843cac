// A threaded quicksort of floats or doubles, in place, over the kernels of kernels/sort.h.
#pragma once

#include <cmath>
#include <iterator>
#include <tuple>

#include "kernels/kernels.h"
#include "order/radix_sort.h"

namespace streamscore {

template <class T>
class QuickSort {
 public:
  QuickSort(const SortKernels<T>& kernels, Pool& pool) : kernels_(kernels), pool_(pool) {}

  // Large ranges are halved a level at a time, until there are enough for the threads to share.
  void sort(T* values, size_t size) const {
    const size_t largestTask = std::max(kSmallestShared, size / (8 * pool_.threads()));
    std::vector<Part> ranges{{values, size, kMostLevels}};
    while (!ranges.empty()) {
      std::vector<Part> parts(2 * ranges.size());
      pool_.run(ranges.size(), [&](size_t i) {
        if (ranges[i].size <= largestTask) return finish(ranges[i]);
        std::tie(parts[2 * i], parts[2 * i + 1]) = split(ranges[i]);
      });
      ranges.clear();
      std::copy_if(parts.begin(), parts.end(), std::back_inserter(ranges),
                   [](const Part& part) { return part.size > 0; });
    }
  }

 private:
  static constexpr size_t kSmallestShared = 1 << 15;
  // Only values that were arranged against the choice of pivots get so deep.
  static constexpr int kMostLevels = 48;

  struct Part {
    T* values;
    size_t size;
    int levelsLeft;
  };

  void finish(Part range) const {
    while (range.size > kernels_.mostInFew) {
      // Recursing into the smaller part keeps the stack shallow. On musl a thread has only 128 KB.
      const auto [low, high] = split(range);
      finish(low.size < high.size ? low : high);
      range = low.size < high.size ? high : low;
    }
    if (range.size > 1) kernels_.sortFew(range.values, range.size);
  }

  // Gives the parts that are still to be sorted.
  std::pair<Part, Part> split(const Part& range) const {
    const auto [values, size, levelsLeft] = range;
    if (levelsLeft == 0) {
      Pool ownThread;
      RadixSort<T>::sort({values, nullptr, size}, ownThread);
      return {};
    }
    const T pivot = medianOfSample(range);
    size_t below = kernels_.partition(values, size, pivot), rest = below;
    if (below == 0) {
      // The pivot is the lowest value. All that equal it move to the front, and are done with.
      const T above = std::nextafter(pivot, static_cast<T>(kInfinity));
      rest = above == pivot ? size : kernels_.partition(values, size, above);
    }
    return {{values, below, levelsLeft - 1}, {values + rest, size - rest, levelsLeft - 1}};
  }

  T medianOfSample(const Part& range) const {
    constexpr size_t kMost = 64;
    const size_t count = range.size < 1 << 13 ? 16 : kMost, stride = range.size / count;
    T sample[kMost];
    for (size_t i = 0; i < count; i++) sample[i] = range.values[stride / 2 + i * stride];
    kernels_.sortFew(sample, count);
    return sample[count / 2];
  }

  const SortKernels<T>& kernels_;
  Pool& pool_;
};

}  // namespace streamscore
