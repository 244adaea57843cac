// Reads the description of a reduction once, which leaves an update with little to do but find its
// arrays.
#include "addon/exports.h"

namespace streamscore::js {
namespace {

Quantity quantityOf(const Napi::Value& value) {
  if (value.IsUndefined()) return Quantity::kPair;
  const std::string name = value.As<Napi::String>();
  if (name == "value") return Quantity::kPrediction;
  if (name == "error") return Quantity::kError;
  require(name == "absoluteError", "unknown quantity");
  return Quantity::kAbsoluteError;
}

ReductionPtr reductionOf(const Napi::Object& spec, const Rules& rules) {
  const auto text = [&](const char* key) -> std::string {
    return spec.Get(key).As<Napi::String>();
  };
  const auto flag = [&](const char* key) -> bool { return spec.Get(key).ToBoolean(); };
  const auto number = [&](const char* key) { return optionalNumberOf(spec.Get(key)); };
  const auto count = [&](const char* key) { return optionalCountOf(spec.Get(key)); };
  const auto quantity = [&] { return quantityOf(spec.Get("of")); };
  const auto columns = [&] {
    return ColumnOptions{flag("perColumn"), numbersOf(spec.Get("columnWeights"))};
  };

  const std::string kind = text("kind");
  if (kind == "histogram") {
    return histogram(rules, {thresholdsOf(spec.Get("thresholds")), columns(),
                             count("topK").value_or(0), count("topKColumn")});
  }
  if (kind == "sketch") return sketch(rules, columns());
  if (kind == "keptScores") return keptScores(rules, columns(), quantity());
  if (kind == "confusion") return confusion(rules, flag("mayBeDense"));
  if (kind == "calibration")
    return calibration(rules, thresholdsOf(spec.Get("thresholds")), flag("logits"));
  if (kind == "elementSum" || kind == "rowSum") {
    const TermParameters parameters{number("parameter").value_or(0), number("least").value_or(0),
                                    number("leastGap").value_or(0)};
    return (kind == "rowSum" ? rowSum : elementSum)(rules, text("term"), parameters);
  }
  if (kind == "classSums") {
    const std::string name = text("choice");
    const Choice choice = name == "above"          ? Choice::kAboveThreshold
                          : name == "firstHighest" ? Choice::kFirstHighest
                                                   : Choice::kAllHighest;
    return classSums(rules, {{choice, number("threshold").value_or(0)}, number("labelShare")});
  }
  if (kind == "tensorSums") return tensorSums(rules);
  if (kind == "moments") return moments(rules, quantity());
  if (kind == "extremes") return extremes(rules, quantity());
  if (kind == "valueSketch") return valueSketch(rules, quantity());
  if (kind == "querySums")
    return querySums(rules, text("measure"), count("k"), flag("fromSortedIds"));
  require(kind == "atKSums", "unknown kind of reduction");
  return atKSums(rules, {count("k").value_or(0), number("classId")});
}

}  // namespace

Napi::Value createReduction(Call call) {
  ReductionPtr reduction = reductionOf(objectOf(call[0]), rulesOf(call[1]));
  const auto known = Instance::of(call.Env()).reductions;
  const Napi::Value handle = Napi::External<Reduction>::New(call.Env(), reduction.get(),
                                                            [known](Napi::Env, Reduction* owned) {
                                                              known->erase(owned);
                                                              delete owned;
                                                            });
  known->insert(reduction.release());
  return handle;
}

}  // namespace streamscore::js
