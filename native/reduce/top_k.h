// Picks the k largest values of a row. Ties go to the lower column, and NaN never ranks.
#pragma once

#include <functional>

#include "reduce/reader.h"

namespace streamscore {

template <class T>
class TopKFinder {
 public:
  TopKFinder(const Kernels& kernels, size_t k) : kernel_(kernelsFor<T>(kernels).topK), k_(k) {}

  // After this, ask `takes` about the row's values in order.
  void start(const T* row, size_t columns) {
    constexpr size_t kMostPasses = 16;
    const TopK top = k_ <= kMostPasses ? kernel_(row, columns, k_) : withHeap(row, columns);
    cutoff_ = static_cast<T>(top.cutoff);
    ties_ = top.ties;
  }

  bool takes(T value) {
    const bool tie = (value == cutoff_) & (ties_ > 0);
    ties_ -= tie;
    return tie | (value > cutoff_);
  }

 private:
  TopK withHeap(const T* row, size_t columns) {
    best_.assign(k_, static_cast<T>(-kInfinity));
    for (size_t i = 0; i < columns; i++) {
      const T value = row[i];
      if (!(value > best_.front())) continue;
      std::pop_heap(best_.begin(), best_.end(), std::greater<T>());
      best_.back() = value;
      std::push_heap(best_.begin(), best_.end(), std::greater<T>());
    }
    return {best_.front(),
            static_cast<size_t>(std::count(best_.begin(), best_.end(), best_.front()))};
  }

  const decltype(TypedKernels<T>::topK) kernel_;
  const size_t k_;
  T cutoff_ = 0;
  size_t ties_ = 0;
  std::vector<T> best_;
};

}  // namespace streamscore
