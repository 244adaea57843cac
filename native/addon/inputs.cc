#include "addon/inputs.h"

namespace streamscore {

void Inputs::read(napi_value value, View& view, size_t depth) {
  const Napi::Value given(env_, value);
  if (!given.IsTypedArray()) {
    const napi_valuetype type = given.Type();
    if (type != napi_object)
      return require(type == napi_undefined || type == napi_null, "expected an input");
    hasReadProperties_ = true;
    const Napi::Object object = given.As<Napi::Object>();
    if (object.Has("operation")) return readDerived(object, view, depth);
  }
  if (operands_.empty()) operands_.reserve(16);
  operands_.emplace_back(Operand(), &view).first.read(env_, value, view);
}

void Inputs::readRows(napi_value value, View& items, View& offsets) {
  read(value, items);
  const Napi::Value given(env_, value);
  if (!given.IsTypedArray() && given.IsObject()) read(objectOf(given).Get("offsets"), offsets);
}

void Inputs::readDerived(const Napi::Object& object, View& view, size_t depth) {
  // In the order of `Derivation::Operation`.
  static constexpr const char* kNames[] = {"lookup", "above",  "product", "equal",  "softmax",
                                           "oneHot", "repeat", "column",  "argmax", "max"};
  require(depth < 8, "an input is derived too many times");
  const std::string name = object.Get("operation").ToString();
  const auto found = std::find(std::begin(kNames), std::end(kNames), name);
  require(found != std::end(kNames), "unknown operation");

  Derivation& d = *derivations_.emplace_back(std::make_unique<Derivation>());
  d.operation = static_cast<Derivation::Operation>(found - std::begin(kNames));
  read(object.Get("source"), d.source, depth + 1);
  read(object.Get("second"), d.second, depth + 1);
  d.width = optionalCountOf(object.Get("width")).value_or(1);
  d.parameter = optionalNumberOf(object.Get("parameter")).value_or(0);
  const Napi::Value range = object.Get("range");
  if (!range.IsUndefined()) d.range = rangeOf(range);
  d.keys = numbersOf(object.Get("keys"));
  d.values = numbersOf(object.Get("values"));
  d.keepsOthers = object.Get("keepsOthers").ToBoolean();
  view = d.seal();
}

void Inputs::locate(bool hasReadOtherProperties) {
  // A getter may have run, and then the addresses taken so far may be stale.
  if (!hasReadProperties_ && !hasReadOtherProperties) return;
  for (const auto& [operand, view] : operands_) operand.locate(env_, *view);
}

}  // namespace streamscore
