import { withJsonLists } from '../base/json';

/** Points by falling threshold, each with the weight of the scores above that threshold. */
export interface Points {
  readonly length: number;
  readonly thresholds: Float64Array;
  readonly truePositives: Float64Array;
  readonly falsePositives: Float64Array;
}

/** What the grid, the sketch and exact mode all give, and all that the curve metrics read. */
export interface Curve {
  readonly positives: number;
  readonly negatives: number;
  /** The points, a stretch at a time. Each begins with the last point of the one before. */
  stretches(): Iterable<Points>;
  /** The pairs that are in order and those that tie, if it can tell sooner than its points can. */
  countPairs?(): ArrayLike<number>;
  /** On the same terms, the sum over all positives of the precision at their score. */
  sumPrecisions?(): number;
}

export type Count = 'truePositives' | 'falsePositives' | 'trueNegatives' | 'falseNegatives';

/** The confusion counts and rates at each threshold, by rising threshold. */
export interface CurveTable {
  /**
   * In the units of the scores. `score > threshold` gives exactly the counts beside it, except that
   * a first threshold of -Infinity also takes in scores of -Infinity, to close the curve.
   */
  thresholds: Float64Array;
  truePositives: Float64Array;
  falsePositives: Float64Array;
  trueNegatives: Float64Array;
  falseNegatives: Float64Array;
  precision: Float64Array;
  recall: Float64Array;
  falsePositiveRate: Float64Array;
}

export const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

export function newPoints(length: number): Points {
  // V8 keeps up to eight doubles on its own heap, which is far quicker than one buffer for all.
  const all = length > 8 ? new Float64Array(3 * length) : undefined;
  const part = (nth: number): Float64Array =>
    all?.subarray(nth * length, (nth + 1) * length) ?? new Float64Array(length);
  return { length, thresholds: part(0), truePositives: part(1), falsePositives: part(2) };
}

export function curveOfPoints(points: Points, positives: number, negatives: number): Curve {
  return { positives, negatives, stretches: () => [points] };
}

/** Adds up a function that sums over the segments of one stretch. */
export function sumOverStretches(curve: Curve, sumOver: (points: Points) => number): number {
  let sum = 0;
  for (const points of curve.stretches()) sum += sumOver(points);
  return sum;
}

export function tabulate(curve: Curve): CurveTable {
  const { positives, negatives } = curve;
  const length = 1 + sumOverStretches(curve, (points) => points.length - 1);
  const [thresholds, truePositives, falsePositives] = [0, 1, 2].map(() => new Float64Array(length));
  let last = length - 1;
  for (const points of curve.stretches()) {
    for (let i = 0; i < points.length; i++) {
      thresholds[last - i] = points.thresholds[i];
      truePositives[last - i] = points.truePositives[i];
      falsePositives[last - i] = points.falsePositives[i];
    }
    last -= points.length - 1;
  }
  return withJsonLists({
    thresholds,
    truePositives,
    falsePositives,
    trueNegatives: falsePositives.map((count) => negatives - count),
    falseNegatives: truePositives.map((count) => positives - count),
    precision: truePositives.map((count, i) => ratio(count, count + falsePositives[i])),
    recall: truePositives.map((count) => ratio(count, positives)),
    falsePositiveRate: falsePositives.map((count) => ratio(count, negatives)),
  });
}
