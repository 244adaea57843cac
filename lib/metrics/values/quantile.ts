import { LIMITS } from '../../base/limits';
import { oneOf, oneOrListOf, proportion, withDefault } from '../../base/options';
import { type Distribution, quantilesOf } from '../../distributions/distribution';
import type { State } from '../../engine/state';
import type { Quantity } from '../../input/quantity';
import { KeptValues } from '../../states/kept-values';
import { SKETCH_RESOLUTION, ValueSketch } from '../../states/value-sketch';
import { undefinedAs } from '../config';
import { JUMPS, type Jumps, OUTLINE, type Outline } from '../metric';
import { ValueMetric, type ValueOptions, valueSpecOf } from './value-metric';

/**
 * - `'sketch'`: within 0.5% for 0 and magnitudes from 1e-37 to 1e38, in under 1 MB.
 * - `'exact'`: keeps every value, and gives NumPy's answer.
 */
export type QuantileMode = 'sketch' | 'exact';

type Shares = number | ArrayLike<number>;

export interface QuantileOptions<
  Q extends Shares = Shares,
  Of extends Quantity | null = Quantity | null,
> extends ValueOptions<Of> {
  /** From 0 to 1. A list gives a list of results in the same order. Defaults to 0.5, the median. */
  q?: Q | null;
  /** Defaults to `'sketch'`. */
  mode?: QuantileMode | null;
}

export const quantileMode = withDefault(oneOf('sketch', 'exact'), 'sketch');

const QUANTILE = {
  q: withDefault(oneOrListOf(proportion, LIMITS.thresholds), 0.5),
  mode: quantileMode,
};

type PerShare<Q> = Q extends number ? number : number[];

/**
 * Quantiles by NumPy's `averaged_inverted_cdf`, with weights as frequencies. In a set, all those of
 * one `mode` and `of` share a state.
 *
 * @example
 * new Quantile({ q: [0.5, 0.9] }).updateState([1, 2, 3, 40]).result(); // => [2.5, 40]
 * new Quantile({ q: 0.5, of: 'absoluteError' }).updateState([1, 2, 3], [2, 0, 9]).result(); // => 2
 */
export class Quantile<
  Q extends Shares = number,
  Of extends Quantity | null = null,
> extends ValueMetric<Of, Distribution, PerShare<Q>, typeof QUANTILE> {
  constructor(options?: QuantileOptions<Q, Of>) {
    super(options, QUANTILE);
  }

  override get [OUTLINE](): Outline {
    return { ...super[OUTLINE], resultSize: [this.options.q].flat().length };
  }

  override get [JUMPS](): Jumps {
    return { resolution: this.options.mode === 'sketch' ? SKETCH_RESOLUTION : 0 };
  }

  protected initialState(): State<Distribution> {
    const Table = this.options.mode === 'sketch' ? ValueSketch : KeptValues;
    return new Table(valueSpecOf(this.options));
  }

  protected compute(distribution: Distribution): PerShare<Q> {
    const { q } = this.options;
    const qs = typeof q === 'number' ? [q] : q;
    const quantiles =
      distribution.values.length > 0
        ? quantilesOf(distribution, qs)
        : qs.map(() => undefinedAs(this.options));
    return (typeof q === 'number' ? quantiles[0] : quantiles) as PerShare<Q>;
  }
}

export type AnyQuantile = Quantile<Shares, Quantity | null>;
