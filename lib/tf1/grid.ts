// Metrics on an even grid of thresholds.

import { flag, oneOf, optional, proportion, withDefault } from '../base/options';
import { type Coordinate, interpolatedPrArea, riemannSum } from '../curves/area';
import { type Curve, type CurveTable, ratio, tabulate } from '../curves/curve';
import type { Curves } from '../states/score-table';
import { evenGrid, sortThresholds } from '../states/thresholds';
import { histogramOf, thresholdList } from './counts';
import { type MetricOps, nothing, type Recipe, stream, streamWith } from './ops';
import { CURVE, type CurveOption, type Feed, GRID, type GridOptions, read } from './options';

/** TensorFlow's grid reaches just past 0 and 1, and has those two ends at the least. */
function onGrid<Value>(size: number, value: (curve: Curve) => Value): Recipe<Curves, Value> {
  return {
    state: histogramOf(Math.max(2, size)),
    value: (histogram) => value(histogram.curve(0, true)),
  };
}

/** TensorFlow adds this to its ratios, which makes 0/0 a recall and a precision of 1. */
const EPSILON = 1e-6;

function axesOf(
  { positives, negatives }: Curve,
  name: 'ROC' | 'PR',
): [x: Coordinate, y: Coordinate] {
  const recall: Coordinate = (tp) => (tp + EPSILON) / (positives + EPSILON);
  if (name === 'ROC') return [(_, fp) => fp / (negatives + EPSILON), recall];
  return [recall, (tp, fp) => (tp + EPSILON) / (tp + fp + EPSILON)];
}

export interface CurveGridOptions extends GridOptions, CurveOption {}

export interface AucOptions extends CurveGridOptions {
  /** Defaults to `'trapezoidal'`, which is optimistic for PR; `'careful_interpolation'` is not. */
  summation_method?: 'trapezoidal' | 'careful_interpolation' | 'minoring' | 'majoring';
  /** Replaces the even grid. */
  thresholds?: ArrayLike<number> | null;
}

export const CURVE_GRID = { ...GRID, ...CURVE };

const AUC = {
  ...CURVE_GRID,
  summation_method: withDefault(
    oneOf('trapezoidal', 'careful_interpolation', 'minoring', 'majoring'),
    'trapezoidal',
  ),
  thresholds: optional(thresholdList),
};

/** The area under the ROC or PR curve. With only negative labels, the ROC area is about 1. */
export function auc(labels: Feed, predictions: Feed, options?: AucOptions): MetricOps {
  const settings = read(options, AUC);
  const { curve: name, summation_method: method, thresholds } = settings;
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    if (name === 'PR' && method === 'careful_interpolation') return interpolatedPrArea(curve);
    return riemannSum(
      curve,
      ...axesOf(curve, name),
      method === 'minoring' || method === 'majoring' ? method : 'interpolation',
    );
  });
  const state = thresholds ? histogramOf(sortThresholds(thresholds).sorted) : recipe.state;
  return stream({ ...recipe, state }, { labels, predictions }, settings);
}

/** The points of the curve that `auc` measures, by rising threshold. */
export function streaming_curve_points(
  labels: Feed,
  predictions: Feed,
  options?: CurveGridOptions,
): MetricOps<[x: number, y: number][], void> {
  const settings = read(options, CURVE_GRID);
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    const [x, y] = axesOf(curve, settings.curve);
    const { truePositives, falsePositives } = tabulate(curve);
    return Array.from(truePositives, (tp, i): [number, number] => [
      x(tp, falsePositives[i]),
      y(tp, falsePositives[i]),
    ]);
  });
  return streamWith(recipe, { labels, predictions }, settings, nothing);
}

/** The best F1 score at any threshold of the grid. */
export function f1_score(labels: Feed, predictions: Feed, options?: GridOptions): MetricOps {
  const settings = read(options, GRID);
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    const { precision, recall } = tabulate(curve);
    return precision.reduce(
      (best, p, i) => Math.max(best, ratio(2 * p * recall[i], p + recall[i])),
      0,
    );
  });
  return stream(recipe, { labels, predictions }, settings);
}

