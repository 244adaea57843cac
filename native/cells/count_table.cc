#include "cells/count_table.h"

#include <algorithm>
#include <utility>

#include "base/prefetch.h"
#include "base/starts.h"
#include "base/zeroed.h"
#include "cells/cell_list.h"

namespace streamscore {
namespace {

constexpr size_t kPage = CountTable::kPage;

size_t pagesOf(size_t cells) { return (cells + kPage - 1) / kPage; }

// Counts by position in one array. A block's keys wait, to be counted by the loop that makes the
// next block's: see `PendingKeys`.
template <class Counter>
class PositionTable : public CountTable {
 public:
  PositionTable(const CountShape& shape, const Kernels& kernels)
      : shape_(shape), kernels_(kernels) {}

  Keys keysFor(size_t count, Stream nextWeights) override {
    if (waiting_ != count) flush();
    pending_.nextWeights = nextWeights;
    return {keys_, std::exchange(waiting_, 0) ? &pending_ : nullptr};
  }

  void add(size_t count, const int32_t* slots, const double* weights,
           const double* values) override {
    toPositions(slots, count);
    pending_.weights = weights;
    if (values) return kernels_.addPairs(keys_, values, count, pending_);
    waiting_ = count;
  }

  void flush() override {
    if (waiting_) kernels_.keys->count(keys_, std::exchange(waiting_, 0), pending_);
  }

 protected:
  virtual void toPositions(const int32_t* slots, size_t count) = 0;

  void countInto(Counter* counters) {
    if constexpr (std::is_integral_v<Counter>) {
      pending_.counts = counters;
    } else {
      pending_.sums = counters;
    }
  }

  bool addCounters(const Counter* counters, size_t page, bool isFirst, double* sums) const {
    const size_t count = std::min(kPage, shape_.cells() - page * kPage);
    // Most of a sketch is empty, and memcmp finds a run of zeros with vector instructions.
    static constexpr Counter kZeros[kPage] = {};
    if (std::memcmp(counters, kZeros, count * sizeof(Counter)) == 0) return false;
    // Counts stay below 2^31, and only signed integers convert in one instruction.
    using Signed = std::conditional_t<std::is_integral_v<Counter>, int32_t, double>;
    if (isFirst) std::fill_n(sums, count, 0.0);
    for (size_t i = 0; i < count; i++) sums[i] += static_cast<Signed>(counters[i]);
    return true;
  }

  const CountShape shape_;
  const Kernels& kernels_;
  PendingKeys pending_{};
  int32_t keys_[kBlock + kPadding];
  size_t waiting_ = 0;
};

template <class Counter>
class DenseTable : public PositionTable<Counter> {
 public:
  DenseTable(const CountShape& shape, const Kernels& kernels)
      : PositionTable<Counter>(shape, kernels),
        stride_((shape.keys + 1) * shape.cellsPerKey),
        size_(shape.slots * stride_),
        copies_(size_ * sizeof(Counter) <= kLargestCopied && shape.units > 16 * size_ ? kCopies
                                                                                      : 1),
        counters_(zeroed<Counter>(size_ * copies_)) {
    this->countInto(counters_.get());
    this->pending_.copyStride = copies_ > 1 ? size_ : 0;
  }

  uint32_t* counters() override {
    return this->shape_.slots == 1 ? this->pending_.counts : nullptr;
  }

  void close() override {
    this->flush();
    Counter* counters = counters_.get();
    for (size_t copy = 1; copy < copies_; copy++) {
      for (size_t i = 0, size = size_; i < size; i++) counters[i] += counters[copy * size + i];
    }
  }

  bool addPage(size_t slot, size_t page, bool isFirst, double* sums) const override {
    return this->addCounters(&counters_[slot * stride_ + page * kPage], page, isFirst, sums);
  }

 private:
  static constexpr size_t kLargestCopied = 4096;

  void toPositions(const int32_t* slots, size_t count) override {
    if (!slots) return;
    this->kernels_.moveToSlots(slots, count, static_cast<int32_t>(this->shape_.keys + 1),
                               this->keys_);
  }

  const size_t stride_, size_, copies_;
  const Zeroed<Counter> counters_;
};

template <class Counter>
class PagedTable : public PositionTable<Counter> {
 public:
  PagedTable(const CountShape& shape, const Kernels& kernels)
      : PositionTable<Counter>(shape, kernels),
        pagesEach_(pagesOf(shape.keys + 1)),
        capacity_(kPage * (1 + std::min({shape.slots * pagesEach_, shape.units, kMostPages}))) {
    clear();
  }

  void close() override { this->flush(); }

  bool addPage(size_t slot, size_t page, bool isFirst, double* sums) const override {
    const int32_t start = starts_[slot * pagesEach_ + page];
    return start != 0 && this->addCounters(&counters_[start], page, isFirst, sums);
  }

 private:
  static constexpr size_t kMostPages = (128 << 20) / (kPage * sizeof(Counter));

  void clear() {
    starts_ = zeroed<int32_t>(this->shape_.slots * pagesEach_);
    counters_.reset(new Counter[capacity_]);
    this->countInto(counters_.get());
    used_ = kPage;  // so that 0 can mean a page that is not there
  }

  void toPositions(const int32_t* slots, size_t count) override {
    if (used_ + count * kPage > kPage * (1 + kMostPages)) {
      this->spilled.push_back(readPages({this}, this->shape_, 0, this->shape_.slots, 1));
      clear();
    }
    int32_t* const starts = starts_.get();
    int32_t* const keys = this->keys_;
    const Counter* const counters = counters_.get();
    for (size_t i = 0, pagesEach = pagesEach_; i < count; i++) {
      const uint32_t key = keys[i];
      int32_t& start = starts[slots[i] * pagesEach + key / kPage];
      if (start == 0) start = newPage();
      keys[i] = start + key % kPage;
      // The pages of many slots outgrow the cache, and this key is counted a block from now.
      prefetch(counters, keys[i] * sizeof(Counter));
    }
  }

