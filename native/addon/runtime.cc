// The instruction set and the threads.
#include <map>

#include "addon/exports.h"
#include "kernels/dispatch.h"
#include "parallel/shards.h"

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

Napi::Value readMemory(Call call) {
  // Arrays of one size are read side by side, as a metric reads them, and a lone one as two halves.
  std::map<size_t, std::vector<const float*>> bySize;
  for (size_t i = 0; i < call.Length(); i++) {
    const Array array = arrayOf(call[i]);
    require(reinterpret_cast<uintptr_t>(array.data) % 4 == 0, "expected aligned memory");
    auto& group = bySize[array.bytes() / 64];
    require(group.size() < 3, "expected at most three arrays of one size");
    group.push_back(reinterpret_cast<const float*>(array.data));
  }

  const Runtime runtime = Instance::of(call.Env()).runtime();
  std::atomic<uint32_t> seen{0};
  for (auto& entry : bySize) {
    std::vector<const float*>& streams = entry.second;
    const size_t lines = streams.size() == 1 ? entry.first / 2 : entry.first;
    if (streams.size() == 1) streams.push_back(streams[0] + 16 * lines);
    const Shards shards(lines, 16);
    runtime.pool.run(shards.count(), [&](size_t shard) {
      const float* starts[3];
      for (size_t i = 0; i < streams.size(); i++) starts[i] = streams[i] + 16 * shards.begin(shard);
      seen += runtime.kernels.readMemory(starts, streams.size(),
                                         shards.end(shard) - shards.begin(shard));
    });
  }
  return Napi::Number::New(call.Env(), seen);
}

}  // namespace streamscore::js
