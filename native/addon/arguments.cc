#include "addon/arguments.h"

namespace streamscore {
namespace {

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

}  // namespace

Arguments::Arguments(napi_env env, napi_callback_info info) : env_(env) {
  napi_get_cb_info(env, info, &count_, few_, nullptr, nullptr);
  if (count_ <= kFew) return;
  many_.resize(count_);
  napi_get_cb_info(env, info, &count_, many_.data(), nullptr, nullptr);
  values_ = many_.data();
}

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

Array memoryOf(const Napi::Value& value, ElementType type) {
  void* data;
  size_t bytes;
  require(napi_get_arraybuffer_info(value.Env(), value, &data, &bytes) == napi_ok,
          "expected an ArrayBuffer");
  require(bytes == 0 || reinterpret_cast<uintptr_t>(data) % alignof(double) == 0,
          "the memory is not aligned");
  return {static_cast<char*>(data), bytes / bytesOf(type), type};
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
