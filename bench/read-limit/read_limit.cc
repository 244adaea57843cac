// The benchmark's speed limit: a loop that only ORs arrays together, a contiguous part to each
// thread. It is built for this machine alone, and is no part of the package.
#include <node_api.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "base/prefetch.h"
#include "parallel/pool.h"

namespace {

constexpr size_t kLine = 64, kMostStreams = 4;

// Streams side by side are read faster than one after another.
template <size_t kStreams, bool kPrefetches>
uint64_t readLines(const char* const* streams, size_t begin, size_t end) {
  using Line = uint64_t __attribute__((vector_size(kLine)));
  Line seen{};
  for (size_t at = begin * kLine; at < end * kLine; at += kLine) {
    for (size_t i = 0; i < kStreams; i++) {
      if (kPrefetches) streamscore::prefetch(streams[i] + at, 2048);
      Line line;
      std::memcpy(&line, streams[i] + at, kLine);
      seen |= line;
    }
  }
  uint64_t all = 0;
  for (size_t i = 0; i < kLine / 8; i++) all |= seen[i];
  return all;
}

template <bool kPrefetches>
constexpr decltype(&readLines<1, true>) kReaders[kMostStreams] = {
    readLines<1, kPrefetches>, readLines<2, kPrefetches>, readLines<3, kPrefetches>,
    readLines<4, kPrefetches>};

// read(threads, prefetches, ...streams), where the streams are Uint8Arrays of one length.
napi_value readAll(napi_env env, napi_callback_info info) {
  napi_value args[2 + kMostStreams];
  size_t count = 2 + kMostStreams;
  uint32_t threads = 1;
  bool prefetches = false;
  napi_get_cb_info(env, info, &count, args, nullptr, nullptr);
  napi_get_value_uint32(env, args[0], &threads);
  napi_get_value_bool(env, args[1], &prefetches);
  count = std::clamp<size_t>(count, 3, 2 + kMostStreams) - 2;

  const char* streams[kMostStreams];
  size_t lines = SIZE_MAX;
  for (size_t i = 0; i < count; i++) {
    size_t length = 0;
    void* data = nullptr;
    napi_get_typedarray_info(env, args[2 + i], nullptr, &length, &data, nullptr, nullptr);
    streams[i] = static_cast<const char*>(data);
    lines = std::min(lines, length / kLine);
  }

  static streamscore::Pool pool;
  pool.resize(threads);
  const auto reader = (prefetches ? kReaders<true> : kReaders<false>)[count - 1];
  std::atomic<uint64_t> seen{0};
  pool.run(threads, [&](size_t i) {
    seen |= reader(streams, lines * i / threads, lines * (i + 1) / threads);
  });
  napi_value result;
  napi_get_boolean(env, seen != 0, &result);
  return result;
}

}  // namespace

NAPI_MODULE_INIT() {
  napi_create_function(env, "read", NAPI_AUTO_LENGTH, readAll, nullptr, &exports);
  return exports;
}
