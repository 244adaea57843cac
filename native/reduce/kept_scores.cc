// Copies a batch's scores apart by slot and label, for exact mode.
#include <utility>

#include "base/huge_pages.h"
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
    scores_ = static_cast<T*>(output.allocate(Output::kScores, kTypeOf<T>, workload.units));
    if (columns_.isWeighted(batch_))
      weights_ = output.allocateDoubles(Output::kWeights, workload.units);
    expectFill(scores_, workload.units * sizeof(T));
    if (weights_) expectFill(weights_, workload.units * sizeof(double));
    indexes_.resize(shards);
  }

  std::unique_ptr<Worker> start(Shard& shard, Validator& validator, size_t begin,
                                size_t end) override {
    if (slots_ == 1) return std::make_unique<OneSlot>(*this, shard, validator, begin, end);
    return std::make_unique<ManySlots>(*this, shard, validator, begin, end);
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
  struct Rows {
    Block<T> block;
    const double* weights;
    const int32_t* slots;
  };

  class Keeper : public Worker {
   public:
    Keeper(KeepTask& task, Shard& shard, Validator& validator, size_t begin, size_t end)
        : task_(task),
          kernels_(shard.kernels),
          begin_(begin),
          end_(end),
          validator_(validator),
          values_(task.batch_, shard, task.quantity_),
          reader_(task.batch_, task.workload.units, task.columns_, shard),
          index_(task.indexes_[shard.index]) {}

    bool add(size_t first, size_t end) override {
      return forEachBlock(first, end, kBlock,
                          [&](size_t begin, size_t count) { return addBlock(begin, count); });
    }

   protected:
    // The rows all count.
    virtual void keep(const Rows&) = 0;

    // As `splitByLabel` decides it, or weights would part from their scores.
    static uint32_t labelOf(T label) { return static_cast<float>(label) != 0; }

    void list(uint32_t slotAndLabel, size_t begin, size_t end) {
      if (begin == end) return;
      index_.insert(index_.end(),
                    {slotAndLabel, static_cast<uint32_t>(begin), static_cast<uint32_t>(end)});
    }

    KeepTask& task_;
    const Kernels& kernels_;
    const size_t begin_, end_;

   private:
    bool addBlock(size_t begin, size_t count) {
      const Block<T> block = values_.read(begin, count);
      const double* weights = reader_.weights(begin, count);
      const int32_t* slots = reader_.slots(begin, count);
      size_t kept = 0;
      const auto keepUpTo = [&](size_t end) {
        const size_t at = std::exchange(kept, end + 1);
        if (at == end) return;
        keep({{block.labels + at, block.predictions + at, end - at},
              weights ? weights + at : nullptr,
              slots ? slots + at : nullptr});
      };

      if (!validator_.allCount(kernels_, block, weights) &&
          !validator_.filter(begin, block, weights, keepUpTo))
        return false;
      keepUpTo(count);
      return true;
    }

    Validator& validator_;
    QuantityReader<T> values_;
    SlotReader reader_;
    std::vector<uint32_t>& index_;
  };

  // Negatives fill the shard's range from the front, and positives from the back.
  class OneSlot : public Keeper {
   public:
    using Keeper::Keeper;

    void finish() override {
      this->list(0, this->begin_, gap_.front - scores_);
      this->list(1, gap_.back - scores_, this->end_);
      if (double* const weights = this->task_.weights_)
        std::fill(weights + (gap_.front - scores_), weights + (gap_.back - scores_), 0.0);
    }

   private:
    void keep(const Rows& rows) override {
      if (rows.weights) {
        double* const weights = this->task_.weights_;
        double *front = weights + (gap_.front - scores_), *back = weights + (gap_.back - scores_);
        for (size_t i = 0; i < rows.block.count; i++) {
          const uint32_t label = Keeper::labelOf(rows.block.labels[i]);
          *front = back[-1] = rows.weights[i];
          front += 1 - label;
          back -= label;
        }
      }
      kernelsFor<T>(this->kernels_).splitByLabel(rows.block, gap_);
    }

    T* const scores_ = this->task_.scores_;
    Gap<T> gap_{scores_ + this->begin_, scores_ + this->end_};
  };

  // Rows wait as they come, and a counting sort then moves them to the output.
  class ManySlots : public Keeper {
   public:
    using Keeper::Keeper;

    void finish() override {
      std::vector<uint32_t> places(2 * this->task_.slots_);
      for (size_t i = 0; i < count_; i++) places[classes_[i]]++;
      auto end = static_cast<uint32_t>(this->begin_);
      for (uint32_t each = 0; each < places.size(); each++) {
        this->list(each, end, end + places[each]);
        end += std::exchange(places[each], end);
      }
      if (weights_) moveToPlaces(weights_.get(), places, this->task_.weights_);
      moveToPlaces(scores_.get(), std::move(places), this->task_.scores_);
    }

   private:
    void keep(const Rows& rows) override {
      const auto [labels, predictions, count] = rows.block;
      uint32_t* const classes = &classes_[count_];
      T* const scores = &scores_[count_];
      for (size_t i = 0; i < count; i++)
        classes[i] = 2 * rows.slots[i] + Keeper::labelOf(labels[i]);
      for (size_t i = 0; i < count; i++) scores[i] = predictions[i] + T{0};  // -0 becomes 0
      if (weights_) std::copy_n(rows.weights, count, &weights_[count_]);
      count_ += count;
    }

    template <class Value>
    void moveToPlaces(const Value* from, std::vector<uint32_t> places, Value* to) const {
      const uint32_t* const classes = classes_.get();
      for (size_t i = 0, count = count_; i < count; i++) {
        Value* const place = to + places[classes[i]]++;
        // Hundreds of streams of writes are too many for the hardware to see coming.
        prefetch(place, 64);
        *place = from[i];
      }
    }

    const size_t room_ = this->end_ - this->begin_;
    const std::unique_ptr<uint32_t[]> classes_ = arrayToFill<uint32_t>(room_);  // 2 * slot + label
    const std::unique_ptr<T[]> scores_ = arrayToFill<T>(room_);
    const std::unique_ptr<double[]> weights_ =
        this->task_.weights_ ? arrayToFill<double>(room_) : nullptr;
    size_t count_ = 0;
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
