// A caller's array, as the reductions see it.
#pragma once

#include <cstddef>

#include "base/require.h"
#include "kernels/kernels.h"

namespace streamscore {

constexpr size_t bytesOf(ElementType type) {
  constexpr size_t kBytes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 2, 2};
  return kBytes[static_cast<size_t>(type)];
}

template <class T>
constexpr ElementType kTypeOf = sizeof(T) == 4 ? ElementType::kFloat32 : ElementType::kFloat64;

struct Derivation;
bool areSame(const Derivation&, const Derivation&);

// Elements in row-major order of `axes`. Strides express a column, a moved axis and broadcasting
// (stride 0) without a copy.
struct View {
  static constexpr size_t kMaxRank = 9;
  struct Axis {
    size_t length;
    size_t stride;
  };

  const char* data = nullptr;
  const Derivation* derivation = nullptr;  // in place of data
  ElementType type = ElementType::kFloat32;
  size_t size = 0;
  size_t sourceSize = 0;  // of a derived view: the most elements that it is computed from
  size_t rank = 0;        // 0 for an input that was not given
  Axis axes[kMaxRank];

  bool given() const { return rank > 0; }
  bool contiguous() const { return rank == 1 && axes[0].stride == 1 && !derivation; }
  bool constant() const { return rank == 1 && axes[0].stride == 0; }
  bool exactInFloat32() const { return type == ElementType::kFloat32 || bytesOf(type) <= 2; }

  bool operator==(const View& other) const {
    bool isSame = data == other.data && type == other.type && rank == other.rank;
    for (size_t i = 0; isSame && i < rank; i++)
      isSame = axes[i].length == other.axes[i].length && axes[i].stride == other.axes[i].stride;
    if (!isSame || derivation == other.derivation) return isSame;
    return derivation && other.derivation && areSame(*derivation, *other.derivation);
  }

  // Adds an innermost axis, fusing it with the one before where their strides allow.
  void addAxis(Axis axis) {
    size = rank == 0 ? axis.length : size * axis.length;
    if (rank == 0) {
      axes[rank++] = axis;
      return;
    }
    Axis& last = axes[rank - 1];
    if (axis.length == 1) return;
    if (last.length == 1 || last.stride == axis.length * axis.stride) {
      last = {last.length * axis.length, axis.stride};
    } else {
      axes[rank++] = axis;
    }
  }
};

}  // namespace streamscore
