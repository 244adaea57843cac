// Ranking within one row of scores.
#pragma once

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

  // The first column that holds the largest value; 0 if the row is all NaN. Vectors have a maximum
  // but no "first", so the columns are negated: in [2, 7, 7] the candidates are -inf, -1 and -2,
  // and the largest of those names column 1.
  size_t argmax() const {
    const V best = largest();
    const double negated = largest([&](auto step, V value) {
      return select(value == best, V(0.0) - columnsAt(step), V(-kInfinity));
    });
    return negated == -kInfinity ? 0 : static_cast<size_t>(static_cast<int32_t>(-negated));
  }

  size_t countEqual(double value) const {
    return countOver<V>(size, [&](auto step) { return step.load(values) == value; });
  }

  size_t countAbove(size_t column) const {
    const V own = values[column];
    return countOver<V>(size, [&](auto step) { return own < step.load(values); });
  }

  // As countAbove, but equal values in earlier columns count too.
  size_t countAhead(size_t column) const {
    const V own = values[column];
    const V position = static_cast<T>(static_cast<int32_t>(column));
    return countOver<V>(size, [&](auto step) {
      const V value = step.load(values);
      return (own < value) | ((own == value) & (columnsAt(step) < position));
    });
  }
};

template <class T>
KERNEL void argmax(const T* rows, size_t count, size_t columns, double* ids) {
  for (size_t i = 0; i < count; i++)
    ids[i] = static_cast<double>(Row<T>{rows + i * columns, columns}.argmax());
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
// Its count of scores ahead starts at -k, so it ends below 0 just for the top k, and shifting the
// sign through gives a mask. With k = 2, a score with one ahead ends at -1, all ones, and keeps its
// key; one with two ahead ends at 0, and `key & (0 | 1)` keeps only the label, in bucket 0.
KERNEL inline void demoteLosers(const float* scores, size_t rows, size_t columns, size_t k,
                                int32_t* keys) {
  int32_t inTop[kShortRow + kPadding];  // all ones or all zeros
  for (; rows > 0; rows--, scores += columns, keys += columns) {
    sweep(columns, [&](auto step) {
      const Floats own = step.load(scores), column = Row<float>::columnsAt(step);
      Floats otherColumn = 0.0;
      Ints count = -static_cast<int32_t>(k);
      for (size_t i = 0; i < columns; i++, otherColumn = otherColumn + 1.0) {
        const Floats other = scores[i];
        count = incrementWhere((own < other) | ((own == other) & (otherColumn < column)), count);
      }
      shiftRight<31>(count).store(inTop + step.at);
    });
    for (size_t i = 0; i < columns; i++) keys[i] &= inTop[i] | 1;
  }
}

}  // namespace streamscore::ISA
