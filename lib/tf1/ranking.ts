// The at-k family: each row's best classes against its set of labels.

import { LIMITS } from '../base/limits';
import { integer, integerFrom, optional } from '../base/options';
import { ratio } from '../curves/curve';
import type { Batch } from '../input/batch';
import { comparableIds } from '../input/equality';
import { raggedRows } from '../input/nested';
import { raggedFrom } from '../input/ragged-lists';
import { type Input, readColumn } from '../input/read';
import type { Tensor } from '../input/tensor';
import { warnDeprecated } from '../runtime/deprecation';
import { RankedLabels, type RankingTotals } from '../states/ranked-labels';
import { type MetricOps, type Settings, stream } from './ops';
import { type Feed, read, STREAMING, type StreamingOptions } from './options';

/** One class id a row, or several. Nested arrays may be ragged in their last axis. */
export type LabelSets = Input;

export interface ClassIdOptions extends StreamingOptions {
  /** Counts this class alone. The result is NaN if it never appears. */
  class_id?: number | null;
}

export interface TopKOptions extends ClassIdOptions {
  /** Accepted, and changes nothing: the predictions' last axis is k. */
  k?: number | null;
}

const CLASS_ID = { ...STREAMING, class_id: optional(integer) };
const TOP_K = { ...CLASS_ID, k: optional(integerFrom(1)) };

const readWhole = (value: unknown, name: string): Tensor => readColumn(value, name).whole();

/** Ragged rows stand for TensorFlow's sparse labels, in which a repeated id counts once. */
function readLabelSets(value: unknown, name: string): Tensor {
  if (!Array.isArray(value) || typeof value[0] !== 'object') return readWhole(value, name);
  const { rows, shape } = raggedRows(value, name);
  if (rows.every((row) => row.length === rows[0].length)) return readWhole(value, name);
  const sets = rows.map((row) => [...new Set(Array.from(row))]);
  return raggedFrom(sets, shape, name);
}

type Formula = (totals: RankingTotals) => number;

// These two are NaN for 0/0, as in TensorFlow.
const precision: Formula = ({ truePositives, falsePositives }) =>
  truePositives / (truePositives + falsePositives);
const recall: Formula = ({ truePositives, falseNegatives }) =>
  truePositives / (truePositives + falseNegatives);
const averagePrecision: Formula = ({ averagePrecisions, weight }) =>
  ratio(averagePrecisions, weight);

/** Without `k`, the second argument holds class ids, best first. */
function ranked(
  formula: Formula,
  args: Record<string, unknown>,
  k: number | null,
  settings: Settings & { class_id?: number | null },
): MetricOps {
  const state = new RankedLabels({ k, classId: settings.class_id ?? null, skipInvalid: false });
  const readBoth = (values: unknown[], names: string[]): Tensor[] => [
    readLabelSets(values[0], names[0]),
    readWhole(values[1], names[1]),
  ];
  // Scores are no ids, so with `k` the labels are compared only among themselves.
  const adjust = (batch: Batch): Batch =>
    k === null
      ? comparableIds(batch)
      : { ...batch, yTrue: comparableIds({ ...batch, yPred: batch.yTrue }).yTrue };
  return stream({ state, value: formula, read: readBoth, adjust, isSparse: true }, args, settings);
}

const readK = (k: number): number => integerFrom(1, LIMITS.rowLength)(k, 'k');

/** The share of each row's k best classes that are among its labels. Ties go to the lower id. */
export function precision_at_k(
  labels: Feed<LabelSets>,
  predictions: Feed,
  k: number,
  options?: ClassIdOptions,
): MetricOps {
  return ranked(precision, { labels, predictions }, readK(k), read(options, CLASS_ID));
}

/** The share of labels that are among their row's k best classes. Padding of -1 is a miss. */
export function recall_at_k(
  labels: Feed<LabelSets>,
  predictions: Feed,
  k: number,
  options?: ClassIdOptions,
): MetricOps {
  return ranked(recall, { labels, predictions }, readK(k), read(options, CLASS_ID));
}

/** The mean of each row's average precision over its k best classes; NaN if a row has no label. */
export function average_precision_at_k(
  labels: Feed<LabelSets>,
  predictions: Feed,
  k: number,
  options?: StreamingOptions,
): MetricOps {
  return ranked(averagePrecision, { labels, predictions }, readK(k), read(options, STREAMING));
}

/** `precision_at_k` for predictions that are already class ids. */
export function precision_at_top_k(
  labels: Feed<LabelSets>,
  predictions_idx: Feed,
  options?: TopKOptions,
): MetricOps {
  return ranked(precision, { labels, predictions_idx }, null, read(options, TOP_K));
}

/** `recall_at_k` for predictions that are already class ids. */
export function recall_at_top_k(
  labels: Feed<LabelSets>,
  predictions_idx: Feed,
  options?: TopKOptions,
): MetricOps {
  return ranked(recall, { labels, predictions_idx }, null, read(options, TOP_K));
}

/** `precision_at_top_k`, predictions first. */
export function streaming_sparse_precision_at_top_k(
  top_k_predictions: Feed,
  labels: Feed<LabelSets>,
  options?: ClassIdOptions,
): MetricOps {
  return ranked(precision, { labels, top_k_predictions }, null, read(options, CLASS_ID));
}

/** The same as `recall_at_top_k`. */
export function sparse_recall_at_top_k(
  labels: Feed<LabelSets>,
  top_k_predictions: Feed,
  options?: ClassIdOptions,
): MetricOps {
  return ranked(recall, { labels, top_k_predictions }, null, read(options, CLASS_ID));
}

/** `average_precision_at_k` for predictions that are already class ids, best first. */
export function streaming_sparse_average_precision_at_top_k(
  top_k_predictions: Feed,
  labels: Feed<LabelSets>,
  options?: StreamingOptions,
): MetricOps {
  return ranked(averagePrecision, { labels, top_k_predictions }, null, read(options, STREAMING));
}

/** @deprecated Use `precision_at_k`. */
export function sparse_precision_at_k(
  labels: Feed<LabelSets>,
  predictions: Feed,
  k: number,
  options?: ClassIdOptions,
): MetricOps {
  warnDeprecated('sparse_precision_at_k', 'precision_at_k');
  return precision_at_k(labels, predictions, k, options);
}

/** @deprecated Use `average_precision_at_k`. */
export function sparse_average_precision_at_k(
  labels: Feed<LabelSets>,
  predictions: Feed,
  k: number,
  options?: StreamingOptions,
): MetricOps {
  warnDeprecated('sparse_average_precision_at_k', 'average_precision_at_k');
  return average_precision_at_k(labels, predictions, k, options);
}
