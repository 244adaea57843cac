// The functions that JavaScript calls. binding.d.ts documents them.
#pragma once

#include "addon/arguments.h"

namespace streamscore {

struct Desk {
  static constexpr size_t kRows = 256;
  float labels[kRows];
  float scores[kRows];
  int32_t keys[kRows];
};

// What each JavaScript thread that loads the addon has to itself.
struct Instance {
  const Kernels* kernels;
  std::shared_ptr<Pool> pool;
  std::shared_ptr<Desk> desk = std::make_shared<Desk>();

  static Instance& of(Napi::Env env) { return *env.GetInstanceData<Instance>(); }
  Runtime runtime() const { return {*kernels, *pool}; }
};

namespace js {

using Call = const Napi::CallbackInfo&;

// runtime.cc
Napi::Value supportedIsas(Call);
Napi::Value useIsa(Call);
Napi::Value useThreads(Call);
Napi::Value suggestThreads(Call);
Napi::Value runtimeInfo(Call);
Napi::Value touch(Call);

// reducers.cc
Napi::Value createReducer(Call);
Napi::Value mergeMoments(Call);

// desk.cc
Napi::Value openDesk(Call);
Napi::Value createDeskReader(Call);

// ordering.cc
Napi::Value keepScores(Call);
Napi::Value sortScores(Call);
Napi::Value walkScores(Call);
Napi::Value countPairs(Call);
Napi::Value placeScores(Call);

// columns.cc
Napi::Value numberKeys(Call);
Napi::Value partition(Call);
Napi::Value fillUnset(Call);

}  // namespace js
}  // namespace streamscore
