import { refusal, show } from '../../base/errors';
import { gapsBetween, stabilityIndex } from '../../distributions/distance';
import type { Distribution } from '../../distributions/distribution';
import { read } from '../../engine/store';
import { SOURCE, showMetric } from '../metric';
import { type AnyQuantile, Quantile } from './quantile';

export interface Drift {
  /** Kolmogorov and Smirnov's statistic: the widest gap between the cumulative shares, 0 to 1. */
  ks: number;
  /** The mean distance that values must move, in their own units. */
  wasserstein: number;
  /** The population stability index over the reference's deciles, with each share at least 1e-4. */
  psi: number;
}

function distributionOf(metric: AnyQuantile, name: string): Distribution {
  if (!(metric instanceof Quantile))
    throw refusal('ERR_OPTION', name, 'a Quantile', showMetric(metric));
  return read(metric[SOURCE]);
}

/**
 * How far the values of one `Quantile` lie from those of another of the same mode, whatever their
 * `q`. If either has no data, all three are NaN.
 *
 * @example
 * const training = new Quantile().updateState([1, 2, 3, 4]);
 * const { ks, wasserstein } = drift(training, new Quantile().updateState([3, 4, 5, 6]));
 * [ks, wasserstein]; // => [0.5, 2]
 */
export function drift(reference: AnyQuantile, current: AnyQuantile): Drift {
  const before = distributionOf(reference, 'reference');
  const after = distributionOf(current, 'current');
  const [expected, received] = [reference, current].map((each) => show(each.getConfig().mode));
  if (received !== expected)
    throw refusal('ERR_OPTION', 'the mode of current', `${expected}, as for reference`, received);
  if (before.values.length === 0 || after.values.length === 0)
    return { ks: NaN, wasserstein: NaN, psi: NaN };
  return { ...gapsBetween(before, after), psi: stabilityIndex(before, after) };
}
