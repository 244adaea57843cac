// The inputs and groupings of reductions, from the arguments that lib/engine/job-arguments.ts
// writes.
#pragma once

#include <forward_list>

#include "addon/arguments.h"
#include "reduce/derivation.h"

namespace streamscore {

// What it gives lives as long as it does.
class InputReader : public ArgumentReader {
 public:
  using ArgumentReader::ArgumentReader;

  // Undefined leaves the view not given. Only an input that has `offsets` may be ragged.
  void input(View& view, View* offsets = nullptr, size_t depth = 0);
  // Null for undefined.
  const Grouping* grouping();

 private:
  void strided(View& view, View* offsets);
  void derived(Derivation::Operation operation, View& view, size_t depth);
  std::optional<Array> arrayIn(const Napi::Value& value);

  // Most jobs have the arrays of the one before, and comparing is quicker than finding them again.
  std::pair<Napi::Value, Array> recent_[2];
  std::forward_list<Derivation, Recycling<Derivation>> derivations_;
  std::forward_list<std::pair<Napi::Value, Grouping>> groupings_;
};

}  // namespace streamscore
