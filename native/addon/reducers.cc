// Turns a description of a reduction into a JavaScript function that runs it. The description is
// read and checked once, which leaves an update with little to do but find its arrays.
#include <cstring>

#include "addon/exports.h"
#include "reduce/catalog.h"

namespace streamscore::js {
namespace {

ReductionPtr reductionOf(const Napi::Object& spec, const Rules& rules) {
  const auto text = [&](const char* key) -> std::string {
    return spec.Get(key).As<Napi::String>();
  };
  const auto flag = [&](const char* key) -> bool { return spec.Get(key).ToBoolean(); };
  const auto number = [&](const char* key) { return optionalNumberOf(spec.Get(key)); };
  const auto count = [&](const char* key) { return optionalCountOf(spec.Get(key)); };

  const std::string kind = text("kind");
  if (kind == "histogram") {
    return histogram(rules, {thresholdsOf(spec.Get("thresholds")), count("topK").value_or(0),
                             count("topKColumn"), flag("perColumn"),
                             numbersOf(spec.Get("columnWeights")), count("groups").value_or(0)});
  }
  if (kind == "sketch") return sketch(rules);
  if (kind == "confusion") {
    return confusion(rules, {count("classes").value_or(0), flag("labelRows"),
                             flag("predictionRows"), number("threshold"), number("ignoredLabel")});
  }
  if (kind == "calibration")
    return calibration(rules, thresholdsOf(spec.Get("thresholds")), flag("logits"));
  if (kind == "elementSum") return elementSum(rules, text("term"), number("parameter").value_or(0));
  if (kind == "rowSum")
    return rowSum(rules, text("term"), number("parameter").value_or(0), number("ignoredLabel"));
  if (kind == "classSums") return classSums(rules, number("threshold"));
  if (kind == "tensorSums") return tensorSums(rules);
  if (kind == "moments") return moments(rules);
  require(kind == "ranking", "unknown kind of reduction");
  return ranking(rules, {count("k").value_or(0), number("classId")});
}

struct Reducer {
  const Instance& instance;
  ReductionPtr reduction;
};

// (out, columns, labels, predictions, weights?, extras?). Plain N-API, as a 32-row update
// spends most of its time here.
napi_value reduce(napi_env env, napi_callback_info info) {
  return guarded(env, [&]() -> napi_value {
    constexpr size_t kMostArguments = 6;
    napi_value arguments[kMostArguments];
    size_t count = kMostArguments;
    void* data;
    require(napi_get_cb_info(env, info, &count, arguments, nullptr, &data) == napi_ok && count >= 4,
            "too few arguments");
    const Reducer& reducer = *static_cast<const Reducer*>(data);

    Batch batch = batchOf(env, arguments + 2, std::min(count, kMostArguments) - 2);
    batch.columns = countOf(Napi::Value(env, arguments[1]), kMaxColumns);
    require(
        batch.columns == 1 || (batch.columns > 1 && batch.predictions.size % batch.columns == 0),
        "the predictions do not fill whole rows");
    const std::optional<Array> cells = asArray(env, arguments[0]);
    require(cells || Napi::Value(env, arguments[0]).IsNull(), "expected a Float64Array or null");
    Output output = cells ? Output(Float64s(*cells).data, cells->length) : Output();

    const Outcome outcome = reducer.reduction->apply(batch, reducer.instance.runtime(), output);
    if (!outcome.refused() && outcome.skipped == 0 && !outcome.negativeLabel) {
      return cells ? nullptr : static_cast<napi_value>(toFloat64Array(env, output.pairs()));
    }
    Napi::Object result = toObject(env, outcome);
    result.Set("pairs", toFloat64Array(env, output.pairs()));
    return result;
  });
}

}  // namespace

Napi::Value createReducer(Call call) {
  return bindFunction(
      call.Env(), reduce,
      std::make_unique<Reducer>(
          Reducer{Instance::of(call.Env()), reductionOf(objectOf(call[0]), rulesOf(call[1]))}));
}

Napi::Value mergeMoments(Call call) {
  const Float64s into(arrayOf(call[0])), from(arrayOf(call[1]));
  constexpr size_t kFields = sizeof(Moments) / sizeof(double);
  require(into.length == from.length && into.length % kFields == 0, "the moments differ in size");
  for (size_t at = 0; at < into.length; at += kFields) {
    Moments total, part;
    std::memcpy(&total, into.data + at, sizeof total);
    std::memcpy(&part, from.data + at, sizeof part);
    streamscore::mergeMoments(total, part);
    std::memcpy(into.data + at, &total, sizeof total);
  }
  return {};
}

}  // namespace streamscore::js
