// The one call that takes a batch through all the reductions of a metric.
#include "addon/array_output.h"
#include "addon/exports.h"
#include "addon/inputs.h"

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
enum Field { kFirstInvalid, kOddLabels, kMagnitude, kSumsAt, kSumsLength, kFields };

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
    fields_[kOddLabels] = oddLabels;
    fields_[kMagnitude] = magnitude;
  }

 private:
  const Float64s& report_;
  double* const fields_;
  size_t& used_;
};

class JobReader {
 public:
  JobReader(Call call, const Instance& instance)
      : call_(call), instance_(instance), inputs_(call.Env()) {}

  std::vector<Job> readAll(size_t count) {
    std::vector<Job> jobs(count);
    for (size_t i = 0; i < count; i++) read(i, jobs[i]);
    // No JavaScript runs from here on.
    inputs_.locate(!groupings_.empty());
    for (const auto& [batch, nth] : grouped_) batch->grouping = &groupings_[nth].locate();
    return jobs;
  }

 private:
  void read(size_t i, Job& job) {
    const auto argument = [&](size_t nth) { return call_[1 + i * kArguments + nth]; };
    void* handle = nullptr;
    napi_get_value_external(call_.Env(), argument(kHandle), &handle);
    require(instance_.reductions->count(handle), "expected a reduction");
    job.reduction = static_cast<const Reduction*>(handle);

    Batch& batch = job.batch;
    batch.columns = countOf(argument(kColumns), kMaxColumns);
    inputs_.readRows(argument(kLabels), batch.labels, batch.labelOffsets);
    inputs_.readRows(argument(kPredictions), batch.predictions, batch.predictionOffsets);
    inputs_.read(argument(kWeights), batch.weights);
    inputs_.read(argument(kSideInput), batch.sideInput);
    require(batch.labels.given() && batch.predictions.given(), "expected labels and predictions");
    if (!argument(kGrouping).IsUndefined())
      grouped_.emplace_back(&batch, groupingOf(argument(kGrouping)));
  }

  // The members of a set share a grouping, and with it each block's look-ups.
  size_t groupingOf(const Napi::Value& value) {
    for (size_t i = 0; i < groupings_.size(); i++) {
      if (groupings_[i].is(value)) return i;
    }
    groupings_.emplace_back(value);
    return groupings_.size() - 1;
  }

  Call call_;
  const Instance& instance_;
  Inputs inputs_;
  std::vector<GroupingArgument> groupings_;
  std::vector<std::pair<Batch*, size_t>> grouped_;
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
