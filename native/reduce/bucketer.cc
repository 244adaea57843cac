#include "reduce/bucketer.h"

#include <cmath>
#include <cstring>

namespace streamscore {
namespace {

// Bucket numbers pass through float32, with room to round correctly.
constexpr size_t kMaxThresholds = 1 << 21;

int32_t bitsOf(float value) {
  int32_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

// As `guidedBucket` in kernels/threshold_keys.h computes it.
int32_t positionOf(float score, const Guide& guide) {
  const int32_t size = bitsOf(std::max(std::abs(score), guide.least)) - bitsOf(guide.least);
  return score > 0 ? size + (1 << guide.shift) : -size;
}

int32_t cellOf(float score, const Guide& guide) { return positionOf(score, guide) >> guide.shift; }

size_t cellsOf(const Guide& guide) {
  return static_cast<size_t>(cellOf(guide.high, guide) - cellOf(guide.low, guide)) + 1;
}

bool separates(const Guide& guide, const float* begin, const float* end) {
  return end == std::adjacent_find(begin, end, [&](float a, float b) {
           return a != b && cellOf(a, guide) == cellOf(b, guide);
         });
}

}  // namespace

Bucketer::Bucketer(const Thresholds& thresholds)
    : gridSize_(static_cast<int32_t>(thresholds.gridSize)), values_(thresholds.cuts) {
  require(thresholds.gridSize != 1 && thresholds.gridSize <= kMaxThresholds, "bad grid size");
  if (gridSize_) return;
  require(!values_.empty() && values_.size() <= kMaxThresholds, "bad number of cuts");
  float previous = -HUGE_VALF;
  for (float cut : values_) {
    require(previous <= cut, "the cuts must be in rising order");
    previous = cut;
  }

  cuts_.count = static_cast<int32_t>(values_.size());
  // Raising -infinity to the lowest finite value lets a cut of -infinity pass every score.
  cuts_.floor = thresholds.clip ? 0 : -FLT_MAX;
  cuts_.ceiling = thresholds.clip ? 1 : HUGE_VALF;
  if (cuts_.count > kMostUnguided) buildGuide();
  values_.resize(values_.size() + 2 * static_cast<size_t>(cuts_.guide.firstStep), HUGE_VALF);
  cuts_.values = values_.data();
}

// Halves the cells until none holds two cuts, or the guide would outgrow its use.
Guide Bucketer::chooseCellWidth(const float* begin, const float* end) const {
  Guide guide{};
  if (begin < end) {
    guide.low = *begin;
    guide.high = std::nextafter(end[-1], HUGE_VALF);
  }
  guide.least = FLT_MAX;
  for (const float* cut = begin; cut < end; cut++) {
    if (*cut != 0) guide.least = std::min(guide.least, std::nextafter(std::abs(*cut), 0.0f));
  }

  // An entry holds a number of cuts above the bits of a place within the cell.
  for (guide.shift = 22; values_.size() >> (31 - guide.shift) > 0;) guide.shift--;
  const size_t mostCells = std::clamp<size_t>(32 * values_.size(), 1 << 14, 1 << 21);
  while (guide.shift > 0 && 2 * cellsOf(guide) <= mostCells && !separates(guide, begin, end))
    guide.shift--;
  return guide;
}

void Bucketer::buildGuide() {
  // Every score passes the cuts before these, and none passes those after.
  const float *const all = values_.data(), *const allEnd = all + values_.size();
  const float* cut = std::lower_bound(all, allEnd, cuts_.floor);
  const float* const end = std::lower_bound(all, allEnd, cuts_.ceiling);
  Guide& guide = cuts_.guide = chooseCellWidth(cut, end);

  const int32_t firstCell = cellOf(guide.low, guide);
  const uint32_t width = 1u << guide.shift;
  ptrdiff_t fullest = 0;
  entries_.resize(cellsOf(guide));
  for (size_t i = 0; i < entries_.size(); i++) {
    const int32_t cell = firstCell + static_cast<int32_t>(i);
    const float* const first = cut;
    while (cut < end && cellOf(*cut, guide) == cell) cut++;
    fullest = std::max(fullest, cut - first);
    const uint32_t lastBelow = cut > first ? positionOf(*first, guide) : (cell + 1) * width - 1;
    entries_[i] = static_cast<uint32_t>(first - all + 1) * width - 1 - lastBelow;
  }
  guide.entries = entries_.data();
  guide.firstCell = firstCell;
  for (int32_t step = 1; step < fullest; step *= 2) guide.firstStep = step;
}

}  // namespace streamscore
