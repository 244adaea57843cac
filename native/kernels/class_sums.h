// The true, predicted and actual positives of rows of labels and of scores.
#pragma once

#include "kernels/row.h"

namespace streamscore::ISA {

// Gives `isChosen(step)`, which marks the columns that a row predicts.
template <class T>
auto chooserFor(Row<T> scores, ClassRule rule) {
  const double best = rule.choice == Choice::kAboveThreshold ? 0
                      : rule.choice == Choice::kFirstHighest ? static_cast<double>(scores.argmax())
                                                             : scores.largest();
  return [=](auto step) {
    const Doubles score = scores.wide(step);
    if (rule.choice == Choice::kAboveThreshold)
      return Doubles(rule.threshold) < widen(narrow(score));
    if (rule.choice == Choice::kFirstHighest) return Row<double>::columnsAt(step) == best;
    return (score == best) & (Doubles(rule.threshold) < abs(score));
  };
}

template <class T, class Visit>
void forEachWeighedRow(const RowBlock<T>& shared, const ClassBlock& rows, size_t cellsEach,
                       Visit visit) {
  const RowBlock<T> block = shared;
  const ClassBlock own = rows;
  for (size_t i = 0; i < block.rows; i++) {
    const double weight = own.weights ? own.weights[i] : 1;
    if (weight == 0) continue;
    const Row<T> scores{block.predictions + i * block.columns, block.columns};
    visit(i, Row<T>{block.labels + i * block.columns, block.columns}, chooserFor(scores, own.rule),
          weight, own.sums + (own.groups ? own.groups[i] * cellsEach : 0));
  }
}

// The true, predicted and actual positives of one step's columns.
struct Positives {
  static Positives load(const double* sums, size_t run) {
    return {Doubles::load(sums), Doubles::load(sums + run), Doubles::load(sums + 2 * run)};
  }

  void add(Doubles label, Doubles::Mask isChosen, Doubles weight) {
    const Doubles chosen = select(isChosen, weight, Doubles(0.0));
    hits = hits + label * chosen;
    predicted = predicted + chosen;
    actual = actual + label * weight;
  }

  void store(double* sums, size_t run) const {
    hits.store(sums);
    predicted.store(sums + run);
    actual.store(sums + 2 * run);
  }

  Doubles hits, predicted, actual;
};

// Each group has three runs of `columns + kPadding` sums, as `Positives` reads them.
template <class T>
KERNEL void addClassSums(const RowBlock<T>& shared, const ClassBlock& rows) {
  RowBlock<T> block = shared;
  const size_t columns = block.columns, run = columns + kPadding;
  const double* const elementWeights = rows.elementWeights;
  const auto weightsOf = [&](size_t row, double rowWeight, auto step) -> Doubles {
    return elementWeights ? step.load(elementWeights + row * columns) : rowWeight;
  };

  // The sums of short rows stay in registers, so that no row waits for the stores of the one
  // before.
  if (columns < kLanes && !rows.groups) {
    block.columns = columns % kLanes;
    const LastStep step{0, block.columns};
    Positives all = Positives::load(rows.sums, run);
    forEachWeighedRow(block, rows, 0,
                      [&](size_t i, Row<T> labels, auto isChosen, double weight, double*) {
                        all.add(labels.wide(step), isChosen(step), weightsOf(i, weight, step));
                      });
    return all.store(rows.sums, run);
  }
  forEachWeighedRow(block, rows, 3 * run,
                    [&](size_t i, Row<T> labels, auto isChosen, double weight, double* sums) {
                      sweep(columns, [&](auto step) {
                        Positives own = Positives::load(sums + step.at, run);
                        own.add(labels.wide(step), isChosen(step), weightsOf(i, weight, step));
                        own.store(sums + step.at, run);
                      });
                    });
}

// Each group has three sums: of the rows' scores, of the rows that have one, and of all rows. A
// score's denominator takes `labelShare` of the labels and the rest of the predictions, so 0 gives
// precision, 1 recall and one half F1.
template <class T>
KERNEL void addSampleScores(const RowBlock<T>& block, const ClassBlock& rows, double labelShare) {
  forEachWeighedRow(block, rows, 3,
                    [&](size_t, Row<T> labels, auto isChosen, double weight, double* sums) {
                      const double hits = sumOver(labels.size, [&](auto step) {
                        return select(isChosen(step), labels.wide(step), Doubles(0.0));
                      });
                      const double whole = sumOver(labels.size, [&](auto step) {
                        return labels.wide(step) * labelShare +
                               select(isChosen(step), Doubles(1 - labelShare), Doubles(0.0));
                      });
                      sums[0] += whole > 0 ? weight * (hits / whole) : 0;
                      sums[1] += whole > 0 ? weight : 0;
                      sums[2] += weight;
                    });
}

}  // namespace streamscore::ISA
