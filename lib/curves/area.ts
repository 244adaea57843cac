import { type Curve, ratio, sumOverStretches } from './curve';

export type CurveName = 'ROC' | 'PR' | 'PRGAIN';

/** The height of each segment: interpolated, that of its lower end, or that of its higher end. */
export type SummationMethod = 'interpolation' | 'minoring' | 'majoring';

/** A coordinate of the point with these true and false positives. */
export type Coordinate = (truePositives: number, falsePositives: number) => number;

const HEIGHTS: Record<SummationMethod, (a: number, b: number) => number> = {
  interpolation: (a, b) => (a + b) / 2,
  minoring: Math.min,
  majoring: Math.max,
};

export function riemannSum(
  curve: Curve,
  x: Coordinate,
  y: Coordinate,
  method: SummationMethod,
): number {
  const height = HEIGHTS[method];
  return sumOverStretches(curve, ({ length, truePositives: tp, falsePositives: fp }) => {
    let sum = 0;
    for (let i = 1; i < length; i++) {
      sum +=
        (x(tp[i], fp[i]) - x(tp[i - 1], fp[i - 1])) *
        height(y(tp[i], fp[i]), y(tp[i - 1], fp[i - 1]));
    }
    return sum;
  });
}

const TIE_CREDIT: Record<SummationMethod, number> = {
  minoring: 0,
  interpolation: 0.5,
  majoring: 1,
};

/**
 * The share of (positive, negative) pairs that are in the right order; a pair in one segment is a
 * tie. Dividing once, at the end, keeps whole counts exact.
 */
export function rocArea(curve: Curve, method: SummationMethod = 'interpolation'): number {
  const credit = TIE_CREDIT[method];
  const pairs = curve.countPairs?.();
  if (pairs) return ratio(pairs[0] + credit * pairs[1], curve.positives * curve.negatives);
  // Scaling by a power of two is exact, and keeps the products of extreme weights in range.
  const scale = 2 ** -Math.max(-1000, Math.ceil(Math.log2(curve.positives)));
  const ordered = sumOverStretches(curve, ({ length, truePositives: tp, falsePositives: fp }) => {
    let sum = 0;
    for (let i = 1; i < length; i++)
      sum += (fp[i] - fp[i - 1]) * ((tp[i - 1] + credit * (tp[i] - tp[i - 1])) * scale);
    return sum;
  });
  return Math.min(1, ratio(ordered, curve.positives * scale * curve.negatives));
}

function logGrowth(before: number, added: number): number {
  const growth = added / before;
  return growth < Infinity ? Math.log1p(growth) : Math.log(added) - Math.log(before);
}

/** Counts, not precision, vary linearly between two points (Davis and Goadrich, 2006). */
export function interpolatedPrArea(curve: Curve): number {
  const area = sumOverStretches(curve, ({ length, truePositives: tp, falsePositives: fp }) => {
    let sum = 0;
    for (let i = 1; i < length; i++) {
      const gained = tp[i] - tp[i - 1];
      if (gained === 0) continue;
      const before = tp[i - 1] + fp[i - 1];
      const added = gained + (fp[i] - fp[i - 1]);
      const slope = gained / added;
      const bend = before > 0 ? (tp[i - 1] - slope * before) * logGrowth(before, added) : 0;
      sum += slope * (gained + bend);
    }
    return sum;
  });
  return ratio(area, curve.positives);
}

/** Flach and Kull's precision-recall gain, with Keras's treatment of its ends. */
function prGainArea(curve: Curve, method: SummationMethod): number {
  const { positives, negatives } = curve;
  // The odds of the two classes may overflow where these quotients do not.
  const loss = (errors: number, tp: number): number =>
    Math.min(2 ** 1000, ratio(errors, negatives) && (errors / negatives) * ratio(positives, tp));
  const recallGain: Coordinate = (tp) => (tp === 0 ? 0 : Math.max(0, 1 - loss(positives - tp, tp)));
  const precisionGain: Coordinate = (tp, fp) => 1 - loss(fp, tp);
  return riemannSum(curve, recallGain, precisionGain, method);
}

export function areaUnder(curve: Curve, name: CurveName, method: SummationMethod): number {
  if (name === 'ROC') return rocArea(curve, method);
  if (name === 'PRGAIN') return prGainArea(curve, method);
  if (method === 'interpolation') return interpolatedPrArea(curve);
  return riemannSum(
    curve,
    (tp) => ratio(tp, curve.positives),
    (tp, fp) => ratio(tp, tp + fp),
    method,
  );
}

/** Each gain in recall times the precision at which it is reached, as in scikit-learn. */
export function averagePrecision(curve: Curve): number {
  if (curve.sumPrecisions) return ratio(curve.sumPrecisions(), curve.positives);
  const area = sumOverStretches(curve, ({ length, truePositives: tp, falsePositives: fp }) => {
    let sum = 0;
    for (let i = 1; i < length; i++) sum += (tp[i] - tp[i - 1]) * ratio(tp[i], tp[i] + fp[i]);
    return sum;
  });
  return ratio(area, curve.positives);
}
