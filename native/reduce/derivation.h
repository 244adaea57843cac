// An input that is computed from others, a block at a time, as it is read. Class names, ids in
// place of one-hot rows, ignored labels and softmax thus need neither a copy nor kernels of their
// own.
#pragma once

#include <memory>
#include <vector>

#include "base/recycled.h"
#include "reduce/view.h"

namespace streamscore {

// binding.d.ts describes the operations.
struct Derivation {
  enum Operation {
    kLookup,
    kAbove,
    kProduct,
    kEqual,
    kSoftmax,
    kOneHot,
    kRepeat,
    kColumn,
    kArgmax,
    kMax,
  };

  Operation operation;
  View source, second;
  size_t width = 1;
  double parameter = 0;
  Range range{-kInfinity, kInfinity};
  std::vector<double> keys, values;
  bool keepsOthers = false;

  // Checks that the fields fit each other, and gives the view that reads this. Called once.
  View seal();

  bool operator==(const Derivation& other) const;

  // For a lookup of small integers: the value of each from `tableStart` on.
  std::vector<double> table;
  double tableStart = 0;
};

template <class T>
class Deriver : public Recycled {
 public:
  static std::unique_ptr<Deriver> of(const Derivation&, const Kernels&);
  virtual ~Deriver() = default;
  // At most a block.
  virtual void write(size_t begin, size_t count, T* to) = 0;
};

}  // namespace streamscore
