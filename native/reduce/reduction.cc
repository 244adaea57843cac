#include "reduce/reduction.h"

#include <numeric>

#include "parallel/shards.h"

namespace streamscore {
namespace {

struct Planned {
  Job& job;
  double factor;
  std::unique_ptr<Task> task;
  size_t unitsPerStep = 1;

  size_t steps() const { return task->workload.units / task->workload.unitsTogether; }
};

double takeCommonWeight(Job& job, const Kernels& kernels) {
  View& weights = job.batch.weights;
  if (!weights.constant() || weights.size == 0 || !job.reduction->isLinearInWeights()) return 1;
  const double weight = *Reader<double>(weights, kernels).read(0, 1);
  if (weight <= 0 || !contains(kValidWeights, weight)) return 1;
  weights = View();
  return weight;
}

// Soft labels are in range, and finding them in every block would slow every binary metric. Data
// that has them has them throughout, so the first block is enough for a warning.
bool startsWithFractions(const Batch& batch, const Kernels& kernels) {
  const size_t count = std::min(batch.labels.size, kBlock);
  Reader<float> labelReader(batch.labels, kernels);
  const float* labels = labelReader.read(0, count);
  if (!kernels.hasFractions(labels, count)) return false;
  if (batch.weights.size != batch.labels.size) return true;
  Reader<double> weightReader(batch.weights, kernels);
  const double* weights = weightReader.read(0, count);
  for (size_t i = 0; i < count; i++) {
    if (weights[i] > 0 && kernels.hasFractions(labels + i, 1)) return true;
  }
  return false;
}

// Tasks that go through a batch side by side. Their units differ, as elements and rows do, so they
// advance in steps of which each task's units are a whole multiple.
class Pass {
 public:
  Pass(Planned* tasks, size_t count, size_t steps, const Runtime& runtime)
      : tasks_(tasks), count_(count), steps_(steps), runtime_(runtime), shards_(makeShards()) {}

  bool run() {
    validators_.reserve(shards_.count() * count_);
    for (size_t shard = 0; shard < shards_.count(); shard++) {
      for (size_t i = 0; i < count_; i++) {
        const Job& job = tasks_[i].job;
        validators_.emplace_back(job.reduction->rules, job.batch.grouping, workload(i).units);
      }
    }
    for (size_t i = 0; i < count_; i++)
      tasks_[i].task->prepare(shards_.count(), *tasks_[i].job.output);
    runtime_.pool.run(shards_.count(), [&](size_t shard) { runShard(shard); }, shards_.isBrief());

    // A shard stops at its first refusal, so the earliest shard that has one has the first of all.
    for (size_t at = 0; at < validators_.size(); at++) {
      const Outcome& outcome = validators_[at].outcome();
      tasks_[at % count_].job.output->firstInvalid = outcome.firstInvalid;
      if (outcome.refused()) return false;
    }
    for (size_t i = 0; i < count_; i++) finish(i);
    return true;
  }

 private:
  const Workload& workload(size_t i) const { return tasks_[i].task->workload; }
  size_t unitsPerStep(size_t i) const { return tasks_[i].unitsPerStep; }

  Shards makeShards() {
    size_t work = 0, partialBytes = 0, threadBytes = 0;
    for (size_t i = 0; i < count_; i++) {
      tasks_[i].unitsPerStep = workload(i).units / steps_;
      const Batch& batch = tasks_[i].job.batch;
      const size_t derivedFrom = std::max(batch.labels.sourceSize, batch.predictions.sourceSize);
      work += std::max(unitsPerStep(i) * workload(i).unitWidth, derivedFrom / steps_);
      widestStep_ = std::max(widestStep_, unitsPerStep(i) * workload(i).unitWidth);
      partialBytes += workload(i).partialBytes;
      threadBytes += workload(i).threadBytes;
    }
    return Shards(steps_, work, partialBytes, widestStep_ == 1 ? 64 : 1, threadBytes);
  }

