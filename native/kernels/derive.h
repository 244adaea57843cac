// The loops behind reduce/derivation.h. A NaN always stays one, for the validator to find.
#pragma once

#include <cmath>

#include "kernels/row.h"
#include "simd/functions.h"

namespace streamscore::ISA {

// Unlike other kernels these write nothing past their count, as a long row is made block by block.
template <class T, class Compute>
void writeEach(size_t count, T* to, Compute compute) {
  sweep(count, [&](auto step) {
    T last[kLanes];
    constexpr bool kIsWhole = std::is_same_v<decltype(step), WholeStep>;
    T* const place = kIsWhole ? to + step.at : last;
    if constexpr (std::is_same_v<T, float>) {
      narrow(compute(step)).store(place);
    } else {
      compute(step).store(place);
    }
    for (size_t i = step.at; !kIsWhole && i < count; i++) to[i] = last[i - step.at];
  });
}

inline Doubles orElse(Doubles key, const Lookup& lookup) {
  return lookup.keepsOthers ? key : select(key == key, Doubles(lookup.otherwise), key);
}

template <class T>
KERNEL void lookUpAmongFew(const double* from, size_t count, const Lookup& shared, T* to) {
  const Lookup lookup = shared;
  writeEach(count, to, [&](auto step) {
    const Doubles key = step.load(from);
    Doubles value = orElse(key, lookup);
    for (size_t i = 0; i < lookup.size; i++)
      value = select(key == lookup.keys[i], Doubles(lookup.values[i]), value);
    return value;
  });
}

// The values are those of the integers from `keys[0]` on.
template <class T>
void lookUpInTable(const double* __restrict from, size_t count, const Lookup& lookup,
                   T* __restrict to) {
  const double start = lookup.keys[0], last = static_cast<double>(lookup.size - 1);
  const double otherwise = lookup.otherwise;
  const double* values = lookup.values;
  for (size_t i = 0; i < count; i++) {
    const double key = from[i], offset = key - start;
    const double inside = offset > 0 ? offset : 0;
    const int32_t at = static_cast<int32_t>(inside < last ? inside : last);
    const double found = values[at], other = key == key ? otherwise : key;
    to[i] = static_cast<T>(start + at == key ? found : other);
  }
}

template <class T>
KERNEL void above(const double* from, size_t count, double cut, Range range, const double* values,
                  T* to) {
  const Doubles no = values[0], yes = values[1];
  writeEach(count, to, [&](auto step) {
    const Doubles score = step.load(from);
    return select((Doubles(range.low) <= score) & (score <= range.high),
                  select(Doubles(cut) < widen(narrow(score)), yes, no), Doubles(NAN));
  });
}

// A factor of 0 masks the other, whatever that is.
template <class T>
KERNEL void product(const double* a, const double* b, size_t count, T* to) {
  writeEach(count, to, [&](auto step) {
    const Doubles x = step.load(a), y = step.load(b);
    return select((x == 0.0) | (y == 0.0), Doubles(0.0), x * y);
  });
}

template <class T>
KERNEL void equal(const double* a, const double* b, size_t count, T* to) {
  writeEach(count, to, [&](auto step) {
    const Doubles x = step.load(a), y = step.load(b);
    return select(x == y, Doubles(1.0), (x - y) * 0.0);
  });
}

// In three passes, so that the exponentials of short rows still fill whole vectors. A logit of
// -infinity gives 0; a row with a NaN or +infinity, or with nothing else, gives NaNs.
KERNEL inline void softmax(const double* logits, size_t rows, size_t columns, double* to) {
  const auto forEachRow = [&](auto visit) {
    for (size_t row = 0; row < rows; row++) visit(row * columns);
  };
  forEachRow([&](size_t start) {
    const double largest = Row<double>{logits + start, columns}.largest();
    sweep(columns,
          [&](auto step) { (step.load(logits + start) - largest).store(to + start + step.at); });
  });
  sweep(rows * columns, [&](auto step) {
    const Doubles x = step.load(to);
    select(Doubles(-708.0) < x, exp(x), select(x == x, Doubles(0.0), x)).store(to + step.at);
  });
  forEachRow([&](size_t start) {
    double* const row = to + start;
    const double share = 1 / sumOver(columns, [&](auto step) { return step.load(row); });
    for (size_t i = 0; i < columns; i++) row[i] *= share;
  });
}

KERNEL inline bool hasFractions(const float* values, size_t count) {
  return countOver<Floats>(count, [&](auto step) {
           const Floats value = step.load(values);
           return (Floats(0.0) < value) & (value < 1.0);
         }) > 0;
}

template <class T>
constexpr DeriveKernels<T> kDerive{lookUpAmongFew<T>, lookUpInTable<T>, above<T>, product<T>,
                                   equal<T>};

}  // namespace streamscore::ISA
