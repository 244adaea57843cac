// The one call that takes a batch through all the reductions of a metric.
#include <array>

#include "addon/array_output.h"
#include "addon/exports.h"

namespace streamscore::js {
namespace {

// The arguments of each job, and the numbers that are reported for it.
enum Argument {
  kHandle,
  kColumns,
  kLabels,
  kPredictions,
  kWeights,
  kSideInput,
  kGrouping,
  kArguments
};
enum Field { kFirstInvalid, kNegativeLabel, kMagnitude, kSumsAt, kSumsLength, kFields };

// Making a typed array costs more than reducing a small batch, so a few sums are left in the
// report itself.
class ReportedOutput : public ArrayOutput {
 public:
  ReportedOutput(Napi::Env env, std::vector<napi_value>& parts, size_t job, const Float64s& report,
                 size_t& used)
      : ArrayOutput(env, parts, job * kParts),
        report_(report),
        fields_(report.data + job * kFields),
        used_(used) {
    std::fill_n(fields_, kFields, 0.0);
  }

  void* allocate(Part part, ElementType type, size_t count) override {
    if (part != kSums || count > report_.length - used_)
      return ArrayOutput::allocate(part, type, count);
    fields_[kSumsAt] = static_cast<double>(used_);
    fields_[kSumsLength] = static_cast<double>(count);
    used_ += count;
    std::fill_n(report_.data + used_ - count, count, 0.0);
    return report_.data + used_ - count;
  }

  void report() const {
    fields_[kFirstInvalid] =
        firstInvalid == Outcome::kNowhere ? -1 : static_cast<double>(firstInvalid);
    fields_[kNegativeLabel] = negativeLabel;
    fields_[kMagnitude] = magnitude;
  }

 private:
  const Float64s& report_;
  double* const fields_;
  size_t& used_;
};

class JobReader {
 public:
  JobReader(Call call, const Instance& instance) : call_(call), instance_(instance) {}

  std::vector<Job> readAll(size_t count) {
    std::vector<Job> jobs(count);
    operands_.resize(count);
    for (size_t i = 0; i < count; i++) read(i, jobs[i]);
    // No JavaScript runs from here on. If some has, the addresses taken so far may be stale.
    for (size_t i = 0; hasReadProperties_ && i < count; i++) locate(operands_[i], jobs[i].batch);
    return jobs;
  }

 private:
  struct Operands {
    std::array<Operand, 4> views;
    std::optional<size_t> grouping;
  };

  static std::array<View*, 4> viewsOf(Batch& batch) {
    return {&batch.labels, &batch.predictions, &batch.weights, &batch.sideInput};
  }

  void read(size_t i, Job& job) {
    const auto argument = [&](size_t nth) { return call_[1 + i * kArguments + nth]; };
    void* handle = nullptr;
    napi_get_value_external(call_.Env(), argument(kHandle), &handle);
    require(instance_.reductions->count(handle), "expected a reduction");
    job.reduction = static_cast<const Reduction*>(handle);

    Batch& batch = job.batch;
    batch.columns = countOf(argument(kColumns), kMaxColumns);
    for (size_t nth = 0; nth < 4; nth++) {
      hasReadProperties_ |=
          operands_[i].views[nth].read(call_.Env(), argument(kLabels + nth), *viewsOf(batch)[nth]);
    }
    require(batch.labels.given() && batch.predictions.given(), "expected labels and predictions");
    require(batch.columns > 0 && batch.predictions.size % batch.columns == 0,
            "the predictions do not fill whole rows");
    if (!argument(kGrouping).IsUndefined()) operands_[i].grouping = groupingOf(argument(kGrouping));
  }

  // The members of a set share a grouping, and with it each block's look-ups.
  size_t groupingOf(const Napi::Value& value) {
    for (size_t i = 0; i < groupings_.size(); i++) {
      if (groupings_[i].is(value)) return i;
    }
    hasReadProperties_ = true;
    groupings_.emplace_back(value);
    return groupings_.size() - 1;
  }

  void locate(const Operands& operands, Batch& batch) {
    for (size_t nth = 0; nth < 4; nth++)
      operands.views[nth].locate(call_.Env(), *viewsOf(batch)[nth]);
    if (operands.grouping) batch.grouping = &groupings_[*operands.grouping].locate();
  }

  Call call_;
  const Instance& instance_;
  std::vector<Operands> operands_;
  std::vector<GroupingArgument> groupings_;
  bool hasReadProperties_ = false;
};

}  // namespace

Napi::Value reduce(Call call) {
  const Instance& instance = Instance::of(call.Env());
  const size_t count = call.Length() / kArguments;
  require(call.Length() == 1 + count * kArguments, "expected a report and whole jobs");
  JobReader reader(call, instance);
  std::vector<Job> jobs = reader.readAll(count);

  const Float64s report(arrayOf(call[0]));
  size_t used = count * kFields;
  require(used <= report.length, "the report is too short");
  std::vector<napi_value> parts;
  std::vector<ReportedOutput> outputs;
  outputs.reserve(count);
  for (size_t i = 0; i < count; i++)
    jobs[i].output = &outputs.emplace_back(call.Env(), parts, i, report, used);

  reduceAll(jobs, instance.runtime());
  for (const ReportedOutput& output : outputs) output.report();
  return ArrayOutput::toList(call.Env(), parts);
}

}  // namespace streamscore::js
