// Pure functions of the totals of each class.
import { ratio } from '../../curves/curve';
import type { ClassTotals } from '../../states/class-sums';

export type ClassScore = (totals: ClassTotals) => number;

export const sumBy = <T>(items: readonly T[], value: (item: T, i: number) => number): number =>
  items.reduce((sum, item, i) => sum + value(item, i), 0);

export const precisionOf: ClassScore = ({ truePositives, predicted }) =>
  ratio(truePositives, predicted);

export const recallOf: ClassScore = ({ truePositives, actual }) => ratio(truePositives, actual);

export function fBetaOf(beta: number): ClassScore {
  return ({ truePositives, predicted, actual }) =>
    ratio((1 + beta ** 2) * truePositives, beta ** 2 * actual + predicted);
}

export function pooled(classes: readonly ClassTotals[]): ClassTotals {
  return {
    truePositives: sumBy(classes, (each) => each.truePositives),
    predicted: sumBy(classes, (each) => each.predicted),
    actual: sumBy(classes, (each) => each.actual),
  };
}

export type Average = 'micro' | 'macro' | 'weighted';

/** A class that never appears counts as 0 in the macro average. */
export function averaged(
  classes: readonly ClassTotals[],
  score: ClassScore,
  average: Average,
): number {
  if (average === 'micro') return score(pooled(classes));
  if (average === 'macro') return ratio(sumBy(classes, score), classes.length);
  return ratio(
    sumBy(classes, (each) => score(each) * each.actual),
    pooled(classes).actual,
  );
}

/** A class that is neither a label nor a prediction is left out of the mean. */
export function meanIoU(classes: readonly ClassTotals[]): number {
  const seen = classes.filter(({ predicted, actual }) => predicted + actual > 0);
  return ratio(
    sumBy(
      seen,
      ({ truePositives, predicted, actual }) =>
        truePositives / (predicted + actual - truePositives),
    ),
    seen.length,
  );
}

/** Gorodkin's form for any number of classes, as in scikit-learn; 0 if either side has one class. */
export function matthewsCorrelation(classes: readonly ClassTotals[]): number {
  const all = pooled(classes);
  if (all.actual === 0) return 0;
  // Subtracting weights before they become shares keeps the precision of a rare class.
  const product = (a: number, b: number): number => (a / all.actual) * (b / all.actual);
  const spread = (side: 'actual' | 'predicted'): number =>
    sumBy(classes, (each) => product(each[side], all[side] - each[side]));
  const covariance = sumBy(classes, ({ truePositives, predicted, actual }) => {
    const falsePositives = predicted - truePositives;
    const trueNegatives = all.actual - actual - falsePositives;
    return product(truePositives, trueNegatives) - product(falsePositives, actual - truePositives);
  });
  const correlation = ratio(covariance, Math.sqrt(spread('actual') * spread('predicted')));
  return Math.max(-1, Math.min(1, correlation));
}
