// A stable, threaded radix sort of floats or doubles.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/huge_pages.h"
#include "base/prefetch.h"
#include "base/starts.h"
#include "parallel/pool.h"
#include "parallel/shards.h"

namespace streamscore {

// Scores with, optionally, a number that travels with each.
template <class T>
struct Scores {
  T* values;
  double* payloads;
  size_t size;
};

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;

// Flipping the sign bit, and the rest for a negative number, orders the bits as the numbers.
template <class T>
BitsOf<T> orderedBits(const T& value) {
  using Bits = BitsOf<T>;
  constexpr int kSign = 8 * sizeof(T) - 1;
  Bits bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((Bits{0} - (bits >> kSign)) | Bits{1} << kSign);
}

// A large range is split by its highest bits, on all threads. Each part then fits in one core's
// cache, where it is sorted from its lowest bits up.
template <class T>
class RadixSort {
 public:
  // No other thread may change the scores meanwhile: places are counted before they are filled.
  static void sort(Scores<T> scores, Pool& pool) {
    if (scores.size > UINT32_MAX) throw std::length_error("too many scores");
    const auto spareValues = arrayToFill<T>(scores.size);
    const auto sparePayloads = scores.payloads ? arrayToFill<double>(scores.size) : nullptr;
    const Part all{
        scores, {spareValues.get(), sparePayloads.get(), scores.size}, true, 8 * sizeof(T)};
    if (isLarge(all)) {
      split(all, pool);
    } else {
      finish(all);
    }
  }

 private:
  static constexpr int kSplitBits = 14;
  static constexpr int kDigitBits = 9;
  static constexpr size_t kLargestInCache = 1 << 16;
  static constexpr size_t kLargestByInsertion = 48;

  struct Part {
    Scores<T> from, to;  // where the scores are now, and the same range of the other array
    bool isHome;         // whether `from` is the caller's array
    int bits;            // the scores agree in all bits above these

    Part moved(size_t begin, size_t end, int bitsLeft) const {
      const auto part = [&](Scores<T> whole) {
        return Scores<T>{whole.values + begin, whole.payloads ? whole.payloads + begin : nullptr,
                         end - begin};
      };
      return {part(to), part(from), !isHome, bitsLeft};
    }
  };

  struct Digit {
    int shift;
    size_t values;
    size_t of(T score) const { return (orderedBits(score) >> shift) & (values - 1); }
  };

  static bool isLarge(const Part& range) {
    return range.from.size > kLargestInCache && range.bits >= kSplitBits;
  }

  static void count(const T* values, size_t begin, size_t end, Digit digit, uint32_t* counts) {
    for (size_t i = begin; i < end; i++) counts[digit.of(values[i])]++;
  }

  static void move(const Part range, size_t begin, size_t end, Digit digit, uint32_t* places) {
    for (size_t i = begin; i < end; i++) {
      const T score = range.from.values[i];
      const size_t place = places[digit.of(score)]++;
      prefetch(range.to.values + place, 64);
      range.to.values[place] = score;
      if (range.from.payloads) range.to.payloads[place] = range.from.payloads[i];
    }
  }

  static void split(const Part& range, Pool& pool) {
    const Digit digit{range.bits - kSplitBits, size_t{1} << kSplitBits};
    const Shards shards(range.from.size, 1, 64 * digit.values);
    std::vector<uint32_t> places(shards.count() * digit.values);
    const auto onShards = [&](auto step) {
      pool.run(shards.count(),
               [&](size_t i) { step(shards.begin(i), shards.end(i), &places[i * digit.values]); });
    };
    onShards([&](size_t begin, size_t end, uint32_t* own) {
      count(range.from.values, begin, end, digit, own);
    });

    std::vector<Part> large, small;
    uint32_t place = 0;
    for (size_t value = 0; value < digit.values; value++) {
      const uint32_t first = place;
      for (size_t at = value; at < places.size(); at += digit.values)
        place += std::exchange(places[at], place);
      const Part part = range.moved(first, place, digit.shift);
      if (place > first) (isLarge(part) ? large : small).push_back(part);
    }
    onShards([&](size_t begin, size_t end, uint32_t* own) { move(range, begin, end, digit, own); });

    const Shards groups(small.size(), range.from.size / std::max<size_t>(small.size(), 1), 0, 1);
    pool.run(groups.count(), [&](size_t group) {
      for (size_t i = groups.begin(group); i < groups.end(group); i++) finish(small[i]);
    });
    for (const Part& part : large) split(part, pool);
  }

  static void finish(Part range) {
    const size_t size = range.from.size;
    if (size <= kLargestByInsertion) insertionSort(range.from);
    for (int shift = 0; size > kLargestByInsertion && shift < range.bits; shift += kDigitBits) {
      const Digit digit{shift, size_t{1} << kDigitBits};
      uint32_t places[1 << kDigitBits] = {};
      count(range.from.values, 0, size, digit, places);
      if (places[digit.of(range.from.values[0])] == size) continue;
      countsToStarts(places);
      move(range, 0, size, digit, places);
      range = range.moved(0, size, range.bits);
    }
    if (range.isHome) return;
    std::copy_n(range.from.values, size, range.to.values);
    if (range.from.payloads) std::copy_n(range.from.payloads, size, range.to.payloads);
  }

  static void insertionSort(Scores<T> scores) {
    for (size_t next = 1; next < scores.size; next++) {
      for (size_t i = next; i > 0 && scores.values[i] < scores.values[i - 1]; i--) {
        std::swap(scores.values[i], scores.values[i - 1]);
        if (scores.payloads) std::swap(scores.payloads[i], scores.payloads[i - 1]);
      }
    }
  }
};

}  // namespace streamscore
