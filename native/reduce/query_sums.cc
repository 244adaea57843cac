// The weighted sum of a ranking metric over queries.
#include "ranking/measures.h"
#include "ranking/ranker.h"
#include "reduce/catalog.h"
#include "reduce/sum_task.h"

namespace streamscore {
namespace {

// What a query costs however short it is, in elements.
constexpr size_t kQueryOverhead = 16;

// Each group has a sum for the queries that have a value, and then one for those that have none.
constexpr int32_t kSumsEach = 2;

struct QueryOptions {
  Measure measure;
  std::optional<size_t> k;
  bool fromSortedIds;
};

class QuerySummer : public Worker {
 public:
  QuerySummer(const Batch& batch, Shard& shard, Validator& validator, const QueryOptions& options,
              const Workload& work, double* sums)
      : kernels_(shard.kernels),
        validator_(validator),
        ranker_(shard.work<Ranker>(batch, options.fromSortedIds)),
        scorer_(options.measure, options.k, kernels_),
        weights_(shard.weights(batch)),
        groups_(shard.groups(batch, work.units)),
        blockSize_(std::max<size_t>(1, kElementsInTurn / work.unitWidth)),
        sums_(sums) {}

  bool add(size_t first, size_t end) override {
    return forEachBlock(first, end, blockSize_,
                        [&](size_t begin, size_t count) { return addBlock(begin, count); });
  }

 private:
  static constexpr size_t kMostQueries = kElementsInTurn / kQueryOverhead;
  static_assert(kMostQueries <= kBlock);

  bool addBlock(size_t begin, size_t count) {
    ranker_.rank(begin, count);
    size_t fitting = 0;
    while (fitting < count && ranker_.verdict(fitting) != Verdict::kMisfit) fitting++;

    const double* given = weights_.read(begin, count);
    const int32_t* groups = groups_.read(begin, count);
    double terms[kMostQueries], weights[kMostQueries];
    int32_t places[kMostQueries];
    const auto put = [&](size_t i, double weight, double value, bool isDefined) {
      terms[i] = weight * value;
      weights[i] = weight;
      places[i] = (groups ? kSumsEach * groups[i] : 0) + !isDefined;
    };
    const auto putIfValid = [&](size_t i) {
      if (ranker_.verdict(i) != Verdict::kValid) return false;
      const Query query = ranker_.query(i);
      const bool isDefined = scorer_.isDefined(query);
      put(i, given ? given[i] : 1, isDefined ? scorer_.valueOf(query) : 0, isDefined);
      return true;
    };
    if (!validator_.filter(begin, fitting, given, putIfValid,
                           [&](size_t i) { put(i, 0, 0, true); }))
      return false;
    if (fitting < count) return validator_.refuse(begin + fitting);
    kernels_.addToGroups(terms, weights, places, count, sums_, kSumsEach * groups_.count());
    return true;
  }

  const Kernels& kernels_;
  Validator& validator_;
  Ranker& ranker_;
  QueryScorer scorer_;
  Reader<double>& weights_;
  GroupReader& groups_;
  const size_t blockSize_;
  double* const sums_;
};

class QuerySums : public Reduction {
 public:
  QuerySums(const Rules& own, const QueryOptions& options) : Reduction(own), options_(options) {}

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    const size_t queries = queriesIn(batch);
    require(queries > 0 && batch.groups() < 1 << 30, "the batch has no queries or too many groups");
    require(!batch.sideInput.given() || batch.sideInput.size == batch.labels.size,
            "labels and grades differ in size");
    batch.requireWeights(queries);
    const size_t items = std::max(batch.labels.size, batch.predictions.size);
    const Workload work{queries, items / queries + kQueryOverhead};
    return sumTask(batch, work, CellKind::kCompensated, kSumsEach * cellsOf(CellKind::kCompensated),
                   [this, &batch, work](Shard& shard, Validator& validator, double* sums) {
                     return std::make_unique<QuerySummer>(batch, shard, validator, options_, work,
                                                          sums);
                   });
  }

 private:
  const QueryOptions options_;
};

}  // namespace

ReductionPtr querySums(const Rules& rules, const std::string& measure, std::optional<size_t> k,
                       bool fromSortedIds) {
  return std::make_unique<QuerySums>(rules, QueryOptions{measureNamed(measure), k, fromSortedIds});
}

}  // namespace streamscore
