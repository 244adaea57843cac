// Dealing rows into folds.
#include "groups/folds.h"

#include "addon/exports.h"

namespace streamscore::js {
namespace {

constexpr size_t kLargestExact = (size_t{1} << 53) - 1;

// Reads the first three arguments, and calls `body(deal, folds, rows)`.
template <class Body>
auto withFolds(Call call, Body body) {
  const Array folds = arrayOf(call[0]);
  const bool isNarrow = folds.type == ElementType::kUint8;
  require(isNarrow || folds.type == ElementType::kUint16, "a typed array is of the wrong kind");
  const Deal deal{static_cast<uint32_t>(countOf(call[1], isNarrow ? 1 << 8 : 1 << 16)),
                  countOf(call[2], kLargestExact)};
  require(deal.folds > 0, "expected a fold");
  if (isNarrow) return body(deal, reinterpret_cast<uint8_t*>(folds.data), folds.length);
  return body(deal, reinterpret_cast<uint16_t*>(folds.data), folds.length);
}

}  // namespace

Napi::Value dealRows(Call call) {
  const size_t first = countOf(call[3], kLargestExact);
  withFolds(call, [&](Deal deal, auto* folds, size_t rows) {
    streamscore::dealRows(deal, first, rows, folds, *Instance::of(call.Env()).pool);
  });
  return {};
}

Napi::Value dealUnits(Call call) {
  const Array ids = arrayOf(call[3]);
  const bool areIntegers = withFolds(call, [&](Deal deal, auto* folds, size_t rows) {
    require(ids.length == rows, "expected an id for each row");
    return streamscore::dealUnits(deal, ids.data, ids.type, rows, folds,
                                  *Instance::of(call.Env()).pool);
  });
  return Napi::Boolean::New(call.Env(), areIntegers);
}

}  // namespace streamscore::js
