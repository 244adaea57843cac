// Finds the histogram cell of each label and score.
#pragma once

#include "kernels/count.h"
#include "kernels/guard.h"

namespace streamscore::ISA {

template <class T, class KeyOf>
bool writeKeys(const Block<T>& block, const Ranges& ranges, Keys keys, KeyOf keyOf) {
  return withScatter(keys.pending, [&](auto scatter) {
    return sweepGuarded(block, ranges, [&](auto step, Vector<T> label, Vector<T> prediction) {
      const Ints key = keyOf(label, prediction);
      scatter(step, keys.values);
      key.store(keys.values + step.at);
    });
  });
}

template <class T, class BucketOf>
bool writeBucketKeys(const Block<T>& block, const Ranges& ranges, Keys keys, BucketOf bucketOf) {
  return writeKeys(block, ranges, keys, [&](Vector<T> label, Vector<T> score) {
    const Ints bucket = bucketOf(score);
    return incrementWhere(narrow(label) != 0.0, bucket + bucket);
  });
}

// Thresholds i / (n - 1). Rounding score * (n - 1) up would misplace scores within an ulp of a
// threshold. So take the nearest threshold, recompute its exact float32 value, and compare: with
// n = 101, the score 0.3 gives 30.000002, then threshold 30 = 0.3, which it does not exceed.
KERNEL inline bool gridKeys(const Block<float>& block, const Ranges& ranges, int32_t thresholds,
                            Keys keys) {
  const Floats intervals = thresholds - 1.0;
  return writeBucketKeys(block, ranges, keys, [&](Floats raw) {
    const Floats score = clamp(raw, 0.0, 1.0);
    const Ints nearest = truncate(mulAdd(score, intervals, Floats(0.5)));
    return incrementWhere(toFloats(nearest) / intervals < score, nearest);
  });
}

// A float's bits rise with its size, so their upper part names a cell, which nearly always holds at
// most one cut. The cell's entry counts the earlier cuts in its own upper part, and is such that
// adding a position beyond the cut carries into that. With cells of 0x100, 3 earlier cuts and one
// at 0x540, the entry is 0x3ff - 0x540: the position 0x540 gives 0x3ff, and 0x541 gives 0x400.
inline Ints guidedBucket(Floats score, const Guide& guide) {
  const Floats least = guide.least;
  const Ints origin = bitsOf(least), size = bitsOf(max(abs(score), least));
  // Positive scores start a cell higher, so that the smallest still pass a cut of 0.
  const Ints position =
      select(Floats(0.0) < score, size - (origin - (1 << guide.shift)), origin - size);
  const Ints entry = gather(guide.entries, shiftRight(position, guide.shift) - guide.firstCell);
  return shiftRight(entry + position, guide.shift);
}

KERNEL inline bool cutKeys(const Block<float>& block, const Ranges& ranges, const Cuts& shared,
                           Keys keys) {
  const Cuts cuts = shared;
  if (cuts.count <= kMostUnguided) {
    return writeBucketKeys(block, ranges, keys, [&](Floats raw) {
      const Floats score = clamp(raw, cuts.floor, cuts.ceiling);
      Ints below = 0;
      for (int32_t i = 0; i < cuts.count; i++)
        below = incrementWhere(Floats(cuts.values[i]) < score, below);
      return below;
    });
  }
  if (cuts.guide.firstStep == 0) {
    return writeBucketKeys(block, ranges, keys, [&](Floats raw) {
      return guidedBucket(clamp(raw, cuts.guide.low, cuts.guide.high), cuts.guide);
    });
  }
  return writeBucketKeys(block, ranges, keys, [&](Floats raw) {
    const Floats score = clamp(raw, cuts.guide.low, cuts.guide.high);
    Ints below = guidedBucket(score, cuts.guide);
    for (int32_t step = cuts.guide.firstStep; step > 0; step /= 2)
      below = addWhere(gather(cuts.values + step - 1, below) < score, below, step);
    return below;
  });
}

template <int kCount>
bool countCuts(const Block<float>& block, const Ranges& ranges, const Cuts& cuts,
               uint32_t* counts) {
  struct Above {
    Floats cut = 0.0;
    Ints all = 0, positives = 0;
  } above[kCount];
  // Clipping the cuts instead of the scores gives the same comparisons with less work.
  for (int i = 0; i < kCount; i++) {
    above[i].cut = cuts.values[i] >= cuts.ceiling ? kInfinity : cuts.values[i];
  }
  Ints positives = 0;
  const bool passed = sweepGuarded(block, ranges, [&](auto step, Floats label, Floats score) {
    const auto positive = label != 0.0;
    positives = incrementWhere(positive, positives);
    for (Above& each : above) {
      const auto passes = step.template liveMask<Floats>(each.cut < score);
      each.all = incrementWhere(passes, each.all);
      each.positives = incrementWhere(passes & positive, each.positives);
    }
  });
  if (!passed) return false;

  // What passes one cut and not the next lies in the bucket between them.
  uint32_t all = static_cast<uint32_t>(block.count), positive = sumLanes(positives);
  for (int i = 0; i <= kCount; i++) {
    if (i < kCount && cuts.values[i] < cuts.floor) continue;
    const uint32_t nextAll = i < kCount ? sumLanes(above[i].all) : 0;
    const uint32_t nextPositive = i < kCount ? sumLanes(above[i].positives) : 0;
    counts[2 * i] += (all - positive) - (nextAll - nextPositive);
    counts[2 * i + 1] += positive - nextPositive;
    all = nextAll;
    positive = nextPositive;
  }
  return true;
}

KERNEL inline bool countFewCuts(const Block<float>& block, const Ranges& ranges, const Cuts& cuts,
                                uint32_t* counts) {
  switch (cuts.count) {
    case 1:
      return countCuts<1>(block, ranges, cuts, counts);
    case 2:
      return countCuts<2>(block, ranges, cuts, counts);
    case 3:
      return countCuts<3>(block, ranges, cuts, counts);
    case 4:
      return countCuts<4>(block, ranges, cuts, counts);
    default:
      return false;
  }
}

// The cell of a confusion matrix, label * classes + prediction, for whole ids below `classes`.
template <class T>
KERNEL bool pairKeys(const Block<T>& block, int32_t classes, Keys keys) {
  using V = Vector<T>;
  const Range ids{0, classes - 1.0};
  auto whole = V::firstLanes(kLanes);
  const bool passed = writeKeys(block, {ids, ids}, keys, [&](V label, V prediction) {
    whole = whole & isWhole(label) & isWhole(prediction);
    // The product may pass 2^24, where float32 skips integers, so it is made from two parts.
    const Floats row = clamp(narrow(label), 0.0, ids.high);
    const Ints rowStart =
        shiftLeft(truncate(row * (classes / 256)), 8) + truncate(row * (classes % 256));
    return rowStart + truncate(clamp(narrow(prediction), 0.0, ids.high));
  });
  return passed && countOf(whole) == kLanes;
}

}  // namespace streamscore::ISA