  void runShard(size_t index) {
    Shard shard(runtime_.kernels, index);
    const size_t first = shards_.begin(index), end = shards_.end(index);
    RecycledVector<std::unique_ptr<Worker>> workers(count_);
    for (size_t i = 0; i < count_; i++) {
      workers[i] = tasks_[i].task->start(shard, validators_[index * count_ + i],
                                         first * unitsPerStep(i), end * unitsPerStep(i));
    }
    const size_t stride = count_ == 1        ? end - first
                          : widestStep_ == 1 ? kBlock
                                             : std::max<size_t>(1, kElementsInTurn / widestStep_);
    const bool isAccepted = forEachBlock(first, end, stride, [&](size_t begin, size_t steps) {
      for (size_t i = 0; i < count_; i++) {
        const size_t units = unitsPerStep(i);
        if (!workers[i]->add(begin * units, (begin + steps) * units)) return false;
      }
      return true;
    });
    for (size_t i = 0; isAccepted && i < count_; i++) workers[i]->finish();
  }

  void finish(size_t i) {
    const Job& job = tasks_[i].job;
    if (job.reduction->rules.watch == LabelWatch::kNotBinary &&
        startsWithFractions(job.batch, runtime_.kernels))
      job.output->oddLabels |= kOtherLabel;
    size_t count = 0;
    for (size_t at = i; at < validators_.size(); at += count_) {
      const Outcome& outcome = validators_[at].outcome();
      job.output->oddLabels |= outcome.oddLabels;
      count += outcome.skipped.size();
    }
    if (count > 0) reportSkipped(i, count);
    tasks_[i].task->finish(tasks_[i].factor, runtime_.pool, *job.output);
  }

  void reportSkipped(size_t i, size_t count) {
    const Job& job = tasks_[i].job;
    double* byGroup = job.output->allocateDoubles(Output::kSkipped, job.batch.groups() + count);
    double* units = byGroup + job.batch.groups();
    if (!job.batch.grouping) byGroup[0] = static_cast<double>(count);
    for (size_t at = i; at < validators_.size(); at += count_) {
      const Outcome& outcome = validators_[at].outcome();
      for (int32_t group : outcome.skippedGroups) byGroup[group]++;
      for (size_t unit : outcome.skipped) *units++ = static_cast<double>(unit);
    }
  }

  Planned* const tasks_;
  const size_t count_, steps_;
  const Runtime& runtime_;
  size_t widestStep_ = 1;
  const Shards shards_;
  RecycledVector<Validator> validators_;  // by shard, then by task
};

}  // namespace

void reduceAll(RecycledVector<Job>& jobs, const Runtime& runtime) {
  RecycledVector<Planned> tasks;
  tasks.reserve(jobs.size());
  for (Job& job : jobs) {
    const Batch& batch = job.batch;
    require(batch.columns > 0 &&
                (!job.reduction->readsRows() || batch.predictions.size % batch.columns == 0),
            "the predictions do not fill whole rows");
    const double factor = takeCommonWeight(job, runtime.kernels);
    tasks.push_back({job, factor, job.reduction->plan(job.batch)});
    const size_t units = tasks.back().task->workload.units;
    require(units > 0, "the batch is empty");
    require(!job.batch.grouping || units % job.batch.grouping->rows() == 0,
            "the keys do not match the data in size");
  }

  // Neighbours share a pass unless that would leave one too few steps to share among threads.
  constexpr size_t kEnoughSteps = 256;
  for (size_t first = 0, end; first < tasks.size(); first = end) {
    size_t steps = tasks[first].steps();
    for (end = first + 1; end < tasks.size(); end++) {
      const size_t own = tasks[end].steps(), common = std::gcd(steps, own);
      if (common < std::min(kEnoughSteps, std::max(steps, own))) break;
      steps = common;
    }
    if (!Pass(&tasks[first], end - first, steps, runtime).run()) return;
  }
}

}  // namespace streamscore
