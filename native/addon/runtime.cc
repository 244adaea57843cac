// The instruction set and the threads.
#include "addon/exports.h"
#include "kernels/dispatch.h"

namespace streamscore::js {
namespace {

size_t threadsOf(const Napi::Value& value) {
  const size_t threads = countOf(value, 1024);
  require(threads > 0, "expected at least one thread");
  return threads;
}

}  // namespace

Napi::Value supportedIsas(Call call) {
  Napi::Array names = Napi::Array::New(call.Env());
  for (const Kernels* kernels : supportedKernels()) names.Set(names.Length(), kernels->name);
  return names;
}

Napi::Value useIsa(Call call) {
  const std::string name = call[0].As<Napi::String>();
  const std::vector<const Kernels*> supported = supportedKernels();
  const auto found = std::find_if(supported.begin(), supported.end(),
                                  [&](const Kernels* kernels) { return name == kernels->name; });
  require(found != supported.end(), "this CPU lacks that instruction set");
  Instance::of(call.Env()).kernels = *found;
  return {};
}

Napi::Value useThreads(Call call) {
  Instance::of(call.Env()).pool->resize(threadsOf(call[0]));
  return {};
}

Napi::Value suggestThreads(Call call) {
  Instance::of(call.Env()).pool->suggest(threadsOf(call[0]));
  return {};
}

Napi::Value runtimeInfo(Call call) {
  const Runtime runtime = Instance::of(call.Env()).runtime();
  Napi::Object info = Napi::Object::New(call.Env());
  info.Set("isa", runtime.kernels.name);
  info.Set("threads", static_cast<double>(runtime.pool.threads()));
  return info;
}

}  // namespace streamscore::js
