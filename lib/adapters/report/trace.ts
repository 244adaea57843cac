import { type Curve, ratio } from '../../curves/curve';

export interface TracePoint {
  readonly falsePositiveRate: number;
  readonly recall: number;
  readonly precision: number;
}

/** As a share of an axis: about one pixel. */
const STEP = 1 / 300;

/**
 * The points that draw a curve, read a stretch at a time so that it is never held whole. The ROC
 * path is cut into steps of a pixel, and each step keeps its ends and its extremes of precision:
 * corners and spikes survive, and no curve gives more than about 2,400 points.
 */
export function trace(curve: Curve): { points: TracePoint[]; total: number } {
  const points: TracePoint[] = [];
  let total = 0;
  let step = NaN;
  let ends: Record<'first' | 'lowest' | 'highest' | 'last', TracePoint> | undefined;
  const flush = (): void => {
    const kept = [...new Set(Object.values(ends ?? {}))];
    points.push(
      ...kept.sort((a, b) => a.recall - b.recall || a.falsePositiveRate - b.falsePositiveRate),
    );
  };
  for (const { length, truePositives, falsePositives } of curve.stretches()) {
    for (let i = total === 0 ? 0 : 1; i < length; i++, total++) {
      const point = {
        falsePositiveRate: ratio(falsePositives[i], curve.negatives),
        recall: ratio(truePositives[i], curve.positives),
        // NaN while nothing is predicted.
        precision: truePositives[i] / (truePositives[i] + falsePositives[i]),
      };
      const next = Number.isNaN(point.precision)
        ? -1
        : Math.floor((point.falsePositiveRate + point.recall) / STEP);
      if (!ends || next !== step) {
        flush();
        step = next;
        ends = { first: point, lowest: point, highest: point, last: point };
      }
      if (point.precision < ends.lowest.precision) ends.lowest = point;
      if (point.precision > ends.highest.precision) ends.highest = point;
      ends.last = point;
    }
  }
  flush();
  return { points, total };
}
