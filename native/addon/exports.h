// The functions that JavaScript calls. binding.d.ts documents them.
#pragma once

#include <unordered_set>

#include "addon/arguments.h"

namespace streamscore {

// What each JavaScript thread that loads the addon has to itself.
struct Instance {
  const Kernels* kernels;
  std::shared_ptr<Pool> pool;
  // The reductions that JavaScript holds. Checking here is quicker than a type tag. Their
  // finalizers may run after this instance has gone, so they share in owning the set.
  std::shared_ptr<std::unordered_set<const void*>> reductions =
      std::make_shared<std::unordered_set<const void*>>();
  BlockStore blocks{};

  static Instance& of(Napi::Env env) { return *env.GetInstanceData<Instance>(); }
  Runtime runtime() const { return {*kernels, *pool}; }
};

namespace js {

// runtime.cc
Napi::Value supportedIsas(Call);
Napi::Value useIsa(Call);
Napi::Value useThreads(Call);
Napi::Value suggestThreads(Call);
Napi::Value runtimeInfo(Call);

// reductions.cc
Napi::Value createReduction(Call);

// reduce.cc
Napi::Value reduce(Call);

// cells.cc
Napi::Value combineCells(Call);
Napi::Value measureCells(Call);
Napi::Value addRuns(Call);
Napi::Value toRuns(Call);
Napi::Value mergeRuns(Call);
Napi::Value renumberPairs(Call);
Napi::Value measureRuns(Call);
Napi::Value readRuns(Call);
Napi::Value readSketch(Call);

// ordering.cc
Napi::Value expectFill(Call);
Napi::Value sortScores(Call);
Napi::Value walkScores(Call);
Napi::Value countPairs(Call);
Napi::Value sumPrecisions(Call);
Napi::Value placeScores(Call);

// folds.cc
Napi::Value dealRows(Call);
Napi::Value dealUnits(Call);

// held_rows.cc
Napi::Value allowsRows(Call);

// columns.cc
Napi::Value distinctKeys(Call);
Napi::Value sortRows(Call);
Napi::Value takeRows(Call);
Napi::Value fillUnset(Call);
Napi::Value copyOffsets(Call);

}  // namespace js
}  // namespace streamscore
