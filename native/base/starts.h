#pragma once

#include <cstdint>
#include <utility>

namespace streamscore {

// For a counting sort: turns each count into the sum of those before it.
template <class Counts>
void countsToStarts(Counts& counts) {
  uint32_t start = 0;
  for (uint32_t& each : counts) start += std::exchange(each, start);
}

}  // namespace streamscore
