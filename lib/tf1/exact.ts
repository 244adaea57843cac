// Metrics that keep every score.

import { boolean, confidence, withDefault } from '../base/options';
import { riemannSum, rocArea } from '../curves/area';
import type { Curve } from '../curves/curve';
import { criticalValue } from '../curves/normal';
import { delongVariance, hasBothClasses } from '../curves/uncertainty';
import type { Batch } from '../input/batch';
import { POOLED } from '../input/score-layout';
import { KeptScores } from '../states/kept-scores';
import type { Curves } from '../states/score-table';
import { countsOf } from './classes';
import { type MetricOps, nothing, type Recipe, readingOf, streamWith } from './ops';
import {
  CURVE,
  type CurveOption,
  type Feed,
  read,
  STREAMING,
  type StreamingOptions,
} from './options';

function onExactCurve<Value>(value: (curve: Curve) => Value): Recipe<Curves, Value> {
  const twoClasses = countsOf(2);
  return {
    state: new KeptScores({ fromLogits: false, ...POOLED, skipInvalid: false }),
    value: (scores) => value(scores.curve(0, true)),
    adjust(batch: Batch): Batch {
      // Read as class ids, labels other than 0 and 1 are refused.
      readingOf(twoClasses, { ...batch, yPred: batch.yTrue });
      return batch;
    },
  };
}

/** The exact area under the ROC or PR curve, by trapezoids; 0 unless both classes appear. */
export function streaming_dynamic_auc(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions & CurveOption,
): MetricOps<number, void> {
  const settings = read(options, { ...STREAMING, ...CURVE });
  const recipe = onExactCurve((curve) => {
    if (!hasBothClasses(curve)) return 0;
    if (settings.curve === 'ROC') return rocArea(curve);
    return riemannSum(
      curve,
      (tp) => tp / curve.positives,
      (tp, fp) => (tp + fp === 0 ? 1 : tp / (tp + fp)),
      'interpolation',
    );
  });
  return streamWith(recipe, { labels, predictions }, settings, nothing);
}

export interface AucIntervalOptions extends StreamingOptions {
  /** The confidence level, despite its name. Defaults to 0.95. */
  alpha?: number;
  /** Whether the interval is made on the logit scale, which keeps it within 0 and 1. Default true. */
  logit_transformation?: boolean;
}

export interface AucData {
  auc: number;
  lower: number;
  upper: number;
}

const EPSILON = 1e-7;

function intervalOn(curve: Curve, level: number, onLogitScale: boolean): AucData {
  if (!hasBothClasses(curve) || Math.fround(curve.positives + curve.negatives) < 1)
    return { auc: 0, lower: 0, upper: 0 };
  const auc = rocArea(curve);
  if (auc === 0 || auc === 1) return { auc, lower: auc, upper: auc };
  const variance = delongVariance(
    curve,
    auc,
    (squares, weight) => squares / (weight - 1 + EPSILON) / weight,
  );
  const margin = criticalValue(level) * Math.sqrt(variance);
  if (!onLogitScale) return { auc, lower: auc - margin, upper: auc + margin };
  const shifted = (sign: number): number =>
    1 / (1 + ((1 - auc) / auc) * Math.exp((-sign * margin) / (auc * (1 - auc))));
  return { auc, lower: shifted(-1), upper: shifted(1) };
}

/** The exact ROC AUC with DeLong's interval. All 0 unless both classes appear and weigh 1 in all. */
export function auc_with_confidence_intervals(
  labels: Feed,
  predictions: Feed,
  options?: AucIntervalOptions,
): MetricOps<AucData, void> {
  const settings = read(options, {
    ...STREAMING,
    alpha: withDefault(confidence, 0.95),
    logit_transformation: withDefault(boolean, true),
  });
  const recipe = onExactCurve((curve) =>
    intervalOn(curve, settings.alpha, settings.logit_transformation),
  );
  return streamWith(recipe, { labels, predictions }, settings, nothing);
}
