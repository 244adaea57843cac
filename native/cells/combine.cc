#include "cells/combine.h"

#include <cmath>
#include <cstring>
#include <initializer_list>

namespace streamscore {
namespace {

template <class Struct>
Struct structAt(const double* cells) {
  Struct value;
  std::memcpy(&value, cells, sizeof value);
  return value;
}

template <class Struct, class Merge>
void combineStructs(double* into, const double* from, size_t count, Merge merge) {
  for (size_t at = 0; at < count; at += sizeof(Struct) / sizeof(double)) {
    Struct total = structAt<Struct>(into + at);
    merge(total, structAt<Struct>(from + at));
    std::memcpy(into + at, &total, sizeof total);
  }
}

// Neumaier's summation: a million small batches add up to what one large batch gives.
void mergeSums(CompensatedSum& into, const CompensatedSum& from) {
  for (size_t i = 0; i < 2; i++) {
    for (const double b : {from.sums[i], from.lost[i]}) {
      const double a = into.sums[i], sum = a + b;
      into.lost[i] += std::abs(a) >= std::abs(b) ? a - sum + b : b - sum + a;
      into.sums[i] = sum;
    }
  }
}

// Squares about 0, which add where squares about the mean do not.
double magnitudeOf(const Moments& m) {
  const double label = m.labelOrigin + m.labelMean;
  const double prediction = m.predictionOrigin + m.predictionMean;
  return m.weight * (1 + 2 * (label * label + prediction * prediction)) +
         2 * (m.labelSquares + m.predictionSquares) + m.squaredErrors;
}

}  // namespace

void combineCells(CellKind kind, double* into, const double* from, size_t count) {
  if (kind == CellKind::kCompensated)
    return combineStructs<CompensatedSum>(into, from, count, mergeSums);
  if (kind == CellKind::kMoments) return combineStructs<Moments>(into, from, count, mergeMoments);
  if (kind == CellKind::kExtremes)
    return combineStructs<Extremes>(into, from, count, mergeExtremes);
  for (size_t i = 0; i < count; i++) into[i] += from[i];
}

double magnitudeOf(CellKind kind, const double* cells, size_t count) {
  if (kind == CellKind::kExtremes) return 0;  // nothing is summed, so nothing can overflow
  // Several running sums, so that no addition waits for the one before.
  constexpr size_t kChains = 8;
  double sums[kChains] = {};
  size_t at = 0;
  if (kind == CellKind::kMoments) {
    for (; at < count; at += cellsOf(kind)) sums[0] += magnitudeOf(structAt<Moments>(cells + at));
  }
  for (; at + kChains <= count; at += kChains) {
    for (size_t i = 0; i < kChains; i++) sums[i] += std::abs(cells[at + i]);
  }
  for (; at < count; at++) sums[at % kChains] += std::abs(cells[at]);
  // A total and its weight are never added to each other.
  if (kind == CellKind::kCompensated) {
    const double totals = sums[0] + sums[2] + sums[4] + sums[6];
    const double weights = sums[1] + sums[3] + sums[5] + sums[7];
    return totals < weights || weights != weights ? weights : totals;
  }
  double total = 0;
  for (double sum : sums) total += sum;
  return total;
}

}  // namespace streamscore
