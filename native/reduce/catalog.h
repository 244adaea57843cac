// Every reduction. binding.d.ts describes their options and the cells that they fill.
#pragma once

#include <optional>
#include <string>

#include "reduce/quantity.h"
#include "reduce/slot_reader.h"

namespace streamscore {

struct Thresholds {
  size_t gridSize = 0;  // if not 0, the even grid from 0 to 1, and the rest is unused
  std::vector<float> cuts;
  bool clip = false;
};

struct HistogramOptions {
  Thresholds thresholds;
  ColumnOptions columns;
  size_t topK = 0;
  std::optional<size_t> topKColumn;
};

constexpr size_t kMaxClasses = 1 << 15;

struct ClassOptions {
  ClassRule rule;
  std::optional<double> labelShare;  // if set, each row is scored by itself
};

struct AtKOptions {
  size_t k = 0;  // 0 if the predictions are already ids, best first
  std::optional<double> classId;
};

using ReductionPtr = std::unique_ptr<Reduction>;

ReductionPtr histogram(const Rules&, const HistogramOptions&);
ReductionPtr sketch(const Rules&, const ColumnOptions&);
ReductionPtr keptScores(const Rules&, const ColumnOptions&, Quantity);
ReductionPtr confusion(const Rules&, bool mayBeDense);
ReductionPtr calibration(const Rules&, const Thresholds&, bool logits);
ReductionPtr elementSum(const Rules&, const std::string& term, TermParameters);
ReductionPtr rowSum(const Rules&, const std::string& term, TermParameters);
ReductionPtr classSums(const Rules&, const ClassOptions&);
ReductionPtr tensorSums(const Rules&);
ReductionPtr moments(const Rules&, Quantity);
ReductionPtr extremes(const Rules&, Quantity);
ReductionPtr valueSketch(const Rules&, Quantity);
ReductionPtr atKSums(const Rules&, const AtKOptions&);
ReductionPtr querySums(const Rules&, const std::string& measure, std::optional<size_t> k,
                       bool fromSortedIds);

}  // namespace streamscore
