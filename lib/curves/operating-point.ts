import { withJsonLists } from '../base/json';
import { type Curve, ratio } from './curve';

/** A threshold to deploy, and what it gives on the data seen. */
export interface OperatingPoint {
  /** In the units of the scores; may be ±Infinity. `score > threshold` gives exactly these counts. */
  threshold: number;
  truePositives: number;
  falsePositives: number;
  trueNegatives: number;
  falseNegatives: number;
  precision: number;
  recall: number;
  specificity: number;
}

export type Rate = 'precision' | 'recall' | 'specificity';

function rateAt(rate: Rate, curve: Curve, truePositives: number, falsePositives: number): number {
  if (rate === 'precision') return ratio(truePositives, truePositives + falsePositives);
  if (rate === 'recall') return ratio(truePositives, curve.positives);
  return ratio(curve.negatives - falsePositives, curve.negatives);
}

function pointAt(
  curve: Curve,
  threshold: number,
  truePositives: number,
  falsePositives: number,
): OperatingPoint {
  return withJsonLists({
    threshold,
    truePositives,
    falsePositives,
    trueNegatives: curve.negatives - falsePositives,
    falseNegatives: curve.positives - truePositives,
    precision: rateAt('precision', curve, truePositives, falsePositives),
    recall: rateAt('recall', curve, truePositives, falsePositives),
    specificity: rateAt('specificity', curve, truePositives, falsePositives),
  });
}

/** The nth point from the lowest threshold up, on a curve that is one stretch. */
export function risingPoint(curve: Curve, nth: number): OperatingPoint {
  const [{ length, thresholds, truePositives, falsePositives }] = curve.stretches();
  const at = length - 1 - nth;
  return pointAt(curve, thresholds[at], truePositives[at], falsePositives[at]);
}

/**
 * The point with the most `sought` among those whose `held` rate meets the target in float32. Ties
 * go to the better `held` rate, and then to the higher threshold.
 */
export function bestPoint(
  curve: Curve,
  sought: Rate,
  held: Rate,
  target: number,
): OperatingPoint | null {
  if (curve.positives + curve.negatives === 0) return null;
  const least = Math.fround(target);
  const best = { sought: -1, held: -1, threshold: 0, truePositives: 0, falsePositives: 0 };
  let previous = NaN;
  for (const { length, thresholds, truePositives, falsePositives } of curve.stretches()) {
    for (let i = 0; i < length; i++) {
      // This also passes over the point that takes in scores of -Infinity, as no threshold can.
      if (thresholds[i] === previous) continue;
      previous = thresholds[i];
      const heldRate = rateAt(held, curve, truePositives[i], falsePositives[i]);
      if (Math.fround(heldRate) < least) continue;
      const soughtRate = rateAt(sought, curve, truePositives[i], falsePositives[i]);
      if (soughtRate < best.sought || (soughtRate === best.sought && heldRate <= best.held))
        continue;
      best.sought = soughtRate;
      best.held = heldRate;
      best.threshold = thresholds[i];
      best.truePositives = truePositives[i];
      best.falsePositives = falsePositives[i];
    }
  }
  return best.sought < 0
    ? null
    : pointAt(curve, best.threshold, best.truePositives, best.falsePositives);
}

/** The point with the most merit. Ties go to the higher threshold. */
export function highestPoint(
  curve: Curve,
  merit: (truePositives: number, falsePositives: number) => number,
): OperatingPoint {
  const best = { merit: -Infinity, threshold: 0, truePositives: 0, falsePositives: 0 };
  for (const { length, thresholds, truePositives, falsePositives } of curve.stretches()) {
    for (let i = 0; i < length; i++) {
      const own = merit(truePositives[i], falsePositives[i]);
      // No threshold takes in scores of -Infinity, as the last point may.
      if (own <= best.merit || (i > 0 && thresholds[i] === thresholds[i - 1])) continue;
      best.merit = own;
      best.threshold = thresholds[i];
      best.truePositives = truePositives[i];
      best.falsePositives = falsePositives[i];
    }
  }
  return pointAt(curve, best.threshold, best.truePositives, best.falsePositives);
}
