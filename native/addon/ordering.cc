// Exact mode: sorting and reading scores.
#include "addon/exports.h"
#include "order/quick_sort.h"
#include "order/ranks.h"
#include "order/walk.h"

namespace streamscore::js {
namespace {

template <class T>
Scores<T> scoresOf(const Napi::Value& values, const Napi::Value& weights) {
  const Array array = unsharedArrayOf(values);
  require(array.type == kTypeOf<T>, "expected scores of one floating type");
  Scores<T> scores{reinterpret_cast<T*>(array.data), nullptr, array.length};
  if (weights.IsUndefined()) return scores;
  const Array payloads = unsharedArrayOf(weights);
  require(payloads.length == array.length, "scores and weights differ in size");
  require(!payloads.overlaps(array), "scores and weights overlap");
  scores.payloads = Float64s(payloads).data;
  return scores;
}

// Calls `body(ranks)` for the arguments' sorted negatives and positives.
template <class Body>
auto withRanks(Call call, Body body) {
  const Runtime runtime = Instance::of(call.Env()).runtime();
  return withFloats(arrayOf(call[0]), [&](auto* first) {
    using T = std::remove_pointer_t<decltype(first)>;
    const Napi::Value none = call.Env().Undefined();
    return body(Ranks<T>(scoresOf<T>(call[0], none), scoresOf<T>(call[1], none),
                         kernelsFor<T>(runtime.kernels), runtime.pool));
  });
}

}  // namespace

Napi::Value expectFill(Call call) {
  const Array array = arrayOf(call[0]);
  streamscore::expectFill(array.data, array.bytes());
  return {};
}

Napi::Value sortScores(Call call) {
  withFloats(arrayOf(call[0]), [&](auto* first) {
    using T = std::remove_pointer_t<decltype(first)>;
    const Scores<T> scores = scoresOf<T>(call[0], call[1]);
    const Runtime runtime = Instance::of(call.Env()).runtime();
    const SortKernels<T>& kernels = kernelsFor<T>(runtime.kernels).sort;
    if (scores.payloads || !kernels.partition) return RadixSort<T>::sort(scores, runtime.pool);
    QuickSort<T>(kernels, runtime.pool).sort(scores.values, scores.size);
  });
  return {};
}

Napi::Value walkScores(Call call) {
  const Float64s position(unsharedArrayOf(call[4]));
  const Float64s thresholds(arrayOf(call[5])), truePositives(arrayOf(call[6])),
      falsePositives(arrayOf(call[7]));
  require(position.length == 4, "a cursor has four numbers");
  require(thresholds.length == truePositives.length && thresholds.length == falsePositives.length,
          "the outputs differ in size");

  return withFloats(arrayOf(call[0]), [&](auto* first) {
    using T = std::remove_pointer_t<decltype(first)>;
    const Scores<T> negatives = scoresOf<T>(call[0], call[1]),
                    positives = scoresOf<T>(call[2], call[3]);
    double* at = position.data;
    require(contains({0, static_cast<double>(negatives.size)}, at[0]) &&
                contains({0, static_cast<double>(positives.size)}, at[1]),
            "the cursor is out of range");
    Cursor cursor{static_cast<size_t>(at[0]), static_cast<size_t>(at[1]), at[2], at[3]};
    const auto walk =
        negatives.payloads || positives.payloads ? walkDown<true, T> : walkDown<false, T>;
    const size_t count =
        walk(negatives, positives, cursor,
             {thresholds.data, truePositives.data, falsePositives.data, thresholds.length});
    at[0] = static_cast<double>(cursor.negativesLeft);
    at[1] = static_cast<double>(cursor.positivesLeft);
    at[2] = cursor.truePositives;
    at[3] = cursor.falsePositives;
    return Napi::Number::New(call.Env(), static_cast<double>(count));
  });
}

Napi::Value countPairs(Call call) {
  const PairCounts pairs = withRanks(call, [](const auto& ranks) { return ranks.countPairs(); });
  return toFloat64Array(call.Env(), {static_cast<double>(pairs.above),
                                     static_cast<double>(pairs.notBelow - pairs.above)});
}

Napi::Value sumPrecisions(Call call) {
  const double sum = withRanks(call, [](const auto& ranks) { return ranks.sumPrecisions(); });
  return Napi::Number::New(call.Env(), sum);
}

Napi::Value placeScores(Call call) {
  withFloats(arrayOf(call[0]), [&](auto* first) {
    using T = std::remove_pointer_t<decltype(first)>;
    const Scores<T> own = scoresOf<T>(call[0], call[2]),
                    others = scoresOf<T>(call[1], call.Env().Undefined());
    require(own.payloads || own.size == 0, "expected a place for the shares");
    const Runtime runtime = Instance::of(call.Env()).runtime();
    placeAmong(own, others, kernelsFor<T>(runtime.kernels), runtime.pool);
  });
  return {};
}

}  // namespace streamscore::js
