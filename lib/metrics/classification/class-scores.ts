// Pure functions of the totals of each class. A score that does not exist is NaN.
import type { ClassTotals } from '../../states/class-sums';

export type ClassScore = (totals: ClassTotals) => number;

export const sumBy = <T>(items: readonly T[], value: (item: T, i: number) => number): number =>
  items.reduce((sum, item, i) => sum + value(item, i), 0);

export const quotient = (part: number, whole: number): number => (whole === 0 ? NaN : part / whole);

/** `value`, or if that is NaN what stands for it. */
export const orElse = (value: number, standIn: number): number =>
  Number.isNaN(value) ? standIn : value;

export const precisionOf: ClassScore = ({ truePositives, predicted }) =>
  quotient(truePositives, predicted);

export const recallOf: ClassScore = ({ truePositives, actual }) => quotient(truePositives, actual);

export const iouOf: ClassScore = ({ truePositives, predicted, actual }) =>
  quotient(truePositives, predicted + (actual - truePositives));

export function fBetaOf(beta: number): ClassScore {
  // A power of two, which changes no digit and keeps the products of large weights in range.
  const scale = 2 ** -Math.ceil(Math.log2(2 + beta ** 2));
  return ({ truePositives, predicted, actual }) => {
    const own = predicted + actual > 1 ? scale : 1;
    return quotient(
      (1 + beta ** 2) * own * truePositives,
      beta ** 2 * own * actual + own * predicted,
    );
  };
}

export function pooled(classes: readonly ClassTotals[]): ClassTotals {
  return {
    truePositives: sumBy(classes, (each) => each.truePositives),
    predicted: sumBy(classes, (each) => each.predicted),
    actual: sumBy(classes, (each) => each.actual),
  };
}

/** The weighted mean of the values that are not NaN; NaN if those have no weight. */
export function meanOfDefined(
  values: readonly number[],
  weights?: readonly number[] | null,
): number {
  const weightOf = (value: number, i: number): number =>
    Number.isNaN(value) ? 0 : (weights?.[i] ?? 1);
  return quotient(
    sumBy(values, (value, i) => weightOf(value, i) && value * weightOf(value, i)),
    sumBy(values, weightOf),
  );
}

export type Average = 'micro' | 'macro' | 'weighted';

/** `standIn` takes the place of each score that does not exist. If it is NaN, those are left out. */
export function averaged(
  classes: readonly ClassTotals[],
  score: ClassScore,
  average: Average,
  standIn: number,
): number {
  if (average === 'micro') return orElse(score(pooled(classes)), standIn);
  const scores = classes.map((each) => orElse(score(each), standIn));
  const weights = average === 'weighted' ? classes.map((each) => each.actual) : null;
  return orElse(meanOfDefined(scores, weights), standIn);
}

/** A class that is neither a label nor a prediction is left out of the mean. */
export const meanIoU = (classes: readonly ClassTotals[]): number =>
  meanOfDefined(classes.map(iouOf));

/** Gorodkin's form for any number of classes, as in scikit-learn; NaN if a side has one class. */
export function matthewsCorrelation(classes: readonly ClassTotals[]): number {
  const all = pooled(classes);
  // Subtracting weights before they become shares keeps the precision of a rare class.
  const product = (a: number, b: number): number => (a / all.actual) * (b / all.actual);
  const spread = (side: 'actual' | 'predicted'): number =>
    sumBy(classes, (each) => product(each[side], all[side] - each[side]));
  const covariance = sumBy(classes, ({ truePositives, predicted, actual }) => {
    const falsePositives = predicted - truePositives;
    const trueNegatives = all.actual - actual - falsePositives;
    return product(truePositives, trueNegatives) - product(falsePositives, actual - truePositives);
  });
  const correlation = quotient(covariance, Math.sqrt(spread('actual') * spread('predicted')));
  return Math.max(-1, Math.min(1, correlation));
}
