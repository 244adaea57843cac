// A stable, threaded radix sort of floats or doubles, least significant digit first.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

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
class RadixSort {
  using Bits = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;
  static constexpr int kWidth = 8 * sizeof(T);
  static constexpr int kDigitBits = 11;
  static constexpr size_t kDigits = 1 << kDigitBits;
  using Counts = std::array<size_t, kDigits>;

 public:
  // No other thread may change the scores meanwhile: places are counted before they are filled.
  static void sort(Scores<T> scores, Pool& pool) {
    const size_t size = scores.size;
    if (size < 2) return;
    const std::unique_ptr<T[]> spareValues(new T[size]);
    const std::unique_ptr<double[]> sparePayloads(scores.payloads ? new double[size] : nullptr);
    Scores<T> from = scores, to{spareValues.get(), sparePayloads.get(), size};

    const Shards shards(size, 1, 64 * sizeof(Counts));
    std::vector<Counts> places(shards.count());
    for (int shift = 0; shift < kWidth; shift += kDigitBits) {
      pool.run(shards.count(), [&](size_t shard) {
        count(from.values, shards.begin(shard), shards.end(shard), shift, places[shard]);
      });
      if (!turnIntoPlaces(places, size)) continue;
      pool.run(shards.count(), [&](size_t shard) {
        move(from, to, shards.begin(shard), shards.end(shard), shift, places[shard]);
      });
      std::swap(from, to);
    }
    if (from.values == scores.values) return;
    std::memcpy(scores.values, from.values, size * sizeof(T));
    if (scores.payloads) std::memcpy(scores.payloads, from.payloads, size * sizeof(double));
  }

 private:
  // Flipping the sign bit, and the rest for a negative number, orders the bits as the numbers.
  static size_t digitOf(const T& value, int shift) {
    Bits bits;
    std::memcpy(&bits, &value, sizeof bits);
    bits ^= (Bits{0} - (bits >> (kWidth - 1))) | Bits{1} << (kWidth - 1);
    return (bits >> shift) & (kDigits - 1);
  }

  static void count(const T* values, size_t begin, size_t end, int shift, Counts& counts) {
    counts.fill(0);
    for (size_t i = begin; i < end; i++) counts[digitOf(values[i], shift)]++;
  }

  // Returns false if every score has the same digit, so that nothing need move.
  static bool turnIntoPlaces(std::vector<Counts>& counts, size_t size) {
    size_t place = 0;
    for (size_t digit = 0; digit < kDigits; digit++) {
      const size_t first = place;
      for (Counts& shard : counts) place += std::exchange(shard[digit], place);
      if (place - first == size) return false;
    }
    return true;
  }

  static void move(Scores<T> from, Scores<T> to, size_t begin, size_t end, int shift,
                   Counts& places) {
    for (size_t i = begin; i < end; i++) {
      const size_t place = places[digitOf(from.values[i], shift)]++;
      to.values[place] = from.values[i];
      if (from.payloads) to.payloads[place] = from.payloads[i];
    }
  }
};

}  // namespace streamscore
