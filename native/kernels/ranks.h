// The ranks of a few values within a row, with no sort.
#pragma once

#include "base/lowest_bit.h"
#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

// A count for each lane. Floats count in integers, whose additions do not wait on one another.
template <class T>
struct LaneCounts;

template <>
struct LaneCounts<float> {
  Ints counts = 0;
  void add(Floats::Mask mask) { counts = incrementWhere(mask, counts); }
  void store(int32_t* to) const { counts.store(to); }
};

template <>
struct LaneCounts<double> {
  Doubles counts = 0.0;
  void add(Doubles::Mask mask) { counts = counts + select(mask, Doubles(1.0), Doubles(0.0)); }
  void store(int32_t* to) const { truncate(narrow(counts)).store(to); }
};

// Each lane holds one of the values, and the row goes past them all. For the values [5, 2] and the
// row [2, 7, 5, 2], `above` is [1, 2] and `atLeast` is [2, 4]. A row has at most 2^24 elements.
template <class T>
KERNEL void countAhead(const T* values, size_t count, const T* row, size_t size, int32_t* above,
                       int32_t* atLeast) {
  sweep(count, [&](auto step) {
    const Vector<T> own = step.load(values);
    LaneCounts<T> higher, notLower;
    for (size_t i = 0; i < size; i++) {
      const Vector<T> other = row[i];
      higher.add(own < other);
      notLower.add(own <= other);
    }
    higher.store(above + step.at);
    notLower.store(atLeast + step.at);
  });
}

// Lists where the values above 0 are. They follow no pattern, so they are gathered as the bits of a
// word, and only the loop over a word's bits has an end to mispredict. `bits & (bits - 1)` clears
// the lowest one: 0b1100 becomes 0b1000.
template <class T>
KERNEL size_t findPositive(const T* values, size_t count, uint32_t* positions) {
  constexpr size_t kWord = 64;
  size_t found = 0;
  for (size_t begin = 0; begin < count; begin += kWord) {
    uint64_t bits = 0;
    sweep(count - begin < kWord ? count - begin : kWord, [&](auto step) {
      bits |= uint64_t{lanesOf(Vector<T>(0.0) < step.load(values + begin))} << step.at;
    });
    for (; bits != 0; bits &= bits - 1)
      positions[found++] = static_cast<uint32_t>(begin) + lowestBit(bits);
  }
  return found;
}

}  // namespace streamscore::ISA
