import { rocArea } from './area';
import { type Curve, sumOverStretches } from './curve';
import { criticalValue } from './normal';

export interface Bounds {
  lower: number;
  upper: number;
}

export interface ConfidenceInterval extends Bounds {
  variance: number;
}

export const hasBothClasses = (curve: Curve): boolean => curve.positives > 0 && curve.negatives > 0;

/** Fractional weights may well have whole totals, so every point is looked at. */
function countsPairsExactly(curve: Curve): boolean {
  for (const { truePositives, falsePositives } of curve.stretches()) {
    if (!truePositives.every(Number.isInteger) || !falsePositives.every(Number.isInteger))
      return false;
  }
  return Number.isSafeInteger(2 * curve.positives * curve.negatives);
}

/** The areas if every pair that shares a bucket were in the wrong order, and in the right one. */
export function rocBounds(curve: Curve): Bounds {
  const rounding = countsPairsExactly(curve) ? 0 : 1e-12;
  return {
    lower: Math.max(0, rocArea(curve, 'minoring') - rounding),
    upper: Math.min(1, rocArea(curve, 'majoring') + rounding),
  };
}

/**
 * The variance of a class's mean placement, from its sum of squared deviations. Weights are
 * frequencies, and one observation says nothing of the spread.
 */
export function varianceOfMean(squares: number, weight: number): number {
  return weight > 1 ? squares / (weight - 1) / weight : Infinity;
}

/** DeLong, DeLong and Clarke-Pearson (1988). A sample's placement is its share of pairs in order. */
export function delongVariance(curve: Curve, auc: number, varianceOf = varianceOfMean): number {
  const { positives, negatives } = curve;
  const squaresOf = (isPositive: boolean): number =>
    sumOverStretches(curve, ({ length, truePositives, falsePositives }) => {
      const [own, other] = isPositive
        ? [truePositives, falsePositives]
        : [falsePositives, truePositives];
      let sum = 0;
      for (let i = 1; i < length; i++) {
        const above = (other[i] + other[i - 1]) / 2;
        const placement = isPositive ? 1 - above / negatives : above / positives;
        sum += (own[i] - own[i - 1]) * (placement - auc) ** 2;
      }
      return sum;
    });
  return varianceOf(squaresOf(true), positives) + varianceOf(squaresOf(false), negatives);
}

/** A normal interval around `center`, kept between `least` and 1. */
export function normalInterval(
  center: number,
  variance: number,
  level: number,
  least: number,
): Bounds {
  const margin = criticalValue(level) * Math.sqrt(variance);
  return { lower: Math.max(least, center - margin), upper: Math.min(1, center + margin) };
}

/** Rows that show no spread say nothing of how far another sample might lie. */
export const UNKNOWN_INTERVAL: Readonly<Bounds> = { lower: NaN, upper: NaN };

export function delongInterval(curve: Curve, level: number): ConfidenceInterval {
  const auc = rocArea(curve);
  const variance = delongVariance(curve, auc);
  return { ...normalInterval(auc, variance, level, 0), variance };
}
