// Drives the pool as several JavaScript threads would, for ThreadSanitizer to watch.
#include <cstdio>
#include <cstdlib>

#include "order/partition.h"
#include "order/walk.h"
#include "reduce/catalog.h"

using namespace streamscore;

namespace {

constexpr size_t kRows = 1 << 18;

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

void runReductions(Pool& pool, const std::vector<float>& labels, const Reduction& shared) {
  Batch batch;
  batch.labels = batch.predictions = viewOf(labels);
  double cells[4] = {};
  Output output(cells, 4);
  shared.apply(batch, {scalar::kKernels, pool}, output);
  check(cells[0] == kRows / 2 && cells[3] == kRows / 2, "the histogram");

  std::vector<float> moved(kRows);
  const char* bytes = reinterpret_cast<const char*>(labels.data());
  const auto groups =
      partition({bytes, 4, kRows}, {{bytes, reinterpret_cast<char*>(moved.data()), 4}}, pool);
  check(groups.size() == 2 && std::is_sorted(moved.begin(), moved.end()), "the partition");

  std::vector<float> scores(4 * kRows);
  for (size_t i = 0; i < scores.size(); i++)
    scores[i] = static_cast<float>(i * 7919 % scores.size());
  const Scores<float> all{scores.data(), nullptr, scores.size()};
  RadixSort<float>::sort(all, pool);
  check(countPairs(all, all, pool).above == all.size * (all.size - 1) / 2, "the sort");
}

}  // namespace

int main() {
  std::vector<float> labels(kRows);
  for (size_t i = 0; i < kRows; i++) labels[i] = static_cast<float>(i % 2);
  HistogramOptions options;
  options.thresholds.gridSize = 2;
  const ReductionPtr reduction = histogram({{{0, 1}, {0, 1}}, false, false}, options);

  for (int round = 0; round < 3; round++) {
    std::vector<std::thread> callers;
    for (size_t caller = 0; caller < (round == 0 ? 1 : 4); caller++) {
      callers.emplace_back([&, caller] {
        const std::shared_ptr<Pool> pool = Pool::shared();
        pool->suggest(4);
        runTasks(*pool);
        pool->resize(3 + caller);
        runReductions(*pool, labels, *reduction);
        runTasks(*pool);
      });
    }
    for (std::thread& caller : callers) caller.join();
  }
  std::puts("no race");
}
