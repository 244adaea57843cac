// Hands results to JavaScript.
#pragma once

#include "addon/arguments.h"

namespace streamscore {

// Makes a typed array for each part, and puts it in a list at `first + part`.
class ArrayOutput : public Output {
 public:
  ArrayOutput(Napi::Env env, std::vector<napi_value>& parts, size_t first)
      : env_(env), parts_(parts), first_(first) {}
  virtual ~ArrayOutput() = default;

  void* allocate(Part part, ElementType type, size_t count) override {
    const Allocated allocated = allocateArray(env_, type, count);
    parts_.resize(std::max(parts_.size(), first_ + kParts));
    parts_[first_ + part] = allocated.array;
    return allocated.data;
  }

  // Setting an element can run a setter, so this waits until no more arrays will be read.
  static Napi::Value toList(Napi::Env env, const std::vector<napi_value>& parts) {
    if (parts.empty()) return {};
    Napi::Array list = Napi::Array::New(env, parts.size());
    for (uint32_t i = 0; i < parts.size(); i++) {
      if (parts[i]) list.Set(i, parts[i]);
    }
    return list;
  }

 private:
  const Napi::Env env_;
  std::vector<napi_value>& parts_;
  const size_t first_;
};

}  // namespace streamscore
