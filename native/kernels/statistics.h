// Moments and expected values of one block.
#pragma once

#include "kernels/kernels.h"
#include "simd/functions.h"
#include "simd/sweep.h"

namespace streamscore::ISA {

// Two passes, means and then deviations, over a block whose values are finite and whose weights,
// if it has any, are above zero.
KERNEL inline Moments moments(const Block<double>& shared, const double* weights) {
  const Block<double> block = shared;
  const auto weightedSum = [&](auto term) {
    if (!weights) return sumOver(block.count, term);
    return sumOver(block.count, [&](auto step) { return term(step) * step.load(weights); });
  };
  Moments m{};
  m.weight =
      weights ? weightedSum([](auto) { return Doubles(1.0); }) : static_cast<double>(block.count);
  m.labelOrigin = block.labels[0];
  m.predictionOrigin = block.predictions[0];

  const auto label = [&](auto step) { return step.load(block.labels) - m.labelOrigin; };
  const auto prediction = [&](auto step) {
    return step.load(block.predictions) - m.predictionOrigin;
  };
  m.labelMean = weightedSum(label) / m.weight;
  m.predictionMean = weightedSum(prediction) / m.weight;

  const auto dy = [&](auto step) { return label(step) - m.labelMean; };
  const auto dp = [&](auto step) { return prediction(step) - m.predictionMean; };
  m.labelSquares = weightedSum([&](auto step) { return square(dy(step)); });
  m.predictionSquares = weightedSum([&](auto step) { return square(dp(step)); });
  m.products = weightedSum([&](auto step) { return dy(step) * dp(step); });
  m.squaredErrors = weightedSum(
      [&](auto step) { return square(step.load(block.labels) - step.load(block.predictions)); });
  return m;
}

template <class T>
KERNEL void weighProbabilities(const T* scores, const double* weights, size_t count, bool logits,
                               double* out) {
  sweep(count, [&](auto step) {
    const Doubles score = widen(step.load(scores));
    const Doubles probability = logits ? sigmoid(score) : clamp(score, 0.0, 1.0);
    (weights ? probability * step.load(weights) : probability).store(out + step.at);
  });
}

}  // namespace streamscore::ISA
