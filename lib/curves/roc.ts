// Numbers that are read off part of the ROC curve. It must have both classes.
import type { Curve } from './curve';

/** Calls `visit` with the rates at both ends of each segment, until it gives a number. */
function searchSegments(
  curve: Curve,
  visit: (fromX: number, fromY: number, toX: number, toY: number) => number | undefined,
): number | undefined {
  const { positives, negatives } = curve;
  for (const { length, truePositives: tp, falsePositives: fp } of curve.stretches()) {
    for (let i = 1; i < length; i++) {
      const found = visit(
        fp[i - 1] / negatives,
        tp[i - 1] / positives,
        fp[i] / negatives,
        tp[i] / positives,
      );
      if (found !== undefined) return found;
    }
  }
  return undefined;
}

/** The false positive rate at which the curve meets the line where it equals the miss rate. */
export function equalErrorRate(curve: Curve): number {
  const rate = searchSegments(curve, (fromX, fromY, toX, toY) => {
    const [before, after] = [1 - fromY - fromX, 1 - toY - toX];
    return after > 0 ? undefined : fromX + ((toX - fromX) * before) / (before - after);
  });
  return rate ?? 1;
}

/**
 * The area up to a false positive rate, scaled so that chance gives 0.5 and a perfect model 1
 * (McClish, 1989), as in scikit-learn.
 */
export function partialRocArea(curve: Curve, maxFpr: number): number {
  let meanHeight = 0;
  searchSegments(curve, (fromX, fromY, toX, toY) => {
    const width = Math.min(toX, maxFpr) - fromX;
    if (width > 0)
      meanHeight += (width / maxFpr) * (fromY + ((toY - fromY) * (width / (toX - fromX))) / 2);
    return toX < maxFpr ? undefined : meanHeight;
  });
  const chance = maxFpr / 2;
  return Math.min(1, (1 + (meanHeight - chance) / (1 - chance)) / 2);
}
