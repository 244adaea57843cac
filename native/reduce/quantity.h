// What a reduction reads from each element: its label and prediction, or one value made of them.
#pragma once

#include "reduce/shard.h"

namespace streamscore {

enum class Quantity { kPair, kPrediction, kError, kAbsoluteError };

inline bool isDifference(Quantity quantity) { return quantity >= Quantity::kError; }

inline bool exactInFloat32(const Batch& batch, Quantity quantity) {
  return !isDifference(quantity) && batch.predictions.exactInFloat32();
}

// Gives one value as a prediction whose label is 0. A difference is not finite if either input is
// not, so it is the only thing to validate. It is read as a double.
template <class T>
class QuantityReader {
 public:
  QuantityReader(const Batch& batch, Shard& shard, Quantity quantity)
      : batch_(batch),
        shard_(shard),
        quantity_(quantity),
        labels_(shard.labels<T>(batch)),
        predictions_(shard.predictions<T>(batch)) {}

  // At most a block, unless it reads pairs. Valid until the next read.
  Block<T> read(size_t begin, size_t count) {
    static constexpr T kZeros[kBlock] = {};
    if (quantity_ == Quantity::kPair)
      return {labels_.read(begin, count), predictions_.read(begin, count), count};
    if constexpr (std::is_same_v<T, double>) {
      if (isDifference(quantity_)) return {kZeros, differences(begin, count), count};
    }
    return {kZeros, predictions_.read(begin, count), count};
  }

 private:
  const double* differences(size_t begin, size_t count) {
    const bool single = batch_.exactInFloat32();
    withPrecision(single, [&](auto zero) {
      using Input = decltype(zero);
      const Block<Input> inputs{shard_.labels<Input>(batch_).read(begin, count),
                                shard_.predictions<Input>(batch_).read(begin, count), count};
      kernelsFor<Input>(shard_.kernels)
          .subtract(inputs, quantity_ == Quantity::kAbsoluteError, differences_.values);
    });
    return differences_.values;
  }

  const Batch& batch_;
  Shard& shard_;
  const Quantity quantity_;
  Reader<T>&labels_, &predictions_;
  BlockBuffer<double> differences_;
};

}  // namespace streamscore
