#pragma once

#include <stdexcept>

namespace streamscore {

// Guards what memory safety rests on. TypeScript has already refused anything that a user can
// cause, in better words.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace streamscore
