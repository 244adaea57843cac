// Runs one loop body over whole vectors and then over the partial vector at the end.
#pragma once

#include "base/prefetch.h"
#include "simd/vector.h"

// A kernel is fast only if its lambdas and vector operators melt into one loop. With a
// sanitizer's checks that would take many minutes to compile.
#if defined(__GNUC__) && !defined(SANITIZED)
#define KERNEL __attribute__((flatten))
#else
#define KERNEL
#endif

namespace streamscore::ISA {

struct WholeStep {
  size_t at;

  template <class T>
  Vector<T> load(const T* array) const {
    return Vector<T>::load(array + at);
  }

  template <class V>
  V live(V value, double /*padding*/ = 0) const {
    return value;
  }

  template <class V>
  typename V::Mask liveMask(typename V::Mask mask) const {
    return mask;
  }
};

struct LastStep {
  size_t at;
  size_t count;

  template <class T>
  Vector<T> load(const T* array) const {
    return Vector<T>::loadFirst(array + at, count);
  }

  // Replaces the lanes past the end of the array.
  template <class V>
  V live(V value, double padding = 0) const {
    return select(V::firstLanes(count), value, V(padding));
  }

  template <class V>
  typename V::Mask liveMask(typename V::Mask mask) const {
    return mask & V::firstLanes(count);
  }
};

template <class Body>
void sweep(size_t count, Body body) {
  size_t at = 0;
  for (; at + kLanes <= count; at += kLanes) body(WholeStep{at});
  if (at < count) body(LastStep{at, count - at});
}

// The sum, in float64, of `term(step)` over `count` lanes.
template <class Term>
double sumOver(size_t count, Term term) {
  Doubles sum = 0.0;
  sweep(count, [&](auto step) { sum = sum + widen(step.live(term(step))); });
  return sumOf(sum);
}

// The number of lanes, out of `count`, in which `test(step)` on vectors of type V holds.
template <class V, class Test>
size_t countOver(size_t count, Test test) {
  size_t found = 0;
  sweep(count, [&](auto step) { found += countOf(step.template liveMask<V>(test(step))); });
  return found;
}

constexpr size_t kWord = 64;

// Whether `test(vector)` holds for each of the first kWord values, as bits from the lowest up. A
// loop over those has only one end to mispredict, however the values fall.
template <class T, class Test>
uint64_t wordOf(const T* values, size_t count, Test test) {
  uint64_t bits = 0;
  sweep(count < kWord ? count : kWord, [&](auto step) {
    bits |= uint64_t{lanesOf(step.template liveMask<Vector<T>>(test(step.load(values))))}
            << step.at;
  });
  return bits;
}

// Asks for the memory that a loop over `array` will reach a little later.
template <class T>
void prefetchAhead(const T* array, size_t at) {
  constexpr size_t kDistance = 2048;
  for (size_t line = 0; line < kLanes * sizeof(T); line += 64)
    prefetch(array + at, kDistance + line);
}

}  // namespace streamscore::ISA
