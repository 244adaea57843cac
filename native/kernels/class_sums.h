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

// Each group has three runs of `columns + kPadding` sums: true positives, predicted and actual.
template <class T>
KERNEL void addClassSums(const RowBlock<T>& block, const ClassBlock& rows) {
  const size_t columns = block.columns, run = columns + kPadding;
  const double* const elementWeights = rows.elementWeights;
  forEachWeighedRow(block, rows, 3 * run,
                    [&](size_t i, Row<T> labels, auto isChosen, double rowWeight, double* sums) {
                      sweep(columns, [&](auto step) {
                        const Doubles weight =
                            elementWeights ? step.load(elementWeights + i * columns) : rowWeight;
                        const Doubles label = labels.wide(step);
                        const Doubles predicted = select(isChosen(step), weight, Doubles(0.0));
                        const auto add = [&](double* to, Doubles amount) {
                          (Doubles::load(to) + amount).store(to);
                        };
                        add(sums + step.at, label * predicted);
                        add(sums + run + step.at, predicted);
                        add(sums + 2 * run + step.at, label * weight);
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
