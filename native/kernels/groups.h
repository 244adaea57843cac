// Spreads a block's results over groups. Each element goes its own way, so these are plain loops,
// which the compiler vectorises where it can.
#pragma once

#include <cstring>

#include "kernels/kernels.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

inline void moveToSlots(const int32_t* __restrict slots, size_t count, int32_t keysEach,
                        int32_t* __restrict keys) {
  for (size_t i = 0; i < count; i++) keys[i] += slots[i] * keysEach;
}

// Two doubles in one register, where the compiler has the means.
#if defined(__GNUC__)
using Pair = double __attribute__((vector_size(16)));
inline double secondOf(Pair pair) { return pair[1]; }
#else
struct Pair {
  double first, second;
  friend Pair operator+(Pair a, Pair b) { return {a.first + b.first, a.second + b.second}; }
  friend Pair operator-(Pair a, Pair b) { return {a.first - b.first, a.second - b.second}; }
  friend double secondOf(Pair pair) { return pair.second; }
};
#endif

// Sums are aligned only as doubles are, so they cannot be cast to pairs.
inline Pair loadPair(const double* from) {
  Pair pair;
  std::memcpy(&pair, from, sizeof pair);
  return pair;
}

inline void storePair(double* to, Pair pair) { std::memcpy(to, &pair, sizeof pair); }

// Calls `body(weightAt)`, so that a loop has no branch on whether there are weights.
template <class Body>
void withWeights(const double* weights, Body body) {
  if (weights) return body([=](size_t i) { return weights[i]; });
  body([](size_t) { return 1.0; });
}

KERNEL inline void addPairs(const int32_t* keys, const double* values, size_t count,
                            const PendingKeys& pending) {
  double* copies[kCopies];
  for (size_t copy = 0; copy < kCopies; copy++)
    copies[copy] = pending.sums + copy * pending.copyStride;
  withWeights(pending.weights, [&](auto weightAt) {
    const auto add = [&](double* sums, size_t i, size_t key) {
      storePair(sums + 2 * key, loadPair(sums + 2 * key) + Pair{weightAt(i), values[i]});
    };
    size_t at = 0;
    for (; at + 2 * kCopies <= count; at += 2 * kCopies) {
      // Loaded before the first store, which a later load might have to wait for.
      uint32_t run[2 * kCopies];
      for (size_t i = 0; i < 2 * kCopies; i++) run[i] = keys[at + i];
      for (size_t i = 0; i < 2 * kCopies; i++) add(copies[i % kCopies], at + i, run[i]);
    }
    for (; at < count; at++) add(copies[0], at, keys[at]);
  });
}

// A group may take millions of terms one after another, so each addition keeps its rounding error,
// by Knuth's two-sum. For 1e16 + 1 the sum is 1e16, `taken` is 0, and the error is the lost 1.
inline Pair addKeepingError(double* sums, Pair added) {
  const Pair before = loadPair(sums), sum = before + added, taken = sum - before;
  storePair(sums, sum);
  return (before - (sum - taken)) + (added - taken);
}

KERNEL inline void addToGroups(const double* terms, const double* weights, const int32_t* groups,
                               size_t count, double* sums, size_t groupCount) {
  constexpr size_t kRun = 4, kAhead = 64, kMostInCache = 1 << 13;
  const auto groupOf = [=](size_t i) { return sums + 4 * static_cast<size_t>(groups[i]); };
  // Many groups' sums are far away, and a processor will not ask for them early enough by itself.
  const size_t fetched = groupCount > kMostInCache ? count : 0;
  for (size_t i = 0; i < kAhead && i < fetched; i++) prefetch(groupOf(i));
  // Calls `add(run, at, size)` with the sums of a few terms' groups.
  const auto forEachRun = [&](auto add) {
    size_t at = 0;
    double* run[kRun];
    for (; at + kRun <= count; at += kRun) {
      if (at + kAhead + kRun <= fetched) {
        for (size_t i = 0; i < kRun; i++) prefetch(groupOf(at + kAhead + i));
      }
      for (size_t i = 0; i < kRun; i++) run[i] = groupOf(at + i);
      add(run, at, kRun);
    }
    for (; at < count; at++) add(&(run[0] = groupOf(at)), at, 1);
  };

  if (weights) {
    return forEachRun([=](double* const* run, size_t at, size_t size) {
      for (size_t i = 0; i < size; i++) {
        const Pair lost = addKeepingError(run[i], Pair{terms[at + i], weights[at + i]});
        storePair(run[i] + 2, loadPair(run[i] + 2) + lost);
      }
    });
  }
  // A weight of 1 also counts the terms, so a few can be summed plainly, beside the errors. The
  // counts of a run are tested together, for one branch in place of four.
  forEachRun([=](double* const* run, size_t at, size_t size) {
    constexpr double kMostPlain = 512;
    Pair all{0, 0};
    for (size_t i = 0; i < size; i++) {
      const Pair rest = loadPair(run[i] + 2) + Pair{terms[at + i], 1};
      storePair(run[i] + 2, rest);
      all = i == 0 ? rest : all + rest;
    }
    if (secondOf(all) < kMostPlain) return;
    for (size_t i = 0; i < size; i++)
      storePair(run[i] + 2, addKeepingError(run[i], loadPair(run[i] + 2)));
  });
}

}  // namespace streamscore::ISA
