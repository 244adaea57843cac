#include "addon/exports.h"
#include "kernels/dispatch.h"

namespace streamscore {
namespace {

template <Napi::Value (*kFunction)(Call)>
void define(Napi::Object exports, const char* name) {
  const napi_callback callback = [](napi_env env, napi_callback_info info) {
    return guarded(env, [&]() -> napi_value { return kFunction(Arguments(env, info)); });
  };
  napi_value function;
  const napi_status status =
      napi_create_function(exports.Env(), name, NAPI_AUTO_LENGTH, callback, nullptr, &function);
  NAPI_THROW_IF_FAILED_VOID(exports.Env(), status);
  exports.Set(name, function);
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new Instance{supportedKernels().front(), Pool::shared()});
  define<js::supportedIsas>(exports, "supportedIsas");
  define<js::useIsa>(exports, "useIsa");
  define<js::useThreads>(exports, "useThreads");
  define<js::suggestThreads>(exports, "suggestThreads");
  define<js::runtimeInfo>(exports, "runtimeInfo");
  define<js::createReduction>(exports, "createReduction");
  define<js::reduce>(exports, "reduce");
  define<js::combineCells>(exports, "combineCells");
  define<js::measureCells>(exports, "measureCells");
  define<js::addRuns>(exports, "addRuns");
  define<js::toRuns>(exports, "toRuns");
  define<js::mergeRuns>(exports, "mergeRuns");
  define<js::renumberPairs>(exports, "renumberPairs");
  define<js::measureRuns>(exports, "measureRuns");
  define<js::readRuns>(exports, "readRuns");
  define<js::readSketch>(exports, "readSketch");
  define<js::expectFill>(exports, "expectFill");
  define<js::sortScores>(exports, "sortScores");
  define<js::walkScores>(exports, "walkScores");
  define<js::countPairs>(exports, "countPairs");
  define<js::sumPrecisions>(exports, "sumPrecisions");
  define<js::placeScores>(exports, "placeScores");
  define<js::dealRows>(exports, "dealRows");
  define<js::dealUnits>(exports, "dealUnits");
  define<js::distinctKeys>(exports, "distinctKeys");
  define<js::sortRows>(exports, "sortRows");
  define<js::takeRows>(exports, "takeRows");
  define<js::allowsRows>(exports, "allowsRows");
  define<js::fillUnset>(exports, "fillUnset");
  define<js::copyOffsets>(exports, "copyOffsets");
  return exports;
}

}  // namespace

NODE_API_MODULE(streamscore, initialize)

}  // namespace streamscore
