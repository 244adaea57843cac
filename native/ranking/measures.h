// The value of one ranked query under each metric. Where scores tie, it is the mean over all their
// orders, in the closed forms of McSherry and Najork, "Computing Information Retrieval Performance
// Measures Efficiently in the Presence of Tied Scores" (2008).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ranking/query.h"
#include "ranking/sorter.h"

namespace streamscore {

enum class Measure {
  kNdcg,
  kExponentialNdcg,
  kReciprocalRank,
  kAveragePrecision,
  kPrecision,
  kRecall,
  kHit,
  kAuc,
};

Measure measureNamed(const std::string& name);

class QueryScorer {
 public:
  // Without `k`, the whole row counts.
  QueryScorer(Measure measure, std::optional<size_t> k, const Kernels& kernels)
      : measure_(measure), k_(k), sorter_(kernels) {}

  bool isDefined(const Query& query) const {
    return query.relevant > 0 && (measure_ != Measure::kAuc || query.relevant < query.length);
  }

  // For a query that is defined.
  double valueOf(const Query&);

 private:
  double ndcg(const Query&, size_t k);

  const Measure measure_;
  const std::optional<size_t> k_;
  Sorter sorter_;
  std::vector<double> gains_;
};

}  // namespace streamscore
