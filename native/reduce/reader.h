// Hands a view to the kernels, one contiguous block at a time.
#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>
#include <vector>

#include "reduce/derivation.h"

namespace streamscore {

template <class T, class ForFloat, class ForDouble>
const auto& forType(const ForFloat& forFloat, const ForDouble& forDouble) {
  if constexpr (std::is_same_v<T, float>) {
    return forFloat;
  } else {
    return forDouble;
  }
}

template <class T>
const TypedKernels<T>& kernelsFor(const Kernels& kernels) {
  return forType<T>(kernels.floats, kernels.doubles);
}

// Calls `body` with a float or a double, whose type it takes as the one to compute in.
template <class Body>
auto withPrecision(bool single, Body body) {
  return single ? body(0.0f) : body(0.0);
}

// Room for a block, uninitialised.
template <class T>
struct BlockBuffer : Recycled {
  BlockBuffer() {}
  alignas(64) T values[kBlock + kPadding];
};

// Contiguous elements of type T are used where they lie. Anything else is converted into a buffer
// that stays in cache, so the kernels exist for two element types rather than for every mix.
template <class T>
class Reader {
 public:
  Reader(const View& view, const Kernels& kernels)
      : view_(view),
        convert_(kernelsFor<T>(kernels).convert),
        inPlace_(view.contiguous() && view.type == kTypeOf<T>),
        deriver_(view.derivation ? Deriver<T>::of(*view.derivation, kernels) : nullptr) {}

  // Valid until the next read. Null if the input was not given.
  const T* read(size_t begin, size_t count) {
    if (inPlace_) return reinterpret_cast<const T*>(view_.data) + begin;
    if (!view_.given()) return nullptr;
    if (count > kBlock) longRow_.resize(count);
    if (!buffer_) buffer_ = std::make_unique<BlockBuffer<T>>();
    T* const buffer = count > kBlock ? longRow_.data() : buffer_->values;
    // The reductions of a set ask for the same block in turn, and it is converted once.
    if (begin == lastBegin_ && count == lastCount_) return buffer;
    lastBegin_ = begin;
    lastCount_ = count;
    for (size_t done = 0; done < count;)
      done += readRuns(begin + done, count - done, buffer + done);
    return buffer;
  }

  const View& view() const { return view_; }

  // Where the elements from `begin` lie, for prefetching. Scattered ones all count as the first.
  Stream streamFrom(size_t begin) const {
    const size_t bytes = view_.contiguous() ? bytesOf(view_.type) : 0;
    return {view_.data + begin * bytes, bytes};
  }

 private:
  const char* addressOf(size_t index) const {
    size_t offset = 0;
    for (size_t axis = view_.rank - 1; axis > 0; axis--) {
      offset += index % view_.axes[axis].length * view_.axes[axis].stride;
      index /= view_.axes[axis].length;
    }
    return view_.data + (offset + index * view_.axes[0].stride) * bytesOf(view_.type);
  }

  // Reads as far as the two innermost axes reach, and returns how many elements that was.
  size_t readRuns(size_t begin, size_t count, T* to) const {
    if (deriver_) {
      deriver_->write(begin, std::min(count, kBlock), to);
      return std::min(count, kBlock);
    }
    const View::Axis inner = view_.axes[view_.rank - 1];
    const char* from = addressOf(begin);
    const size_t leftInRun = view_.rank == 1 ? count : inner.length - begin % inner.length;
    if (leftInRun >= count || leftInRun < inner.length) {
      count = std::min(count, leftInRun);
      convert_(view_.type, from, inner.stride, count, to);
      return count;
    }

    const View::Axis outer = view_.axes[view_.rank - 2];
    const size_t runs =
        std::min(count / inner.length, outer.length - begin / inner.length % outer.length);
    if (inner.stride == 0) {
      // One value a row, as with row weights: convert them together, then spread from the back.
      convert_(view_.type, from, outer.stride, runs, to);
      for (size_t run = runs; run-- > 0;)
        std::fill_n(to + run * inner.length, inner.length, T{to[run]});
    } else {
      for (size_t run = 0; run < runs; run++) {
        convert_(view_.type, from + run * outer.stride * bytesOf(view_.type), inner.stride,
                 inner.length, to + run * inner.length);
      }
    }
    return runs * inner.length;
  }

  const View& view_;
  const decltype(TypedKernels<T>::convert) convert_;
  const bool inPlace_;
  std::unique_ptr<Deriver<T>> deriver_;
  std::vector<T> longRow_;
  std::unique_ptr<BlockBuffer<T>> buffer_;
  size_t lastBegin_ = 0, lastCount_ = 0;
};

}  // namespace streamscore
