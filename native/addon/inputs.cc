#include "addon/inputs.h"

namespace streamscore {
namespace {

// An input that is no typed array begins with this, or with a `Derivation::Operation`.
constexpr size_t kStrided = Derivation::kMax + 1;
constexpr size_t kDeepest = 8;

void point(View& view, const Array& array, size_t offset) {
  view.type = array.type;
  view.data = array.data + offset * bytesOf(array.type);
}

void pointAtAll(View& view, const Array& array) {
  view.addAxis({array.length, 1});
  point(view, array, 0);
}

}  // namespace

void InputReader::input(View& view, View* offsets, size_t depth) {
  const Napi::Value first = next();
  if (const std::optional<Array> array = arrayIn(first)) return pointAtAll(view, *array);
  if (first.IsUndefined()) return;
  require(depth < kDeepest, "an input is derived too many times");
  const size_t form = countOf(first, kStrided);
  if (form == kStrided) return strided(view, offsets);
  derived(static_cast<Derivation::Operation>(form), view, depth);
}

std::optional<Array> InputReader::arrayIn(const Napi::Value& value) {
  if (!value.IsTypedArray()) return std::nullopt;
  for (const auto& [known, array] : recent_) {
    if (!known.IsEmpty() && known.StrictEquals(value)) return array;
  }
  recent_[0] = recent_[1];
  recent_[1] = {value, arrayOf(value)};
  return recent_[1].second;
}

void InputReader::strided(View& view, View* offsets) {
  Array array = arrayOf(next());
  if (const size_t format = count(2)) {
    require(array.type == ElementType::kUint16, "a format needs a Uint16Array");
    array.type = format == 1 ? ElementType::kFloat16 : ElementType::kBfloat16;
  }
  const size_t offset = count(kMostElements);
  size_t last = offset;
  view.addAxis({1, 0});
  for (size_t axes = count(View::kMaxRank); axes > 0; axes--) {
    const size_t length = count(kMostElements / std::max<size_t>(view.size, 1));
    const size_t stride = count(kMostElements / std::max<size_t>(length, 1));
    view.addAxis({length, stride});
    if (length > 0) last += (length - 1) * stride;
  }
  require(view.size == 0 || last < array.length, "a view reaches past its array");
  point(view, array, view.size == 0 ? 0 : offset);

  const Napi::Value ragged = next();
  if (ragged.IsUndefined()) return;
  require(offsets, "this input cannot be ragged");
  pointAtAll(*offsets, arrayOf(ragged));
}

void InputReader::derived(Derivation::Operation operation, View& view, size_t depth) {
  Derivation& d = derivations_.emplace_front();
  d.operation = operation;
  d.width = count(kMaxColumns);
  d.parameter = number();
  d.range = {number(), number()};
  require(contains(d.range, 0), "a range must contain 0");
  d.keepsOthers = count(1);
  d.keys = numbersOf(next());
  d.values = numbersOf(next());
  input(d.source, nullptr, depth + 1);
  input(d.second, nullptr, depth + 1);
  view = d.seal();
}

const Grouping* InputReader::grouping() {
  const Napi::Value idsValue = next();
  if (idsValue.IsUndefined()) return nullptr;
  const Napi::Value firstRowsValue = next();
  const size_t groups = count(INT32_MAX);
  std::vector<Napi::Value> keys(count(kMostKeyColumns));
  for (Napi::Value& column : keys) column = next();

  // The members of a set share a grouping, and with it each block's look-ups.
  for (const auto& [known, made] : groupings_) {
    if (known.StrictEquals(idsValue)) return &made;
  }
  const Float64s firstRows(arrayOf(firstRowsValue));
  const Int32s ids(arrayOf(idsValue));
  require(firstRows.length == ids.length, "expected a group for each key");
  return &groupings_
              .emplace_front(idsValue, Grouping(keyColumnsOf(keys), firstRows.data, ids.data,
                                                ids.length, groups))
              .second;
}

}  // namespace streamscore
