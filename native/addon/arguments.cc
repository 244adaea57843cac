#include "addon/arguments.h"

namespace streamscore {
namespace {

// Keeps every product of lengths and strides far from overflow.
constexpr size_t kMostElements = size_t{1} << 48;

std::optional<ElementType> elementTypeOf(napi_typedarray_type type) {
  switch (type) {
    case napi_float32_array:
      return ElementType::kFloat32;
    case napi_float64_array:
      return ElementType::kFloat64;
    case napi_int8_array:
      return ElementType::kInt8;
    case napi_uint8_array:
    case napi_uint8_clamped_array:
      return ElementType::kUint8;
    case napi_int16_array:
      return ElementType::kInt16;
    case napi_uint16_array:
      return ElementType::kUint16;
    case napi_int32_array:
      return ElementType::kInt32;
    case napi_uint32_array:
      return ElementType::kUint32;
    case napi_bigint64_array:
      return ElementType::kInt64;
    case napi_biguint64_array:
      return ElementType::kUint64;
    default:
      return std::nullopt;
  }
}

LabelWatch watchOf(const Napi::Value& value) {
  const std::string name = value.IsString() ? value.As<Napi::String>().Utf8Value() : "";
  return name == "negative"      ? LabelWatch::kNegative
         : name == "outsideUnit" ? LabelWatch::kOutsideUnit
         : name == "notBinary"   ? LabelWatch::kNotBinary
                                 : LabelWatch::kNone;
}

struct StridedArgument {
  napi_value array = nullptr;
  size_t offset = 0;
  size_t reach = 0;  // from the first element to the last
  std::optional<ElementType> format = std::nullopt;
};

std::optional<ElementType> formatOf(const Napi::Value& value) {
  if (value.IsUndefined()) return std::nullopt;
  const std::string name = value.IsString() ? value.As<Napi::String>().Utf8Value() : "";
  require(name == "float16" || name == "bfloat16", "unknown format");
  return name == "float16" ? ElementType::kFloat16 : ElementType::kBfloat16;
}

StridedArgument readLayout(const Napi::Object& strided, View& view) {
  StridedArgument layout{strided.Get("data"), countOf(strided.Get("offset"), kMostElements)};
  layout.format = formatOf(strided.Get("format"));
  const Napi::Object shape = objectOf(strided.Get("shape")),
                     strides = objectOf(strided.Get("strides"));
  const uint32_t rank = static_cast<uint32_t>(countOf(shape.Get("length"), View::kMaxRank));
  view.addAxis({1, 0});
  for (uint32_t axis = 0; axis < rank; axis++) {
    const size_t length = countOf(shape.Get(axis), kMostElements / std::max<size_t>(view.size, 1));
    const size_t stride = countOf(strides.Get(axis), kMostElements / std::max<size_t>(length, 1));
    view.addAxis({length, stride});
    if (length > 0) layout.reach += (length - 1) * stride;
  }
  return layout;
}

void point(View& view, const Array& array, size_t offset) {
  view.type = array.type;
  view.data = array.data + offset * bytesOf(array.type);
}

}  // namespace

std::optional<Array> asArray(napi_env env, napi_value value) {
  // Node leaves the type unset for an array that its N-API version does not know.
  auto type = static_cast<napi_typedarray_type>(15);
  size_t length;
  void* data;
  if (napi_get_typedarray_info(env, value, &type, &length, &data, nullptr, nullptr) != napi_ok)
    return std::nullopt;
  const std::optional<ElementType> elementType = elementTypeOf(type);
  require(elementType.has_value(), "this kind of typed array is not supported");
  return Array{static_cast<char*>(data), length, *elementType};
}

Array arrayOf(const Napi::Value& value) {
  const std::optional<Array> array = asArray(value.Env(), value);
  require(array.has_value(), "expected a typed array");
  return *array;
}

Array unsharedArrayOf(const Napi::Value& value) {
  const Array array = arrayOf(value);
  require(value.As<Napi::TypedArray>().ArrayBuffer().IsArrayBuffer(),
          "shared memory is not allowed here");
  return array;
}

double numberOf(const Napi::Value& value) {
  double number;
  require(napi_get_value_double(value.Env(), value, &number) == napi_ok, "expected a number");
  return number;
}

size_t countOf(const Napi::Value& value, size_t most) {
  const double number = numberOf(value);
  require(number >= 0 && number <= static_cast<double>(most), "a count is out of range");
  const size_t count = static_cast<size_t>(number);
  require(static_cast<double>(count) == number, "expected a whole number");
  return count;
}

std::optional<double> optionalNumberOf(const Napi::Value& value) {
  if (value.IsNull() || value.IsUndefined()) return std::nullopt;
  return numberOf(value);
}

Napi::Object objectOf(const Napi::Value& value) {
  require(value.IsObject(), "expected an object");
  return value.As<Napi::Object>();
}

Range rangeOf(const Napi::Value& value) {
  const Napi::Object range = objectOf(value);
  const Range bounds{numberOf(range.Get("low")), numberOf(range.Get("high"))};
  require(contains(bounds, 0), "a range must contain 0");
  return bounds;
}

Rules rulesOf(const Napi::Value& value) {
  const Napi::Object rules = objectOf(value);
  return {{rangeOf(rules.Get("labels")), rangeOf(rules.Get("predictions"))},
          rules.Get("skipInvalid").ToBoolean(),
          watchOf(rules.Get("watchLabels"))};
}

std::vector<double> numbersOf(const Napi::Value& value) {
  if (value.IsUndefined() || value.IsNull()) return {};
  const Float64s array(arrayOf(value));
  return {array.data, array.data + array.length};
}

std::optional<size_t> optionalCountOf(const Napi::Value& value) {
  if (!optionalNumberOf(value)) return std::nullopt;
  return countOf(value, kMaxColumns);
}

Thresholds thresholdsOf(const Napi::Value& value) {
  const Napi::Object spec = objectOf(value);
  Thresholds thresholds;
  thresholds.gridSize = optionalCountOf(spec.Get("gridSize")).value_or(0);
  for (double cut : numbersOf(spec.Get("cuts"))) thresholds.cuts.push_back(static_cast<float>(cut));
  thresholds.clip = spec.Get("clip").ToBoolean();
  return thresholds;
}

void Operand::read(napi_env env, napi_value value, View& view) {
  if (const std::optional<Array> array = asArray(env, value)) {
    array_ = value;
    view.addAxis({array->length, 1});
    reach_ = array->length - 1;
    point(view, *array, 0);
    return;
  }
  const StridedArgument layout = readLayout(objectOf(Napi::Value(env, value)), view);
  array_ = layout.array;
  offset_ = layout.offset;
  reach_ = layout.reach;
  format_ = layout.format;
}

void Operand::locate(napi_env env, View& view) const {
  Array array = arrayOf(Napi::Value(env, array_));
  require(!format_ || array.type == ElementType::kUint16, "a format needs a Uint16Array");
  array.type = format_.value_or(array.type);
  const bool empty = view.size == 0;
  require(empty || offset_ + reach_ < array.length, "a view reaches past its array");
  point(view, array, empty ? 0 : offset_);
}

std::vector<Napi::Value> listOf(const Napi::Value& value, size_t most) {
  require(value.IsArray(), "expected an array");
  const Napi::Array array = value.As<Napi::Array>();
  const uint32_t length = array.Length();
  require(length <= most, "a list is too long");
  std::vector<Napi::Value> items;
  for (uint32_t i = 0; i < length; i++) items.push_back(array.Get(i));
  return items;
}

KeyColumns keyColumnsOf(const std::vector<Napi::Value>& arrays) {
  KeyColumns keys{{}, 0};
  for (const Napi::Value& value : arrays) {
    const Array array = arrayOf(value);
    require(array.length > 0 && (keys.rows == 0 || array.length == keys.rows),
            "the keys differ in size");
    keys.rows = array.length;
    keys.columns.push_back({array.data, bytesOf(array.type)});
  }
  return keys;
}

GroupingArgument::GroupingArgument(const Napi::Value& value) : value_(value) {
  const Napi::Object object = objectOf(value);
  keys_ = listOf(object.Get("keys"), kMostKeyColumns);
  firstRows_ = object.Get("firstRows");
  ids_ = object.Get("ids");
  count_ = countOf(object.Get("count"), INT32_MAX);
}

const Grouping& GroupingArgument::locate() {
  if (grouping_) return *grouping_;
  const Float64s firstRows(arrayOf(firstRows_));
  const Int32s ids(arrayOf(ids_));
  require(firstRows.length == ids.length, "expected a group for each key");
  grouping_ =
      std::make_unique<Grouping>(keyColumnsOf(keys_), firstRows.data, ids.data, ids.length, count_);
  return *grouping_;
}

Napi::Float64Array toFloat64Array(Napi::Env env, const std::vector<double>& values) {
  Napi::Float64Array array = Napi::Float64Array::New(env, values.size());
  std::copy(values.begin(), values.end(), array.Data());
  return array;
}

Allocated allocateArray(napi_env env, ElementType type, size_t count) {
  // V8 ends the process where it cannot make an array.
  if (count > UINT32_MAX) throw std::length_error("too many elements");
  const napi_typedarray_type kind = type == ElementType::kFloat64   ? napi_float64_array
                                    : type == ElementType::kFloat32 ? napi_float32_array
                                    : type == ElementType::kUint32  ? napi_uint32_array
                                                                    : napi_uint8_array;
  Allocated result{};
  napi_value buffer;
  napi_status status = napi_create_arraybuffer(env, count * bytesOf(type), &result.data, &buffer);
  if (status == napi_ok)
    status = napi_create_typedarray(env, kind, count, buffer, 0, &result.array);
  NAPI_THROW_IF_FAILED(env, status, {});
  return result;
}

}  // namespace streamscore
