// How the cells of two states, or of two shards, become one.
#pragma once

#include <algorithm>
#include <cstddef>

#include "kernels/kernels.h"

namespace streamscore {

enum class CellKind {
  kPlain,        // each cell adds
  kCompensated,  // `CompensatedSum`s
  kMoments,      // `Moments`
  kExtremes,     // `Extremes`
};

struct Extremes {
  double isFound;  // 0 or 1
  double lowest, highest;
};

constexpr size_t cellsOf(CellKind kind) {
  return kind == CellKind::kPlain         ? 1
         : kind == CellKind::kCompensated ? sizeof(CompensatedSum) / sizeof(double)
         : kind == CellKind::kExtremes    ? sizeof(Extremes) / sizeof(double)
                                          : sizeof(Moments) / sizeof(double);
}

// `count` is a multiple of `cellsOf(kind)`.
void combineCells(CellKind kind, double* into, const double* from, size_t count);

// A bound that adds: no cell of the combination of several sets of cells is larger than the sum
// of their magnitudes. Not finite if a cell is not.
double magnitudeOf(CellKind kind, const double* cells, size_t count);

inline void mergeExtremes(Extremes& into, const Extremes& from) {
  if (from.isFound == 0) return;
  if (into.isFound == 0) into = from;
  into.lowest = std::min(into.lowest, from.lowest);
  into.highest = std::max(into.highest, from.highest);
}

// The pairwise update of Chan, Golub and LeVeque.
inline void mergeMoments(Moments& into, const Moments& from) {
  const double rows = into.rows + from.rows;
  if (into.weight == 0) {
    into = from;
  } else if (from.weight != 0) {
    const double share = from.weight / (into.weight + from.weight);
    const double pairWeight = into.weight * share;
    const double labelGap =
        (from.labelOrigin - into.labelOrigin) + (from.labelMean - into.labelMean);
    const double predictionGap = (from.predictionOrigin - into.predictionOrigin) +
                                 (from.predictionMean - into.predictionMean);

    into.weight += from.weight;
    into.labelMean += labelGap * share;
    into.predictionMean += predictionGap * share;
    into.labelSquares += from.labelSquares + labelGap * labelGap * pairWeight;
    into.predictionSquares += from.predictionSquares + predictionGap * predictionGap * pairWeight;
    into.products += from.products + labelGap * predictionGap * pairWeight;
    into.squaredErrors += from.squaredErrors;
  }
  into.rows = rows;
}

}  // namespace streamscore
