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
  size_t words = 0;
  for (size_t i = 0; i < call.Length(); i++) {
    arrays.push_back(arrayOf(call[i]));
    require(reinterpret_cast<uintptr_t>(arrays.back().data) % 4 == 0, "expected aligned memory");
    words = std::max(words, arrays.back().bytes() / 4);
  }

  const Runtime runtime = Instance::of(call.Env()).runtime();
  const Shards shards(words, 1);
  std::atomic<uint32_t> seen{0};
  runtime.pool.run(shards.count(), [&](size_t shard) {
    uint32_t own = 0;
    // The arrays advance together, as a metric reads them: two streams are faster than one.
    forEachBlock(shards.begin(shard), shards.end(shard), kBlock / 4,
                 [&](size_t begin, size_t count) {
                   for (const Array& array : arrays) {
                     const double share =
                         static_cast<double>(array.bytes() / 4) / static_cast<double>(words);
                     const auto offsetOf = [&](size_t word) {
                       return static_cast<size_t>(static_cast<double>(word) * share) / 64 * 256;
                     };
                     const size_t from = offsetOf(begin),
                                  to = std::min(offsetOf(begin + count), array.bytes());
                     if (from < to) own += runtime.kernels.touch(array.data + from, to - from);
                   }
                   return true;
                 });
    seen += own;
  });
  return Napi::Number::New(call.Env(), seen);
}

}  // namespace streamscore::js
