// Groups the rows of a batch by key, for sliced metrics.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "parallel/pool.h"

namespace streamscore {

struct KeyColumn {
  const char* data;
  size_t bytesPerKey;
  size_t rows;
};

struct MovedColumn {
  const char* from;
  char* to;
  size_t bytesPerRow;
};

struct Group {
  size_t firstRow;  // in the input
  size_t end;       // in the output
};

// Numbers the keys in order of arrival, and gives the first row of each.
std::vector<size_t> numberKeys(const KeyColumn& keys, uint32_t* numbers, Pool& pool);

// Copies each column so that rows whose keys have the same bits lie together, in their own order.
// Groups come in the order in which their keys first appear.
std::vector<Group> partition(const KeyColumn& keys, const std::vector<MovedColumn>& columns,
                             Pool& pool);

}  // namespace streamscore
