// A ranked query, as all the ranking metrics read it: only where its relevant items landed.
#pragma once

#include <cstddef>

namespace streamscore {

// Items of one score, of which at least one is relevant. Every order of them is equally likely.
struct Tie {
  size_t above;  // the items of a higher score
  size_t size;
  size_t relevant;
};

struct Query {
  size_t length;  // the items that were ranked
  const Tie* ties;
  size_t tieCount;
  // Of each relevant item: those of the ties, best first, and then those that were not retrieved.
  const double* grades;
  size_t relevant;
};

}  // namespace streamscore
