import { numberWhere, proportion, withDefault } from '../../base/options';
import type { Domain } from '../../input/domains';
import type { Term } from '../../states/terms';
import type { BuiltInOptions } from '../config';
import { TermMetric } from '../term-metric';

export interface PinballLossOptions extends BuiltInOptions {
  /** The quantile that the model predicts, from 0 to 1. Defaults to 0.5. */
  quantile?: number | null;
}

const PINBALL = { quantile: withDefault(proportion, 0.5) };

/**
 * The mean loss of a predicted quantile: a prediction costs `quantile` for each unit that it is too
 * low, and `1 - quantile` for each that it is too high.
 *
 * @example
 * new PinballLoss({ quantile: 0.75 }).updateState([4, 4], [0, 8]).result(); // => 2
 */
export class PinballLoss extends TermMetric<typeof PINBALL> {
  constructor(options?: PinballLossOptions) {
    super(options, PINBALL);
  }

  protected term(): Term {
    return { element: 'pinball', parameter: this.options.quantile };
  }
}

export interface TweedieDevianceOptions extends BuiltInOptions {
  /** 0 (the default) is the squared error, 1 Poisson's and 2 Gamma's. None lies between 0 and 1. */
  power?: number | null;
}

const TWEEDIE = {
  power: withDefault(
    numberWhere('a number of at most 0 or at least 1', (power) => power <= 0 || power >= 1),
    0,
  ),
};

/** As in native/kernels/deviances.h. The ratio of two such numbers fits in float64. */
const POSITIVE: Domain = { low: 1e-150, high: 1e150, expected: 'above 0 (from 1e-150 to 1e150)' };
const NON_NEGATIVE: Domain = { ...POSITIVE, low: 0, expected: 'from 0 to 1e150' };
const REAL: Domain = { ...POSITIVE, low: -1e150, expected: 'finite and within ±1e150' };

/**
 * The mean Tweedie deviance, as in scikit-learn. Unless the power is 0, predictions must be above
 * 0. Labels must be at least 0 from the power 1, and above 0 from the power 2.
 *
 * @example
 * new TweedieDeviance({ power: 1 }).updateState([0, 2], [1, 2]).result(); // => 1
 */
export class TweedieDeviance extends TermMetric<typeof TWEEDIE> {
  constructor(options?: TweedieDevianceOptions) {
    super(options, TWEEDIE);
  }

  protected term(): Term {
    const { power } = this.options;
    if (power === 0) return { element: 'squaredError' };
    // No power of a value within this range, times another such value, comes near to overflow.
    const reach = 10 ** (200 / (Math.abs(power) + 2));
    const safe = { low: 1 / reach, high: reach };
    const labels = power >= 2 ? POSITIVE : power >= 1 ? NON_NEGATIVE : REAL;
    return {
      element: power === 1 ? 'poissonDeviance' : power === 2 ? 'gammaDeviance' : 'tweedieDeviance',
      parameter: power,
      labels: { ...labels, safe: power >= 2 ? safe : { ...safe, low: 0 } },
      predictions: { ...POSITIVE, safe },
    };
  }
}