/** How far each rate lies above the target, in float32. */
const gapsTo = (target: number, rates: Float64Array): Float64Array =>
  rates.map((rate) => Math.fround(Math.fround(rate) - Math.fround(target)));

const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b));

function nearest(target: number, rates: Float64Array, ties: 'indexOf' | 'lastIndexOf'): number {
  const distances = gapsTo(target, rates).map(Math.abs);
  return distances[ties](least(distances));
}

const specificities = (table: CurveTable): Float64Array =>
  table.trueNegatives.map((tn, i) => ratio(tn, tn + table.falsePositives[i]));

/**
 * The recall at the lowest threshold whose specificity is nearest the target, even if below it.
 * The class `SensitivityAtSpecificity` has another rule.
 */
export function sensitivity_at_specificity(
  labels: Feed,
  predictions: Feed,
  specificity: number,
  options?: GridOptions,
): MetricOps {
  const settings = read(options, GRID);
  proportion(specificity, 'specificity');
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    const table = tabulate(curve);
    return table.recall[nearest(specificity, specificities(table), 'indexOf')];
  });
  return stream(recipe, { labels, predictions }, settings);
}

/**
 * The specificity at the highest threshold whose recall is nearest the target. The grid ends just
 * below 1, so a score of 1 is always positive.
 */
export function specificity_at_sensitivity(
  labels: Feed,
  predictions: Feed,
  sensitivity: number,
  options?: GridOptions,
): MetricOps {
  const settings = read(options, GRID);
  proportion(sensitivity, 'sensitivity');
  const state = histogramOf([-1e-7, ...evenGrid(settings.num_thresholds).slice(1, -1), 1 - 1e-7]);
  const value = (histogram: Curves): number => {
    const table = tabulate(histogram.curve(0, false));
    return specificities(table)[nearest(sensitivity, table.recall, 'lastIndexOf')];
  };
  return stream({ state, value }, { labels, predictions }, settings);
}

export interface RecallAtPrecisionOptions extends GridOptions {
  /** Takes the lowest precision that reaches the target, and gives 0 if none does. */
  strict_mode?: boolean;
}

/** The recall at the lowest threshold whose precision is nearest the target, even if below it. */
export function recall_at_precision(
  labels: Feed,
  predictions: Feed,
  precision: number,
  options?: RecallAtPrecisionOptions,
): MetricOps {
  const settings = read(options, { ...GRID, strict_mode: flag });
  proportion(precision, 'precision');
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    const table = tabulate(curve);
    if (!settings.strict_mode) return table.recall[nearest(precision, table.precision, 'indexOf')];
    const gaps = gapsTo(precision, table.precision);
    return table.recall[gaps.indexOf(least(gaps.map((gap) => (gap < 0 ? Infinity : gap))))] ?? 0;
  });
  return stream(recipe, { labels, predictions }, settings);
}

/**
 * The precision at the highest threshold whose recall reaches the target: 0 without positive
 * labels, and otherwise 1 if nothing is predicted there.
 */
export function precision_at_recall(
  labels: Feed,
  predictions: Feed,
  target_recall: number,
  options?: GridOptions,
): MetricOps {
  const settings = read(options, GRID);
  proportion(target_recall, 'target_recall');
  const recipe = onGrid(settings.num_thresholds, (curve) => {
    if (curve.positives === 0) return 0;
    const { recall, precision, truePositives, falsePositives } = tabulate(curve);
    const chosen = gapsTo(target_recall, recall).findLastIndex((gap) => gap >= 0);
    return truePositives[chosen] + falsePositives[chosen] === 0 ? 1 : precision[chosen];
  });
  return stream(recipe, { labels, predictions }, settings);
}
