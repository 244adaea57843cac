#include "reduce/count_task.h"

#include <mutex>

#include "cells/combine.h"
#include "cells/count_table.h"
#include "parallel/shards.h"

namespace streamscore {
namespace {

class CountTask : public Task {
 public:
  CountTask(const Batch& batch, const ColumnOptions& columns, const CountPlan& plan,
            MakeKeyMaker makeKeyMaker)
      : Task(plan.workload),
        batch_(batch),
        columns_(columns),
        plan_(plan),
        makeKeyMaker_(std::move(makeKeyMaker)),
        shape_{workload.units,
               columns.slotsOf(batch),
               plan.keys,
               plan.cellsPerKey,
               !columns.isWeighted(batch) && plan.cellsPerKey == 1,
               plan.density == Density::kClustered},
        method_(methodFor(shape_)) {
    require(shape_.cells() < INT32_MAX, "the histogram has too many cells");
    (sharesTables() ? workload.threadBytes : workload.partialBytes) += bytesOf(shape_, method_);
  }

  void prepare(size_t shards, Output&) override { tables_.resize(shards); }

  std::unique_ptr<Worker> start(Shard& shard, Validator& validator, size_t, size_t) override {
    return std::make_unique<Counter>(*this, shard, validator);
  }

  void finish(double factor, Pool& pool, Output& output) override {
    CountTables tables;
    tables.reserve(tables_.size());
    for (const auto& table : tables_) {
      if (table) tables.push_back(table.get());
    }
    const size_t work = method_ == CountMethod::kList ? shape_.units : 0;
    pool.run(idle_.size(), [&](size_t i) { idle_[i]->close(); }, work < 1 << 15);
    if (method_ == CountMethod::kDense && plan_.density == Density::kDense) {
      writeSums(tables, factor, output);
    } else {
      writeAsRuns(tables, factor, pool, output);
    }
  }

 private:
  class Counter : public Worker {
   public:
    Counter(CountTask& task, Shard& shard, Validator& validator)
        : task_(task),
          kernels_(shard.kernels),
          validator_(validator),
          keyMaker_(task.makeKeyMaker_(shard)),
          reader_(task.batch_, task.workload.units, task.columns_, shard),
          table_(task.takeTable(shard)) {}

    bool add(size_t first, size_t end) override {
      const bool isAccepted =
          forEachBlock(first, end, task_.plan_.blockSize,
                       [&](size_t at, size_t count) { return addBlock(at, count); });
      // The next reduction of the pass will read other weights into the same buffer.
      if (!task_.shape_.isWhole) table_.flush();
      return isAccepted;
    }

    void finish() override { task_.handBack(table_); }

   private:
    bool addBlock(size_t begin, size_t count) {
      const Ranges& ranges = validator_.ranges();
      uint32_t* counters = table_.counters();
      if (counters && keyMaker_->countDirectly(begin, count, ranges, counters)) return true;

      const Keys keys = table_.keysFor(count, reader_.weightsFrom(begin));
      const bool passed = keyMaker_->makeKeys(begin, count, ranges, keys);
      const double* weights = reader_.weights(begin, count);
      const int32_t dropped = static_cast<int32_t>(task_.shape_.keys);
      if (!(passed && weightsAreValid(kernels_, weights, count)) &&
          !validator_.filter(
              begin, count, weights, [&](size_t i) { return keyMaker_->isValid(i, validator_); },
              [&](size_t i) { keys.values[i] = dropped; }))
        return false;
      table_.add(count, reader_.slots(begin, count), weights,
                 keyMaker_->values(begin, count, weights));
      return true;
    }

    CountTask& task_;
    const Kernels& kernels_;
    Validator& validator_;
    const std::unique_ptr<KeyMaker> keyMaker_;
    SlotReader reader_;
    CountTable& table_;
  };

  // Whole counts add up to the same in any order, so a thread may go on with any idle table. Other
  // sums need a table for each shard, and so do counts that could pass 31 bits.
  bool sharesTables() const { return shape_.isWhole && shape_.units <= INT32_MAX; }

