// Confusion counts and rates, of true-or-false predictions or at the caller's thresholds.

import { previousFloat32 } from '../base/float32';
import { LIMITS } from '../base/limits';
import { finite, listOf } from '../base/options';
import { type CurveTable, ratio, tabulate } from '../curves/curve';
import { STRICT_PROBABILITIES } from '../input/domains';
import { POOLED } from '../input/score-layout';
import type { Curves } from '../states/score-table';
import { ThresholdHistogram } from '../states/threshold-histogram';
import { sortThresholds, type ThresholdSpec } from '../states/thresholds';
import { type MetricOps, stream } from './ops';
import { type Feed, read, STREAMING, type StreamingOptions } from './options';

export function histogramOf(
  thresholds: ThresholdSpec['thresholds'],
  scores: 'probabilities' | 'reals' = 'probabilities',
): ThresholdHistogram {
  const domain = scores === 'reals' ? undefined : STRICT_PROBABILITIES;
  return new ThresholdHistogram({
    thresholds,
    scores,
    domain,
    topK: null,
    ...POOLED,
    castsLabels: true,
    skipInvalid: false,
  });
}

export const thresholdList = listOf(finite, LIMITS.thresholds);

type Counts = Record<'tp' | 'fp' | 'tn' | 'fn', number>;

type Formula = (counts: Counts) => number;

export const FORMULAS = {
  tp: ({ tp }) => tp,
  fp: ({ fp }) => fp,
  tn: ({ tn }) => tn,
  fn: ({ fn }) => fn,
  precision: ({ tp, fp }) => ratio(tp, tp + fp),
  recall: ({ tp, fn }) => ratio(tp, tp + fn),
  falsePositiveRate: ({ fp, tn }) => ratio(fp, fp + tn),
  falseNegativeRate: ({ fn, tp }) => ratio(fn, fn + tp),
} satisfies Record<string, Formula>;

function countsAt(table: CurveTable, i: number): Counts {
  return {
    tp: table.truePositives[i],
    fp: table.falsePositives[i],
    tn: table.trueNegatives[i],
    fn: table.falseNegatives[i],
  };
}

/** Any prediction but 0 is true, so two thresholds fence 0 in. */
export function ofBooleans(
  formula: Formula,
  labels: Feed,
  predictions: Feed,
  options: unknown,
): MetricOps {
  const value = (histogram: Curves): number => {
    const table = tabulate(histogram.curve(0, false));
    const [belowZero, atZero] = [countsAt(table, 0), countsAt(table, 1)];
    return formula({
      tp: atZero.tp + belowZero.fn,
      fp: atZero.fp + belowZero.tn,
      tn: belowZero.fp - atZero.fp,
      fn: belowZero.tp - atZero.tp,
    });
  };
  return stream(
    { state: histogramOf([previousFloat32(0), 0], 'reals'), value },
    { labels, predictions },
    read(options, STREAMING),
  );
}

export function atThresholds(
  formula: Formula,
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options: unknown,
): MetricOps<number[]> {
  const { sorted, places } = sortThresholds(thresholdList(thresholds, 'thresholds'));
  const value = (histogram: Curves): number[] => {
    const table = tabulate(histogram.curve(0, false));
    return places.map((place) => formula(countsAt(table, place)));
  };
  return stream(
    { state: histogramOf(sorted), value },
    { labels, predictions },
    read(options, STREAMING),
  );
}

/** The weight of true labels that are predicted true. Anything but 0 is true. */
export function true_positives(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.tp, labels, predictions, options);
}

/** `true_positives` of the scores above each threshold. */
export function true_positives_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.tp, labels, predictions, thresholds, options);
}

/** The weight of false labels that are predicted true. Anything but 0 is true. */
export function false_positives(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.fp, labels, predictions, options);
}

/** `false_positives` of the scores above each threshold. */
export function false_positives_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.fp, labels, predictions, thresholds, options);
}

/** The weight of false labels that are predicted false. Anything but 0 is true. */
export function true_negatives(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.tn, labels, predictions, options);
}

/** `true_negatives` of the scores above each threshold. */
export function true_negatives_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.tn, labels, predictions, thresholds, options);
}

/** The weight of true labels that are predicted false. Anything but 0 is true. */
export function false_negatives(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.fn, labels, predictions, options);
}

/** `false_negatives` of the scores above each threshold. */
export function false_negatives_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.fn, labels, predictions, thresholds, options);
}

/** The share of true predictions that are right. Anything but 0 is true. */
export function precision(labels: Feed, predictions: Feed, options?: StreamingOptions): MetricOps {
  return ofBooleans(FORMULAS.precision, labels, predictions, options);
}

/** `precision` of the scores above each threshold. */
export function precision_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.precision, labels, predictions, thresholds, options);
}

/** The share of true labels that are predicted. Anything but 0 is true. */
export function recall(labels: Feed, predictions: Feed, options?: StreamingOptions): MetricOps {
  return ofBooleans(FORMULAS.recall, labels, predictions, options);
}

/** `recall` of the scores above each threshold. */
export function recall_at_thresholds(
  labels: Feed,
  predictions: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.recall, labels, predictions, thresholds, options);
}
