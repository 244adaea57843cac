#include "cells/runs.h"

#include <algorithm>

#include "cells/cell_list.h"
#include "parallel/shards.h"

namespace streamscore {

void RunWriter::reserveBytes(size_t count) {
  if (size_ + count <= capacity_) return;
  if (size_ + count > UINT32_MAX) throw std::length_error("too many cells");
  capacity_ = std::max(2 * capacity_, size_ + count);
  std::unique_ptr<uint8_t[]> grown(new uint8_t[capacity_]);
  std::copy_n(bytes_.get(), size_, grown.get());
  bytes_ = std::move(grown);
}

void RunWriter::copy(Run run) {
  reserveBytes(run.end - run.begin);
  size_ = std::copy(run.begin, run.end, bytes_.get() + size_) - bytes_.get();
}

void RunWriter::endSlot(uint32_t slot) {
  const uint32_t begin = index_.empty() ? 0 : index_.back().end;
  if (size_ > begin) index_.push_back({slot, begin, static_cast<uint32_t>(size_)});
  nextCell_ = 0;
}

void RunWriter::listInto(std::vector<SlotRun>& runs) const {
  for (const RunEntry& entry : index_)
    runs.push_back({entry.slot, {bytes() + entry.begin, bytes() + entry.end}});
}

std::vector<RunWriter> mergeRuns(std::vector<SlotRun> runs, size_t cells, double factor,
                                 Pool& pool) {
  std::stable_sort(runs.begin(), runs.end(),
                   [](const SlotRun& a, const SlotRun& b) { return a.slot < b.slot; });
  std::vector<size_t> starts;
  size_t bytes = 0;
  for (size_t i = 0; i < runs.size(); i++) {
    if (i == 0 || runs[i].slot != runs[i - 1].slot) starts.push_back(i);
    bytes += runs[i].run.end - runs[i].run.begin;
  }
  const size_t slots = starts.size();
  starts.push_back(runs.size());

  const Shards shards(slots, 8 * bytes / std::max<size_t>(slots, 1), 0, 1);
  std::vector<RunWriter> pieces(shards.count());
  pool.run(shards.count(), [&](size_t shard) {
    RunWriter piece;
    CellList list(cells);
    for (size_t nth = shards.begin(shard); nth < shards.end(shard); nth++) {
      const size_t first = starts[nth], end = starts[nth + 1];
      if (end == first + 1 && factor == 1) {
        piece.copy(runs[first].run);
      } else {
        list.assignSum(&runs[first], end - first);
        list.drainInto(piece, factor);
      }
      piece.endSlot(runs[first].slot);
    }
    pieces[shard] = std::move(piece);
  });
  return pieces;
}

}  // namespace streamscore
