// The inputs of a reduction: typed arrays, strided views of them, and what is derived from those.
#pragma once

#include "addon/arguments.h"
#include "reduce/derivation.h"

namespace streamscore {

class Inputs {
 public:
  explicit Inputs(napi_env env) : env_(env) {}

  // The view must stay where it is until `locate`. Null and undefined leave it not given.
  void read(napi_value value, View& view, size_t depth = 0);
  // As `read`, for an input whose rows may be ragged.
  void readRows(napi_value value, View& items, View& offsets);
  // To be called after the last property of any argument has been read.
  void locate(bool hasReadOtherProperties);

 private:
  void readDerived(const Napi::Object& object, View& view, size_t depth);

  const napi_env env_;
  std::vector<std::pair<Operand, View*>> operands_;
  std::vector<std::unique_ptr<Derivation>> derivations_;
  bool hasReadProperties_ = false;
};

}  // namespace streamscore
