// The one call that takes a batch through all the reductions of a metric.
#include "addon/array_output.h"
#include "addon/exports.h"
#include "addon/inputs.h"

namespace streamscore::js {
namespace {

// The numbers that are reported for each job.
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

void readJob(InputReader& arguments, const Instance& instance, Job& job) {
  const Napi::Value value = arguments.next();
  void* handle = nullptr;
  napi_get_value_external(value.Env(), value, &handle);
  require(instance.reductions->count(handle), "expected a reduction");
  job.reduction = static_cast<const Reduction*>(handle);

  Batch& batch = job.batch;
  batch.columns = arguments.count(kMaxColumns);
  arguments.input(batch.labels, &batch.labelOffsets);
  arguments.input(batch.predictions, &batch.predictionOffsets);
  arguments.input(batch.weights);
  arguments.input(batch.sideInput);
  require(batch.labels.given() && batch.predictions.given(), "expected labels and predictions");
  batch.grouping = arguments.grouping();
}

}  // namespace

Napi::Value reduce(Call call) {
  Instance& instance = Instance::of(call.Env());
  const BlockStore::Use recycling(instance.blocks);
  InputReader arguments(call, 1);
  RecycledVector<Job> jobs;
  while (!arguments.isAtEnd()) readJob(arguments, instance, jobs.emplace_back());

  const Float64s report(memoryOf(call[0], ElementType::kFloat64));
  const size_t count = jobs.size();
  size_t used = count * kFields;
  require(used <= report.length, "the report is too short");
  std::vector<napi_value> parts;
  RecycledVector<ReportedOutput> outputs;
  outputs.reserve(count);
  for (size_t i = 0; i < count; i++)
    jobs[i].output = &outputs.emplace_back(call.Env(), parts, i, report, used);

  reduceAll(jobs, instance.runtime());
  for (const ReportedOutput& output : outputs) output.report();
  return ArrayOutput::toList(call.Env(), parts);
}

}  // namespace streamscore::js
