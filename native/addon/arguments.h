// Reads JavaScript values into the plain structs that the rest of the addon takes.
//
// Reading a property can run a getter, and a getter can detach a buffer. So every function reads
// all its properties first, and only then takes the addresses of arrays.
#pragma once

#include <napi.h>

#include <optional>
#include <vector>

#include "reduce/catalog.h"

namespace streamscore {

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
// As arrayOf, for memory that must not change while it is read.
Array unsharedArrayOf(const Napi::Value& value);

struct Float64s {
  explicit Float64s(const Array& array);
  double* data;
  size_t length;
};

size_t countOf(const Napi::Value& value, size_t most);
double numberOf(const Napi::Value& value);
std::optional<double> optionalNumberOf(const Napi::Value& value);
Napi::Object objectOf(const Napi::Value& value);
Rules rulesOf(const Napi::Value& value);
std::vector<double> numbersOf(const Napi::Value& value);
std::optional<size_t> optionalCountOf(const Napi::Value& value);
Thresholds thresholdsOf(const Napi::Value& value);

// Reads `labels, predictions, weights, extras`, each a typed array or a strided view of one.
// Null, undefined and missing values leave the last two out.
Batch batchOf(napi_env env, const napi_value* operands, size_t count);

Napi::Float64Array toFloat64Array(Napi::Env env, const std::vector<double>& values);
Napi::Object toObject(Napi::Env env, const Outcome& outcome);

// A JavaScript function that owns `data` and finds it in each call, with no type check to pay for.
template <class Data>
Napi::Function bindFunction(Napi::Env env, napi_callback callback, std::unique_ptr<Data> data) {
  napi_value created;
  const napi_status status = napi_create_function(env, nullptr, 0, callback, data.get(), &created);
  NAPI_THROW_IF_FAILED(env, status, {});
  Napi::Function function(env, created);
  function.AddFinalizer([](Napi::Env, Data* owned) { delete owned; }, data.get());
  data.release();
  return function;
}

// Runs `body`, and turns a C++ exception into a JavaScript one.
template <class Body>
napi_value guarded(napi_env env, Body body) {
  try {
    return body();
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
  } catch (const std::invalid_argument& error) {
    napi_throw_type_error(env, nullptr, error.what());
  } catch (const std::exception&) {
    napi_throw_range_error(env, nullptr, "streamscore ran out of memory");
  }
  return nullptr;
}

}  // namespace streamscore
