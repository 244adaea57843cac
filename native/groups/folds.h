// Deals rows into folds, by their running number or by their unit.
//
// Saved states hold folds, so these rules must never change.
#pragma once

#include <cstddef>
#include <cstdint>

#include "parallel/pool.h"
#include "reduce/view.h"

namespace streamscore {

struct Deal {
  uint32_t folds;
  uint64_t seed;
};

// `Fold` is uint8_t or uint16_t. The rows have the running numbers from `first` on.
template <class Fold>
void dealRows(Deal, uint64_t first, size_t count, Fold* folds, Pool&);

// An id has the same fold in every type. False if one is not an integer of 64 bits.
template <class Fold>
bool dealUnits(Deal, const char* ids, ElementType, size_t count, Fold* folds, Pool&);

}  // namespace streamscore
