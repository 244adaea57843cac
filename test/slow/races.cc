// Drives the pool as several JavaScript threads would, for ThreadSanitizer to watch.
#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "cells/runs.h"
#include "order/quick_sort.h"
#include "order/ranks.h"
#include "reduce/catalog.h"

using namespace streamscore;

namespace {

constexpr size_t kRows = 1 << 19;

void check(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "wrong: %s\n", what);
  std::abort();
}

View viewOf(const std::vector<float>& values) {
  View view;
  view.data = reinterpret_cast<const char*>(values.data());
  view.addAxis({values.size(), 1});
  return view;
}

void runTasks(Pool& pool) {
  for (size_t count = 0; count < 200; count++) {
    std::vector<int> runs(count);
    pool.run(count, [&](size_t i) { runs[i]++; });
    check(static_cast<size_t>(std::count(runs.begin(), runs.end(), 1)) == count,
          "each task runs once");
  }
  try {
    pool.run(64, [](size_t i) { require(i % 8 != 0, "a task fails"); });
    check(false, "a failure reaches the caller");
  } catch (const std::invalid_argument&) {
  }
}

class VectorOutput final : public Output {
 public:
  void* allocate(Part part, ElementType type, size_t count) override {
    counts_[part] = count;
    parts_[part].assign(count * bytesOf(type) / sizeof(double) + 1, 0.0);
    return parts_[part].data();
  }

  template <class T>
  const T* get(Part part) const {
    return reinterpret_cast<const T*>(parts_[part].data());
  }

  // The sum of all the cells, whether they came as sums or as runs.
  double total() const {
    double sum = std::accumulate(parts_[kSums].begin(), parts_[kSums].end(), 0.0);
    const auto* index = get<uint32_t>(kIndex);
    const auto* bytes = get<uint8_t>(kBytes);
    for (size_t at = 0; counts_[kBytes] > 0 && at < counts_[kIndex]; at += 3) {
      forEachCell({bytes + index[at + 1], bytes + index[at + 2]}, INT32_MAX,
                  [&](uint32_t, double amount) { sum += amount; });
    }
    return sum;
  }

 private:
  std::vector<double> parts_[kParts];
  size_t counts_[kParts] = {};
};

// All callers share these, so a reduction that changed as it ran would show.
struct Reductions {
  const Rules rules{{{0, 1}, {0, 1}}, false, {}};
  const ReductionPtr grid = histogram(rules, {{2, {}, false}, {}, 0, std::nullopt});
  const ReductionPtr buckets = sketch(rules, {});
  const ReductionPtr kept = keptScores(rules, {}, Quantity::kPair);
  const ReductionPtr errors = elementSum(rules, "squaredError", {});
};

// With few groups a sketch is counted in pages, and with many in lists. Without weights the threads
// hand tables to each other.
void runSet(Pool& pool, const Reductions& all, size_t groups, bool isWeighted) {
  std::vector<float> labels(kRows);
  std::vector<uint32_t> keys(kRows);
  for (size_t i = 0; i < kRows; i++) {
    labels[i] = static_cast<float>(i % 2);
    keys[i] = static_cast<uint32_t>(i % groups * 1000003);
  }
  const KeyColumns columns{{{reinterpret_cast<const char*>(keys.data()), 4}}, kRows};
  check(distinctKeys(columns, kRows, pool)->size() == groups, "the keys");
  std::vector<double> firstRows(groups);
  std::vector<int32_t> ids(groups);
  std::iota(firstRows.begin(), firstRows.end(), 0.0);
  std::iota(ids.begin(), ids.end(), 0);
  const Grouping grouping(columns, firstRows.data(), ids.data(), groups, groups);

  Batch batch;
  batch.labels = batch.predictions = viewOf(labels);
  if (isWeighted) batch.weights = batch.labels;
  if (groups > 1) batch.grouping = &grouping;
  VectorOutput grid, buckets, kept, errors;
  RecycledVector<Job> jobs;
  const auto addJob = [&](const ReductionPtr& reduction, Output& output) {
    Job& job = jobs.emplace_back();
    job.reduction = reduction.get();
    job.batch = batch;
    job.output = &output;
  };
  addJob(all.grid, grid);
  addJob(all.buckets, buckets);
  addJob(all.errors, errors);
  // Kept scores in many groups would leave the whole pass one shard.
  if (groups < 10) addJob(all.kept, kept);
  reduceAll(jobs, {scalar::kKernels, pool});
  const double weight = isWeighted ? kRows / 2 : kRows;
  check(grid.total() == weight && buckets.total() == weight, "the counts");
  check(errors.total() == weight, "the sums");
  check(groups >= 10 || kept.magnitude == weight, "the kept scores");

  labels[kRows - 1] = 2;
  reduceAll(jobs, {scalar::kKernels, pool});
  check(grid.firstInvalid == kRows - 1, "the refusal");
}

void runReductions(Pool& pool, const Reductions& all) {
  for (size_t groups : {1, 3, 1001}) {
    for (bool isWeighted : {false, true}) runSet(pool, all, groups, isWeighted);
  }

  const std::vector<uint8_t> ones(4096);
  std::vector<SlotRun> runs;
  for (uint32_t i = 0; i < 64; i++) runs.push_back({i % 32, {ones.data(), ones.data() + 4096}});
  double merged = 0;
  for (const RunWriter& piece : mergeRuns(runs, 4096, 1, pool)) merged += piece.magnitude();
  check(merged == 64 * 4096, "the merged runs");
}

void runSort(Pool& pool) {
  std::vector<float> scores(2 * kRows);
  for (size_t i = 0; i < scores.size(); i++)
    scores[i] = static_cast<float>(i * 7919 % scores.size());
  const Scores<float> all{scores.data(), nullptr, scores.size()};
  RadixSort<float>::sort(all, pool);
  const Ranks<float> ranks(all, all, scalar::kKernels.floats, pool);
  check(ranks.countPairs().above == all.size * (all.size - 1) / 2, "the sort");
  check(ranks.sumPrecisions() == all.size / 2, "the precisions");

  // The portable kernels have no quicksort, so the standard library's steps stand in.
  const SortKernels<float> steps{
      [](float* values, size_t count, float pivot) -> size_t {
        return std::partition(values, values + count, [&](float each) { return each < pivot; }) -
               values;
      },
      [](float* values, size_t count) { std::sort(values, values + count); }, 4096};
  std::reverse(scores.begin(), scores.end());
  QuickSort<float>(steps, pool).sort(scores.data(), scores.size());
  check(std::is_sorted(scores.begin(), scores.end()), "the quicksort");
}

}  // namespace

int main() {
  const Reductions reductions;
  for (int round = 0; round < 3; round++) {
    std::vector<std::thread> callers;
    for (size_t caller = 0; caller < (round == 0 ? 1 : 4); caller++) {
      callers.emplace_back([&, caller] {
        const std::shared_ptr<Pool> pool = Pool::shared();
        pool->suggest(4);
        runTasks(*pool);
        pool->resize(3 + caller);
        runReductions(*pool, reductions);
        runSort(*pool);
        runTasks(*pool);
      });
    }
    for (std::thread& caller : callers) caller.join();
  }
  std::puts("no race");
}