  CountTable& takeTable(const Shard& shard) {
    {
      const std::lock_guard lock(mutex_);
      if (!idle_.empty()) {
        // The table that this thread had before is still in its cache.
        auto found = std::find_if(idle_.begin(), idle_.end(), [](const CountTable* table) {
          return table->lastUser == std::this_thread::get_id();
        });
        if (found == idle_.end()) found--;
        CountTable* table = *found;
        idle_.erase(found);
        return *table;
      }
    }
    return *(tables_[shard.index] = CountTable::make(shape_, method_, shard.kernels));
  }

  void handBack(CountTable& table) {
    if (!sharesTables()) return table.close();
    table.lastUser = std::this_thread::get_id();
    const std::lock_guard lock(mutex_);
    idle_.push_back(&table);
  }

  void writeSums(const CountTables& tables, double factor, Output& output) const {
    const size_t cells = shape_.cells(), size = shape_.slots * cells;
    double* sums = output.allocateDoubles(Output::kSums, size);
    for (size_t slot = 0; slot < shape_.slots; slot++) {
      for (size_t first = 0; first < cells; first += CountTable::kPage) {
        bool isFound = false;
        for (const CountTable* table : tables) {
          isFound |= table->addPage(slot, first / CountTable::kPage, !isFound,
                                    sums + slot * cells + first);
        }
      }
    }
    for (size_t i = 0; factor != 1 && i < size; i++) sums[i] *= factor;
    output.magnitude = shape_.isWhole ? static_cast<double>(shape_.units) * factor
                                      : magnitudeOf(CellKind::kPlain, sums, size);
  }

  void writeAsRuns(const CountTables& tables, double factor, Pool& pool, Output& output) {
    std::vector<RunWriter> pieces;
    for (const auto& table : tables_) {
      if (table)
        std::move(table->spilled.begin(), table->spilled.end(), std::back_inserter(pieces));
    }
    // The factor comes last, so that its rounding does not depend on what was spilled.
    const bool isMerged = pieces.size() > (method_ == CountMethod::kList && factor == 1 ? 1 : 0);
    if (method_ != CountMethod::kList) {
      const Shards shards(shape_.slots, bytesOf(shape_, method_) / shape_.slots, 0, 1);
      const size_t first = pieces.size();
      pieces.resize(first + shards.count());
      pool.run(shards.count(), [&](size_t i) {
        pieces[first + i] =
            readPages(tables, shape_, shards.begin(i), shards.end(i), isMerged ? 1 : factor);
      });
    }
    tables_.clear();

    std::vector<SlotRun> runs;
    for (const RunWriter& piece : pieces) {
      output.magnitude += piece.magnitude();
      if (isMerged) piece.listInto(runs);
    }
    if (!isMerged) return writeRuns(pieces, output);
    output.magnitude *= factor;
    writeRuns(mergeRuns(std::move(runs), shape_.cells(), factor, pool), output);
  }

  const Batch& batch_;
  const ColumnOptions& columns_;
  const CountPlan plan_;
  const MakeKeyMaker makeKeyMaker_;
  const CountShape shape_;
  const CountMethod method_;
  RecycledVector<std::unique_ptr<CountTable>> tables_;  // by the shard that made them
  std::mutex mutex_;
  RecycledVector<CountTable*> idle_;
};

}  // namespace

std::unique_ptr<Task> countTask(const Batch& batch, const ColumnOptions& columns,
                                const CountPlan& plan, MakeKeyMaker makeKeyMaker) {
  return std::make_unique<CountTask>(batch, columns, plan, std::move(makeKeyMaker));
}

void writeRuns(const std::vector<RunWriter>& pieces, Output& output) {
  size_t entries = 0, size = 0;
  for (const RunWriter& piece : pieces) {
    entries += piece.index().size();
    size += piece.size();
  }
  if (size > UINT32_MAX) throw std::length_error("too many cells");
  auto* index =
      static_cast<uint32_t*>(output.allocate(Output::kIndex, ElementType::kUint32, 3 * entries));
  auto* bytes = static_cast<uint8_t*>(output.allocate(Output::kBytes, ElementType::kUint8, size));
  uint32_t at = 0;
  for (const RunWriter& piece : pieces) {
    for (const RunEntry& entry : piece.index()) {
      for (uint32_t field : {entry.slot, at + entry.begin, at + entry.end}) *index++ = field;
    }
    std::copy_n(piece.bytes(), piece.size(), bytes + at);
    at += static_cast<uint32_t>(piece.size());
  }
}

}  // namespace streamscore