  int32_t newPage() {
    std::fill_n(&counters_[used_], kPage, Counter{});
    return static_cast<int32_t>(std::exchange(used_, used_ + kPage));
  }

  const size_t pagesEach_, capacity_;
  Zeroed<int32_t> starts_;
  std::unique_ptr<Counter[]> counters_;
  size_t used_ = 0;
};

class ListTable : public CountTable {
 public:
  explicit ListTable(const CountShape& shape)
      : shape_(shape), longest_(std::max<size_t>(1 << 20, shape.slots)) {
    entries_.reserve(std::min(longest_ + kBlock, shape.units) * shape.cellsPerKey);
  }

  Keys keysFor(size_t, Stream) override { return {keys_, nullptr}; }

  void add(size_t count, const int32_t* slots, const double* weights,
           const double* values) override {
    const uint32_t width = static_cast<uint32_t>(shape_.cellsPerKey);
    for (size_t i = 0; i < count; i++) {
      const uint32_t slot = slots ? slots[i] : 0, key = keys_[i];
      if (key == shape_.keys) continue;
      entries_.push_back({slot, width * key, weights ? weights[i] : 1});
      if (values) entries_.push_back({slot, width * key + 1, values[i]});
    }
    if (entries_.size() >= longest_) close();
  }

  void close() override {
    if (shape_.slots > 1) sortBySlot();
    RunWriter& writer = spilled.emplace_back();
    CellList list(shape_.cells());
    for (size_t i = 0; i < entries_.size(); i++) {
      const Entry& entry = entries_[i];
      list.add(entry.cell, entry.amount);
      if (i + 1 < entries_.size() && entries_[i + 1].slot == entry.slot) continue;
      list.drainInto(writer, 1);
      writer.endSlot(entry.slot);
    }
    entries_.clear();
  }

  bool addPage(size_t, size_t, bool, double*) const override { return false; }

 private:
  struct Entry {
    uint32_t slot, cell;
    double amount;
  };

  void sortBySlot() {
    std::vector<uint32_t> places(shape_.slots);
    for (const Entry& entry : entries_) places[entry.slot]++;
    countsToStarts(places);
    spare_.resize(entries_.size());
    for (const Entry& entry : entries_) spare_[places[entry.slot]++] = entry;
    entries_.swap(spare_);
  }

  const CountShape shape_;
  const size_t longest_;
  std::vector<Entry> entries_, spare_;
  int32_t keys_[kBlock + kPadding];
};

template <template <class> class Table>
std::unique_ptr<CountTable> makeTable(const CountShape& shape, const Kernels& kernels) {
  if (shape.isWhole) return std::make_unique<Table<uint32_t>>(shape, kernels);
  return std::make_unique<Table<double>>(shape, kernels);
}

}  // namespace

CountMethod methodFor(const CountShape& shape) {
  if (shape.isClustered && shape.slots > 1) {
    const bool fillsPages = shape.units >= 2 * shape.slots * pagesOf(shape.keys + 1);
    return fillsPages ? CountMethod::kPaged : CountMethod::kList;
  }
  // Positions are 32-bit. Below that, the cost of a small batch must not depend on the cells.
  constexpr size_t kHuge = 1 << 22;
  const size_t cells = shape.slots * (shape.keys + 1) * shape.cellsPerKey;
  const bool isSmall = shape.units * (cells > kHuge ? 4 : 16) < cells;
  return isSmall || cells > INT32_MAX ? CountMethod::kList : CountMethod::kDense;
}

size_t bytesOf(const CountShape& shape, CountMethod method) {
  constexpr size_t kTypicalPages = 64;
  const size_t counter = shape.isWhole ? sizeof(uint32_t) : sizeof(double);
  if (method == CountMethod::kList) return std::min<size_t>(shape.units, 1 << 20);
  return shape.slots * counter *
         (method == CountMethod::kDense ? shape.cells() : kTypicalPages * kPage);
}

std::unique_ptr<CountTable> CountTable::make(const CountShape& shape, CountMethod method,
                                             const Kernels& kernels) {
  if (method == CountMethod::kList) return std::make_unique<ListTable>(shape);
  return method == CountMethod::kDense ? makeTable<DenseTable>(shape, kernels)
                                       : makeTable<PagedTable>(shape, kernels);
}

RunWriter readPages(const CountTables& tables, const CountShape& shape, size_t firstSlot,
                    size_t endSlot, double factor) {
  RunWriter writer;
  double sums[kPage];
  uint32_t used[kPage + 1];
  for (size_t slot = firstSlot; slot < endSlot; slot++) {
    for (size_t first = 0; first < shape.cells(); first += kPage) {
      bool isFound = false;
      for (const CountTable* table : tables)
        isFound |= table->addPage(slot, first / kPage, !isFound, sums);
      if (!isFound) continue;
      size_t count = 0;
      for (uint32_t i = 0, size = static_cast<uint32_t>(std::min(kPage, shape.cells() - first));
           i < size; i++) {
        used[count] = i;
        count += sums[i] > 0;
      }
      writer.reserve(count);
      for (size_t i = 0; i < count; i++)
        writer.add(static_cast<uint32_t>(first + used[i]), sums[used[i]] * factor);
    }
    writer.endSlot(static_cast<uint32_t>(slot));
  }
  return writer;
}

}  // namespace streamscore
