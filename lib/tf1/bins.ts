// Metrics on bins that include their lower edge.

import { fromOrdinal, ordinalOf, previousFloat32 } from '../base/float32';
import { LIMITS } from '../base/limits';
import { badOption, finite, integerFrom, listOf, withDefault } from '../base/options';
import { rocArea } from '../curves/area';
import { tabulate } from '../curves/curve';
import { hasBothClasses } from '../curves/uncertainty';
import type { Curves } from '../states/score-table';
import { evenGrid } from '../states/thresholds';
import { histogramOf } from './counts';
import { type MetricOps, nothing, streamWith } from './ops';
import { anything, type Feed, NAME, type NameOption, read, type WeightsOption } from './options';

export interface EqualThresholdsOptions extends WeightsOption, NameOption {
  /** Defaults to 201. */
  num_thresholds?: number | null;
  /** Accepted, and changes nothing. */
  use_locking?: boolean | null;
}

export type PrecisionRecallData = Record<
  'tp' | 'fp' | 'tn' | 'fn' | 'precision' | 'recall' | 'thresholds',
  number[]
>;

const EQUAL_THRESHOLDS = {
  ...NAME,
  weights: anything,
  num_thresholds: withDefault(integerFrom(1, LIMITS.thresholds), 201),
  use_locking: anything,
};

/** Counts and rates at even thresholds from 0 to 1. A score equal to a threshold is positive. */
export function precision_recall_at_equal_thresholds(
  labels: Feed,
  predictions: Feed,
  options?: EqualThresholdsOptions,
): MetricOps<PrecisionRecallData, void> {
  const settings = read(options, EQUAL_THRESHOLDS);
  const thresholds = settings.num_thresholds === 1 ? [0] : evenGrid(settings.num_thresholds);
  const value = (histogram: Curves): PrecisionRecallData => {
    const table = tabulate(histogram.curve(0, false));
    return {
      tp: [...table.truePositives],
      fp: [...table.falsePositives],
      tn: [...table.trueNegatives],
      fn: [...table.falseNegatives],
      precision: [...table.precision],
      recall: [...table.recall],
      thresholds: [...thresholds],
    };
  };
  return streamWith(
    { state: histogramOf(thresholds.map(previousFloat32)), value },
    { labels, predictions },
    settings,
    nothing,
  );
}

/** The last float32 of each bin, found by bisecting TensorFlow's own formula for a score's bin. */
function binEnds(low: number, high: number, bins: number): number[] {
  const step = Math.fround(high - low) / bins;
  return Array.from({ length: bins }, (_, bin) => {
    if (bin === bins - 1) return Infinity;
    let inside = ordinalOf(low);
    let past = ordinalOf(Infinity);
    while (past - inside > 1) {
      const middle = Math.floor((inside + past) / 2);
      if (Math.fround(fromOrdinal(middle) - low) / step < bin + 1) inside = middle;
      else past = middle;
    }
    return fromOrdinal(inside);
  });
}

export interface HistogramOptions extends NameOption {
  /** Defaults to 100. */
  nbins?: number;
  /** Accepted, and changes nothing. */
  collections?: readonly string[] | null;
  /** Accepted, and changes nothing. */
  check_shape?: boolean;
}

const HISTOGRAM = {
  ...NAME,
  nbins: withDefault(integerFrom(1, LIMITS.thresholds), 100),
  collections: anything,
  check_shape: anything,
};

/**
 * The ROC AUC over even bins of `score_range`; scores outside it join the end bins. NaN until both
 * classes have been seen.
 */
export function auc_using_histogram(
  boolean_labels: Feed,
  scores: Feed,
  score_range: ArrayLike<number>,
  options?: HistogramOptions,
): MetricOps<number, void> {
  const { nbins } = read(options, HISTOGRAM);
  const range = listOf(finite, LIMITS.thresholds)(score_range, 'score_range').map(Math.fround);
  const [low, high] = range;
  if (range.length !== 2 || !(low < high) || !Number.isFinite(Math.fround(high - low)))
    throw badOption('score_range', '[low, high] with low below high', score_range);
  const value = (histogram: Curves): number => {
    const curve = histogram.curve(0, true);
    return hasBothClasses(curve) ? rocArea(curve) : NaN;
  };
  return streamWith(
    { state: histogramOf(binEnds(low, high, nbins), 'reals'), value },
    { boolean_labels, scores },
    {},
    nothing,
  );
}
