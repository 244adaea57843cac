// Ranking within one row of scores.
#pragma once

#include "base/lowest_bit.h"
#include "kernels/guard.h"

namespace streamscore::ISA {

template <class T>
struct Row {
  using V = Vector<T>;
  const T* values;
  size_t size;

  // The columns that a step covers. Exact in float32, as a row has at most 2^24 of them.
  template <class Step>
  static V columnsAt(Step step) {
    static constexpr T kRamp[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return V::load(kRamp) + static_cast<double>(static_cast<int32_t>(step.at));
  }

  template <class Step>
  Doubles wide(Step step) const {
    return widen(step.load(values));
  }

  // The largest `transform(step, values)`, passing over NaN.
  template <class Transform>
  double largest(Transform transform) const {
    V best = -kInfinity;
    sweep(size, [&](auto step) {
      best = max(step.live(transform(step, step.load(values)), -kInfinity), best);
    });
    return maxOf(best);
  }

  double largest() const {
    return largest([](auto, V value) { return value; });
  }

  // The first column that holds the largest value; 0 if the row is all NaN.
  size_t argmax() const {
    const V best = largest();
    for (size_t begin = 0; begin < size; begin += kWord) {
      const uint64_t bits =
          wordOf(values + begin, size - begin, [&](V value) { return value == best; });
      if (bits != 0) return begin + lowestBit(bits);
    }
    return 0;
  }

  size_t countEqual(double value) const {
    return countOver<V>(size, [&](auto step) { return step.load(values) == value; });
  }

  size_t countAbove(size_t column) const {
    const V own = values[column];
    return countOver<V>(size, [&](auto step) { return own < step.load(values); });
  }

  // As countAbove, but equal values in earlier columns count too.
  size_t rankOf(size_t column) const {
    const V own = values[column];
    const V position = static_cast<T>(static_cast<int32_t>(column));
    return countOver<V>(size, [&](auto step) {
      const V value = step.load(values);
      return (own < value) | ((own == value) & (columnsAt(step) < position));
    });
  }
};

// Calls `body(columns)`. Told that a row is under one vector long, or under two, the compiler drops
// the loops over it.
template <class Body>
void withRowLength(size_t columns, Body body) {
  const size_t rest = columns % kLanes;
  if (columns == rest) return body(rest);
  if (columns == kLanes + rest) return body(kLanes + rest);
  body(columns);
}

template <class T>
KERNEL void argmax(const T* rows, size_t count, size_t columns, double* ids) {
  withRowLength(columns, [&](size_t length) {
    for (size_t i = 0; i < count; i++)
      ids[i] = static_cast<int32_t>(Row<T>{rows + i * length, length}.argmax());
  });
}

// One pass for each distinct value taken, so it suits a small k. NaN never ranks.
template <class T>
KERNEL TopK topK(const T* values, size_t columns, size_t k) {
  using V = Vector<T>;
  const Row<T> row{values, columns};
  double cutoff = row.largest();
  while (true) {
    const size_t equal = row.countEqual(cutoff);
    if (equal >= k || cutoff == -kInfinity) return {cutoff, k};
    k -= equal;
    cutoff =
        row.largest([&](auto, V value) { return select(value < cutoff, value, V(-kInfinity)); });
  }
}

// Every score is compared with its whole row, which for a short row is quicker than any selection.
// Ties matter only if they cross the edge of the top k, and then more than k scores get in.
KERNEL inline void keepTop(const float* scores, size_t rows, size_t columns, size_t k,
                           float* kept) {
  const Floats most = static_cast<double>(k);
  const auto keep = [&](auto isAhead) {
    return countOver<Floats>(columns, [&](auto step) {
      const Floats own = step.load(scores);
      Ints ahead = 0;
      for (size_t i = 0; i < columns; i++) ahead = incrementWhere(isAhead(i, own, step), ahead);
      const auto isInTop = toFloats(ahead) < most;
      select(isInTop, max(own, Floats(-FLT_MAX)), Floats(-kInfinity)).store(kept + step.at);
      return isInTop;
    });
  };
  for (; rows > 0; rows--, scores += columns, kept += columns) {
    prefetchAhead(scores, 0);
    if (keep([&](size_t i, Floats own, auto) { return own < scores[i]; }) == k) continue;
    keep([&](size_t i, Floats own, auto step) {
      const Floats other = scores[i], column = static_cast<double>(static_cast<int32_t>(i));
      return (own < other) | ((own == other) & (column < Row<float>::columnsAt(step)));
    });
  }
}

}  // namespace streamscore::ISA
