// One range of a batch, and the readers that all the reductions of that range share.
#pragma once

#include <forward_list>
#include <tuple>

#include "reduce/batch.h"
#include "reduce/reader.h"

namespace streamscore {

// Gives the group of each unit of a block.
class GroupReader {
 public:
  GroupReader(const Grouping* grouping, size_t units)
      : grouping_(grouping), unitsEach_(grouping ? units / grouping->rows() : 1) {}

  bool readsSame(const GroupReader& other) const {
    return grouping_ == other.grouping_ && unitsEach_ == other.unitsEach_;
  }

  size_t count() const { return grouping_ ? grouping_->count() : 1; }

  // At most a block, valid until the next read. Null for one group.
  const int32_t* read(size_t begin, size_t count) {
    if (!grouping_) return nullptr;
    if (!buffer_) buffer_ = std::make_unique<BlockBuffer<int32_t>>();
    int32_t* const groups = buffer_->values;
    if (begin == lastBegin_ && count == lastCount_) return groups;
    lastBegin_ = begin;
    lastCount_ = count;
    const size_t firstRow = begin / unitsEach_;
    size_t rows = (begin + count - 1) / unitsEach_ - firstRow + 1;
    grouping_->read(firstRow, rows, groups);
    // Spread from the back, so that no row's group is overwritten before its turn.
    for (size_t end = count; unitsEach_ > 1 && rows-- > 0;) {
      const size_t start = std::max((firstRow + rows) * unitsEach_, begin) - begin;
      std::fill(groups + start, groups + end, int32_t{groups[rows]});
      end = start;
    }
    return groups;
  }

 private:
  const Grouping* const grouping_;
  const size_t unitsEach_;
  std::unique_ptr<BlockBuffer<int32_t>> buffer_;
  size_t lastBegin_ = 0, lastCount_ = 0;
};

// What several reductions compute from the same rows, and so compute once.
class SharedWork : public Recycled {
 public:
  virtual ~SharedWork() = default;
};

// What a reader gives stays valid until the same input is read again, by any reduction.
class Shard {
 public:
  Shard(const Kernels& used, size_t number) : kernels(used), index(number) {}

  template <class T>
  Reader<T>& labels(const Batch& batch) {
    return shared<T>(kLabels, batch.labels);
  }
  template <class T>
  Reader<T>& predictions(const Batch& batch) {
    return shared<T>(kPredictions, batch.predictions);
  }
  template <class T>
  Reader<T>& sideInput(const Batch& batch) {
    return shared<T>(kSideInput, batch.sideInput);
  }
  Reader<double>& weights(const Batch& batch) { return shared<double>(kWeights, batch.weights); }

  GroupReader& groups(const Batch& batch, size_t units) {
    GroupReader wanted(batch.grouping, units);
    for (GroupReader& reader : groups_) {
      if (reader.readsSame(wanted)) return reader;
    }
    return groups_.emplace_front(std::move(wanted));
  }

  // The `Work` that `serves` these arguments. The first to ask for it makes it.
  template <class Work, class... Arguments>
  Work& work(const Arguments&... arguments) {
    for (const auto& each : works_) {
      Work* const made = dynamic_cast<Work*>(each.get());
      if (made && made->serves(arguments...)) return *made;
    }
    return static_cast<Work&>(*works_.emplace_front(std::make_unique<Work>(arguments..., *this)));
  }

  const Kernels& kernels;
  const size_t index;

 private:
  // One array may be two inputs, which a reduction reads at different places.
  enum Input { kLabels, kPredictions, kWeights, kSideInput };

  template <class T>
  using List = std::forward_list<T, Recycling<T>>;
  template <class T>
  using Readers = List<std::pair<Input, Reader<T>>>;

  template <class T>
  Reader<T>& shared(Input input, const View& view) {
    Readers<T>& all = std::get<Readers<T>>(readers_);
    for (auto& [own, reader] : all) {
      if (own == input && reader.view() == view) return reader;
    }
    return all.emplace_front(input, Reader<T>(view, kernels)).second;
  }

  std::tuple<Readers<float>, Readers<double>> readers_;
  List<GroupReader> groups_;
  List<std::unique_ptr<SharedWork>> works_;
};

}  // namespace streamscore
