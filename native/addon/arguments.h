// Reads JavaScript values into the plain structs that the rest of the addon takes.
//
// Reading a property can run a getter, and a getter can detach a buffer. So every function reads
// all its properties first, and only then takes the addresses of arrays.
#pragma once

#include <napi.h>

#include <optional>
#include <vector>

#include "base/recycled.h"
#include "reduce/catalog.h"

namespace streamscore {

// As Napi::CallbackInfo, which allocates for more than six arguments.
class Arguments {
 public:
  Arguments(napi_env env, napi_callback_info info);
  Arguments(const Arguments&) = delete;

  Napi::Env Env() const { return env_; }
  size_t Length() const { return count_; }
  Napi::Value operator[](size_t nth) const {
    return nth < count_ ? Napi::Value(env_, values_[nth]) : Env().Undefined();
  }

 private:
  static constexpr size_t kFew = 10;

  const napi_env env_;
  size_t count_ = kFew;
  napi_value few_[kFew];
  std::vector<napi_value> many_;
  const napi_value* values_ = few_;
};

using Call = const Arguments&;

// Keeps every product of lengths and strides far from overflow.
constexpr size_t kMostElements = size_t{1} << 48;

struct Array {
  char* data;
  size_t length;
  ElementType type;

  size_t bytes() const { return length * bytesOf(type); }

  bool overlaps(const Array& other) const {
    const auto start = reinterpret_cast<uintptr_t>(data),
               otherStart = reinterpret_cast<uintptr_t>(other.data);
    return start < otherStart + other.bytes() && otherStart < start + bytes();
  }
};

// These take the address of the array.
std::optional<Array> asArray(napi_env env, napi_value value);
Array arrayOf(const Napi::Value& value);
// An ArrayBuffer as an array of some type. It is found several times as fast as a typed array.
Array memoryOf(const Napi::Value& value, ElementType type);
// As arrayOf, for memory that must not change while it is read.
Array unsharedArrayOf(const Napi::Value& value);

template <class T, ElementType kType>
struct Typed {
  explicit Typed(const Array& array)
      : data(reinterpret_cast<T*>(array.data)), length(array.length) {
    require(array.type == kType, "a typed array is of the wrong kind");
  }
  T* data;
  size_t length;
};
using Float64s = Typed<double, ElementType::kFloat64>;
using Int32s = Typed<int32_t, ElementType::kInt32>;
using Uint32s = Typed<uint32_t, ElementType::kUint32>;
using Bytes = Typed<uint8_t, ElementType::kUint8>;

// Calls `body` with the array's elements, which must be floats or doubles.
template <class Body>
auto withFloats(const Array& array, Body body) {
  if (array.type == ElementType::kFloat32) return body(reinterpret_cast<float*>(array.data));
  return body(Float64s(array).data);
}

size_t countOf(const Napi::Value& value, size_t most);
double numberOf(const Napi::Value& value);
std::optional<double> optionalNumberOf(const Napi::Value& value);
Napi::Object objectOf(const Napi::Value& value);
Range rangeOf(const Napi::Value& value);
Rules rulesOf(const Napi::Value& value);
std::vector<double> numbersOf(const Napi::Value& value);
std::optional<size_t> optionalCountOf(const Napi::Value& value);
Thresholds thresholdsOf(const Napi::Value& value);

std::vector<Napi::Value> listOf(const Napi::Value& value, size_t most);

constexpr size_t kMostKeyColumns = 64;

// Takes the addresses of the arrays.
KeyColumns keyColumnsOf(const std::vector<Napi::Value>& arrays);

// Reads arguments one after another. None of them is an object with properties, which would be slow
// to read, and whose getters could free an array that has been read before.
class ArgumentReader {
 public:
  explicit ArgumentReader(Call call, size_t first) : call_(call), next_(first) {}

  bool isAtEnd() const { return next_ == call_.Length(); }

  Napi::Value next() {
    require(next_ < call_.Length(), "too few arguments");
    return call_[next_++];
  }
  size_t count(size_t most) { return countOf(next(), most); }
  double number() { return numberOf(next()); }

 private:
  Call call_;
  size_t next_;
};

struct Allocated {
  napi_value array;
  void* data;
};

// A new typed array of zeros: float64, float32, uint32 or uint8.
Allocated allocateArray(napi_env env, ElementType type, size_t count);
Napi::Float64Array toFloat64Array(Napi::Env env, const std::vector<double>& values);

// Runs `body`, and turns a C++ exception into a JavaScript one.
template <class Body>
napi_value guarded(napi_env env, Body body) {
  try {
    return body();
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
  } catch (const std::invalid_argument& error) {
    napi_throw_type_error(env, nullptr, error.what());
  } catch (const std::length_error& error) {
    napi_throw_range_error(env, nullptr, error.what());
  } catch (const std::exception&) {
    napi_throw_range_error(env, nullptr, "streamscore ran out of memory");
  }
  return nullptr;
}

}  // namespace streamscore
