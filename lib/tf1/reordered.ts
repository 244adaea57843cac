// The functions of tf.contrib.metrics that differ from one of tf.compat.v1.metrics in little but
// the order of their arguments.
import { mean_iou } from './classes';
import { atThresholds, FORMULAS, ofBooleans } from './counts';
import { sensitivity_at_specificity, specificity_at_sensitivity } from './grid';
import { mean_cosine_distance, mean_relative_error } from './means';
import type { MetricOps } from './ops';
import {
  anything,
  type Feed,
  type GridOptions,
  read,
  type StreamingOptions,
  type WeightsOption,
} from './options';
import {
  average_precision_at_k,
  type ClassIdOptions,
  type LabelSets,
  precision_at_k,
  recall_at_k,
} from './ranking';

const WEIGHTS = { weights: anything };

/** `true_positives_at_thresholds`, predictions first. */
export function streaming_true_positives_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: WeightsOption,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.tp, labels, predictions, thresholds, read(options, WEIGHTS));
}

/** `false_positives_at_thresholds`, predictions first. */
export function streaming_false_positives_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: WeightsOption,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.fp, labels, predictions, thresholds, read(options, WEIGHTS));
}

/** `true_negatives_at_thresholds`, predictions first. */
export function streaming_true_negatives_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: WeightsOption,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.tn, labels, predictions, thresholds, read(options, WEIGHTS));
}

/** `false_negatives_at_thresholds`, predictions first. */
export function streaming_false_negatives_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: WeightsOption,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.fn, labels, predictions, thresholds, read(options, WEIGHTS));
}

/** The share of false labels that are predicted true. Anything but 0 is true. */
export function streaming_false_positive_rate(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.falsePositiveRate, labels, predictions, options);
}

/** `streaming_false_positive_rate` of the scores above each threshold. */
export function streaming_false_positive_rate_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.falsePositiveRate, labels, predictions, thresholds, options);
}

/** The share of true labels that are predicted false. Anything but 0 is true. */
export function streaming_false_negative_rate(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofBooleans(FORMULAS.falseNegativeRate, labels, predictions, options);
}

/** `streaming_false_negative_rate` of the scores above each threshold. */
export function streaming_false_negative_rate_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return atThresholds(FORMULAS.falseNegativeRate, labels, predictions, thresholds, options);
}

/** `mean_relative_error`, predictions first. */
export function streaming_mean_relative_error(
  predictions: Feed,
  labels: Feed,
  normalizer: Feed,
  options?: StreamingOptions,
): MetricOps {
  return mean_relative_error(labels, predictions, normalizer, options);
}

/** `mean_cosine_distance`, predictions first. */
export function streaming_mean_cosine_distance(
  predictions: Feed,
  labels: Feed,
  dim: number,
  options?: StreamingOptions,
): MetricOps {
  return mean_cosine_distance(labels, predictions, dim, options);
}

/** `mean_iou`, predictions first. */
export function streaming_mean_iou(
  predictions: Feed,
  labels: Feed,
  num_classes: number,
  options?: StreamingOptions,
): MetricOps<number, number[][]> {
  return mean_iou(labels, predictions, num_classes, options);
}

/** `sensitivity_at_specificity`, predictions first. */
export function streaming_sensitivity_at_specificity(
  predictions: Feed,
  labels: Feed,
  specificity: number,
  options?: GridOptions,
): MetricOps {
  return sensitivity_at_specificity(labels, predictions, specificity, options);
}

/** `specificity_at_sensitivity`, predictions first. */
export function streaming_specificity_at_sensitivity(
  predictions: Feed,
  labels: Feed,
  sensitivity: number,
  options?: GridOptions,
): MetricOps {
  return specificity_at_sensitivity(labels, predictions, sensitivity, options);
}

/** `precision_at_k`, predictions first. */
export function streaming_sparse_precision_at_k(
  predictions: Feed,
  labels: Feed<LabelSets>,
  k: number,
  options?: ClassIdOptions,
): MetricOps {
  return precision_at_k(labels, predictions, k, options);
}

/** `recall_at_k`, predictions first. */
export function streaming_sparse_recall_at_k(
  predictions: Feed,
  labels: Feed<LabelSets>,
  k: number,
  options?: ClassIdOptions,
): MetricOps {
  return recall_at_k(labels, predictions, k, options);
}

/** `average_precision_at_k`, predictions first. */
export function streaming_sparse_average_precision_at_k(
  predictions: Feed,
  labels: Feed<LabelSets>,
  k: number,
  options?: StreamingOptions,
): MetricOps {
  return average_precision_at_k(labels, predictions, k, options);
}
