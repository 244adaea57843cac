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

Napi::Value touch(Call call) {
  std::vector<Array> arrays;
  size_t steps = SIZE_MAX;
  for (size_t i = 0; i < call.Length(); i++) {
    arrays.push_back(arrayOf(call[i]));
    require(reinterpret_cast<uintptr_t>(arrays.back().data) % 4 == 0, "expected aligned memory");
    steps = std::min(steps, arrays.back().bytes() / 256);
  }
  require(!arrays.empty(), "expected an array");
  if (steps == 0) return Napi::Number::New(call.Env(), 0);

  const Runtime runtime = Instance::of(call.Env()).runtime();
  const auto bytesPerStep = [&](const Array& array) { return array.bytes() / steps / 64 * 64; };
  size_t work = 0;
  for (const Array& array : arrays) work = std::max(work, bytesPerStep(array) / 4);
  const Shards shards(steps, work, 0, 1);
  std::atomic<uint32_t> seen{0};
  runtime.pool.run(shards.count(), [&](size_t shard) {
    std::vector<Stream> streams;
    for (const Array& array : arrays)
      streams.push_back(
          {array.data + shards.begin(shard) * bytesPerStep(array), bytesPerStep(array)});
    seen += runtime.kernels.touch(streams.data(), streams.size(),
                                  shards.end(shard) - shards.begin(shard));
  });
  return Napi::Number::New(call.Env(), seen);
}

}  // namespace streamscore::js
