// Reads a sketch's cells as a curve.
#pragma once

#include "cells/cell_list.h"

namespace streamscore {

// Writes a point at the upper edge of each bucket in use, from the highest down, and one below them
// all: the threshold, and the weight of the positives and of the negatives above it. Each array has
// room for one more than `count`. Returns the number of points.
size_t sketchCurve(const CellAmount* sorted, size_t count, double* thresholds,
                   double* truePositives, double* falsePositives);

}  // namespace streamscore
