import {
  BestThreshold,
  EqualErrorRate,
  KolmogorovSmirnov,
} from '../../metrics/classification/best-threshold';
import { RateAtTarget } from '../../metrics/classification/rate-at-target';
import type { AnyMetric } from '../../metrics/metric';

/** A metric that has an operating point. */
export type Chooser = RateAtTarget | BestThreshold;

export const choosesThreshold = (metric: AnyMetric): metric is Chooser =>
  metric instanceof RateAtTarget || metric instanceof BestThreshold;

const TARGETS = ['precision', 'recall', 'sensitivity', 'specificity'];

/** What the threshold is chosen for. */
export function targetOf(metric: Chooser): string {
  const config = metric.getConfig();
  const key = TARGETS.find((each) => each in config);
  if (key) return `${key} ≥ ${config[key]}`;
  if (metric instanceof KolmogorovSmirnov) return 'widest gap between the classes';
  return metric instanceof EqualErrorRate ? 'equal error rates' : `highest F${config.beta}`;
}
