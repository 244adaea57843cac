// Copies a batch's scores apart by slot and label, for exact mode.
#include <utility>

#include "cells/combine.h"
#include "reduce/catalog.h"

namespace streamscore {
namespace {

// Each shard fills its own range of the output, and lists where in it each class of each slot lies.
template <class T>
class KeepTask : public Task {
 public:
  KeepTask(const Batch& batch, const ColumnOptions& columns, Quantity quantity)
      : Task({batch.predictions.size}),
        batch_(batch),
        columns_(columns),
        quantity_(quantity),
        slots_(columns.slotsOf(batch)) {
    require(workload.units <= UINT32_MAX, "too many scores");
    // Each range of scores is an object in JavaScript, which is worth thousands of bytes of work.
    workload.partialBytes = slots_ > 1 ? 4096 * slots_ : 0;
  }

  void prepare(size_t shards, Output& output) override {
    const ElementType type = sizeof(T) == 4 ? ElementType::kFloat32 : ElementType::kFloat64;
    scores_ = static_cast<T*>(output.allocate(Output::kScores, type, workload.units));
    if (columns_.isWeighted(batch_))
      weights_ = output.allocateDoubles(Output::kWeights, workload.units);
    indexes_.resize(shards);
  }

  std::unique_ptr<Worker> start(Shard& shard, Validator& validator, size_t begin,
                                size_t end) override {
    return std::make_unique<Keeper>(*this, shard, validator, begin, end);
  }

  void finish(double, Pool&, Output& output) override {
    size_t size = 0;
    for (const auto& index : indexes_) size += index.size();
    auto* to = static_cast<uint32_t*>(output.allocate(Output::kIndex, ElementType::kUint32, size));
    for (const auto& index : indexes_) to = std::copy(index.begin(), index.end(), to);
    output.magnitude = weights_ ? magnitudeOf(CellKind::kPlain, weights_, workload.units)
                                : static_cast<double>(workload.units);
  }

 private:
  class Keeper : public Worker {
   public:
    Keeper(KeepTask& task, Shard& shard, Validator& validator, size_t begin, size_t end)
        : task_(task),
          kernels_(shard.kernels),
          validator_(validator),
          values_(task.batch_, shard, task.quantity_),
          reader_(task.batch_, task.workload.units, task.columns_, shard),
          index_(task.indexes_[shard.index]),
          begin_(begin),
          end_(end),
          front_(begin),
          back_(end) {
      if (task.slots_ > 1) classes_.reset(new uint32_t[end - begin]);
    }

    bool add(size_t first, size_t end) override {
      return forEachBlock(first, end, kBlock,
                          [&](size_t begin, size_t count) { return addBlock(begin, count); });
    }

    void finish() override {
      if (classes_) return sortByClass();
      list(0, begin_, front_);
      list(1, back_, end_);
    }

   private:
    bool addBlock(size_t begin, size_t count) {
      const Block<T> block = values_.read(begin, count);
      const double* weights = reader_.weights(begin, count);
      const int32_t* slots = classes_ ? reader_.slots(begin, count) : nullptr;
      T* const keptScores = task_.scores_;
      double* const keptWeights = task_.weights_;
      size_t front = front_, back = back_;
      // With one slot, negatives fill the range from the front and positives from the back.
      const auto keep = [&](size_t i) {
        const uint32_t label = static_cast<float>(block.labels[i]) != 0;
        const size_t isAtBack = slots ? 0 : label;
        if (slots) classes_[front - begin_] = 2 * slots[i] + label;
        back -= isAtBack;
        const size_t at = front + (back - front) * isAtBack;
        front += 1 - isAtBack;
        keptScores[at] = block.predictions[i] + T{0};  // -0 becomes 0
        if (weights) keptWeights[at] = weights[i];
      };

      const auto inRange = kernelsFor<T>(kernels_).inRange;
      bool isAccepted = true;
      if (inRange(block.labels, count, validator_.ranges().labels) &&
          inRange(block.predictions, count, validator_.ranges().predictions) &&
          (!weights || kernels_.doubles.inRange(weights, count, {DBL_MIN, DBL_MAX}))) {
        for (size_t i = 0; i < count; i++) keep(i);
      } else {
        const auto keepIfValid = [&](size_t i) {
          const bool isValid = validator_.accepts(block.labels[i], block.predictions[i]);
          if (isValid) keep(i);
          return isValid;
        };
        isAccepted = validator_.filter(begin, count, weights, keepIfValid, [](size_t) {});
      }
      front_ = front;
      back_ = back;
      return isAccepted;
    }

    void sortByClass() {
      const size_t count = front_ - begin_;
      std::vector<uint32_t> places(2 * task_.slots_);
      for (size_t i = 0; i < count; i++) places[classes_[i]]++;
      uint32_t end = 0;
      for (uint32_t each = 0; each < places.size(); each++) {
        list(each, begin_ + end, begin_ + end + places[each]);
        end += std::exchange(places[each], end);
      }
      for (size_t i = 0; i < count; i++) classes_[i] = places[classes_[i]]++;
      moveToPlaces(task_.scores_ + begin_, count);
      if (task_.weights_) moveToPlaces(task_.weights_ + begin_, count);
    }

    template <class Value>
    void moveToPlaces(Value* values, size_t count) const {
      const std::vector<Value> unsorted(values, values + count);
      for (size_t i = 0; i < count; i++) {
        // Hundreds of streams of writes are too many for the hardware to see coming.
        prefetch(values + classes_[i], 64);
        values[classes_[i]] = unsorted[i];
      }
    }

    void list(uint32_t slotAndLabel, size_t begin, size_t end) {
      if (begin == end) return;
      index_.insert(index_.end(),
                    {slotAndLabel, static_cast<uint32_t>(begin), static_cast<uint32_t>(end)});
    }

    KeepTask& task_;
    const Kernels& kernels_;
    Validator& validator_;
    QuantityReader<T> values_;
    SlotReader reader_;
    std::vector<uint32_t>& index_;
    const size_t begin_, end_;
    size_t front_, back_;
    std::unique_ptr<uint32_t[]> classes_;  // 2 * slot + label, for each score kept so far
  };

  const Batch& batch_;
  const ColumnOptions& columns_;
  const Quantity quantity_;
  const size_t slots_;
  T* scores_ = nullptr;
  double* weights_ = nullptr;
  std::vector<std::vector<uint32_t>> indexes_;
};

class KeptScores : public Reduction {
 public:
  KeptScores(const Rules& own, const ColumnOptions& columns, Quantity quantity)
      : Reduction(own), columns_(columns), quantity_(quantity) {}

  bool isLinearInWeights() const override { return false; }

  std::unique_ptr<Task> plan(const Batch& batch) const override {
    batch.requireElementwise();
    if (exactInFloat32(batch, quantity_))
      return std::make_unique<KeepTask<float>>(batch, columns_, quantity_);
    return std::make_unique<KeepTask<double>>(batch, columns_, quantity_);
  }

 private:
  const ColumnOptions columns_;
  const Quantity quantity_;
};

}  // namespace

ReductionPtr keptScores(const Rules& rules, const ColumnOptions& columns, Quantity quantity) {
  return std::make_unique<KeptScores>(rules, columns, quantity);
}

}  // namespace streamscore
