// Masking and invalid values, for every reduction.
//
// A kernel only notices that something in its block is out of range. That is rare, and then the
// validator goes through the block one unit at a time to settle what becomes of each.
#pragma once

#include <cfloat>
#include <cstdint>
#include <vector>

#include "reduce/batch.h"
#include "reduce/reader.h"

namespace streamscore {

inline bool contains(Range range, double value) {
  return range.low <= value && value <= range.high;
}

// Which valid labels to tell the caller of, as they are probably a slip.
enum class LabelWatch { kNone, kNegative, kOutsideUnit, kNotBinary };

// Bits of what has been seen.
enum OddLabels : uint32_t { kNegativeLabel = 1, kOtherLabel = 2 };

struct Rules {
  Ranges ranges;
  bool skipInvalid;
  LabelWatch watch;
};

struct Outcome {
  static constexpr size_t kNowhere = SIZE_MAX;
  size_t firstInvalid = kNowhere;
  uint32_t oddLabels = 0;
  std::vector<size_t> skipped;         // the units
  std::vector<int32_t> skippedGroups;  // the group of each, if there are groups

  bool refused() const { return firstInvalid != kNowhere; }
};

class Validator {
 public:
  // Kernels are told that labels lie in the watched range until one that counts is found outside
  // it. Watching therefore costs their loops nothing.
  Validator(const Rules& rules, const Grouping* grouping, size_t units)
      : rules_(rules), ranges_(rules.ranges), grouping_(grouping), units_(units) {
    if (rules.watch >= LabelWatch::kNegative) ranges_.labels.low = 0;
    if (rules.watch >= LabelWatch::kOutsideUnit) ranges_.labels.high = 1;
  }

  const Ranges& ranges() const { return ranges_; }
  const Outcome& outcome() const { return outcome_; }

  bool accepts(double label, double prediction) {
    if (!contains(rules_.ranges.labels, label) || !contains(rules_.ranges.predictions, prediction))
      return false;
    if (!contains(ranges_.labels, label)) {
      outcome_.oddLabels |= label < 0 ? kNegativeLabel : kOtherLabel;
      ranges_ = rules_.ranges;
    }
    return true;
  }

  // Whether no unit is invalid, or masked by a weight of 0.
  template <class T>
  bool allCount(const Kernels& kernels, const Block<T>& block, const double* weights) const {
    const auto inRange = kernelsFor<T>(kernels).inRange;
    return inRange(block.labels, block.count, ranges_.labels) &&
           inRange(block.predictions, block.count, ranges_.predictions) &&
           (!weights || kernels.doubles.inRange(weights, block.count, {DBL_MIN, DBL_MAX}));
  }

  // Calls `drop(i)` for each unit that is masked, or invalid and skipped. Returns false, and stops,
  // at a unit that refuses the batch.
  template <class IsValid, class Drop>
  bool filter(size_t begin, size_t count, const double* weights, IsValid isValid, Drop drop) {
    for (size_t i = 0; i < count; i++) {
      const double weight = weights ? weights[i] : 1;
      if (weight != 0) {
        if (contains(kValidWeights, weight) && isValid(i)) continue;
        if (!rules_.skipInvalid) return refuse(begin + i);
        skip(begin + i);
      }
      drop(i);
    }
    return true;
  }

  template <class T, class Drop>
  bool filter(size_t begin, const Block<T>& block, const double* weights, Drop drop) {
    return filter(
        begin, block.count, weights,
        [&](size_t i) { return accepts(block.labels[i], block.predictions[i]); }, drop);
  }

  // For a fault that can be neither masked nor skipped. Returns false.
  bool refuse(size_t unit) {
    outcome_.firstInvalid = unit;
    return false;
  }

 private:
  void skip(size_t unit) {
    outcome_.skipped.push_back(unit);
    if (!grouping_) return;
    grouping_->read(unit / (units_ / grouping_->rows()), 1, &outcome_.skippedGroups.emplace_back());
  }

  Rules rules_;
  Ranges ranges_;
  const Grouping* grouping_;
  size_t units_;
  Outcome outcome_;
};

inline bool weightsAreValid(const Kernels& kernels, const double* weights, size_t count) {
  return !weights || kernels.doubles.inRange(weights, count, kValidWeights);
}

}  // namespace streamscore
