#include "reduce/bucketer.h"

#include <cmath>
#include <utility>

namespace streamscore {
namespace {

// Bucket numbers pass through float32, with room to round correctly.
constexpr size_t kMaxThresholds = 1 << 21;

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
  buildGuide();
  values_.resize(values_.size() + 2 * static_cast<size_t>(cuts_.firstStep), HUGE_VALF);
  cuts_.values = values_.data();
  cuts_.guide = guide_.data();
}

// Lays even cells over the cuts, doubling their number until none holds two cuts or the guide has
// outgrown its use.
void Bucketer::buildGuide() {
  // The outermost cuts often lie far from the rest, as the logits of 0 and 1 do.
  const size_t inset = std::min<size_t>(1, (values_.size() - 1) / 2);
  const float low = std::clamp(values_[inset], -1e30f, 1e30f);
  const float high = std::clamp(values_[values_.size() - 1 - inset], -1e30f, 1e30f);

  for (size_t cells = values_.size();; cells *= 2) {
    const float width = std::max((high - low) / static_cast<float>(cells), 1e-30f);
    // A spare cell at each end keeps the outermost cuts apart from their neighbours.
    cuts_.guideLow = low - 1.5f * width;
    cuts_.guideHigh = high + 1.5f * width;
    cuts_.guideScale = 1 / width;
    // The kernel's own arithmetic, so that a cut and a score equal to it share a cell.
    const auto cellOf = [&](float value) {
      const float offset = std::clamp(value, cuts_.guideLow, cuts_.guideHigh) - cuts_.guideLow;
      return static_cast<size_t>(offset * cuts_.guideScale);
    };

    guide_.assign(cellOf(HUGE_VALF) + 1, 0);
    for (float cut : values_) guide_[cellOf(cut)]++;
    const float fullest = *std::max_element(guide_.begin(), guide_.end());
    if (fullest > 1 && cells < std::max<size_t>(4096, 2 * values_.size())) continue;

    float before = 0;
    for (float& entry : guide_) before += std::exchange(entry, before);
    for (cuts_.firstStep = 1; 2 * cuts_.firstStep <= fullest;) cuts_.firstStep *= 2;
    return;
  }
}

}  // namespace streamscore
