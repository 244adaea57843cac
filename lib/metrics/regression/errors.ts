import { finite, type Parser } from '../../base/options';
import { BELOW_OVERFLOW } from '../../input/domains';
import { type NestedArray, nest } from '../../input/nested';
import { type Input, readTensor } from '../../input/read';
import { NormalizedSum } from '../../states/normalized-sum';
import type { Sums, TermSum } from '../../states/term-sum';
import type { Term } from '../../states/terms';
import { skipsInvalid } from '../config';
import { type MeanOptions, meanOver, PlainTermMetric, TermMetric } from '../term-metric';

/**
 * The mean of `(yTrue - yPred)²`.
 *
 * @example
 * new MeanSquaredError().updateState([1, 2], [1, 4]).result(); // => 2
 */
export class MeanSquaredError extends PlainTermMetric {
  protected term(): Term {
    return { element: 'squaredError' };
  }
}

/**
 * The square root of the mean squared error over all batches.
 *
 * @example
 * new RootMeanSquaredError().updateState([0, 0], [1, 7]).result(); // => 5
 */
export class RootMeanSquaredError extends MeanSquaredError {
  protected override compute(state: Sums): number {
    return Math.sqrt(super.compute(state));
  }
}

/**
 * The mean of `|yTrue - yPred|`.
 *
 * @example
 * new MeanAbsoluteError().updateState([1, 2], [1, 4]).result(); // => 1
 */
export class MeanAbsoluteError extends PlainTermMetric {
  protected term(): Term {
    return { element: 'absoluteError' };
  }
}

/**
 * The mean of `100 * |yTrue - yPred| / max(|yTrue|, 1e-7)`.
 *
 * @example
 * new MeanAbsolutePercentageError().updateState([100, 200], [110, 140]).result(); // => 20
 */
export class MeanAbsolutePercentageError extends PlainTermMetric {
  protected term(): Term {
    return { element: 'percentageError' };
  }
}

/**
 * The mean of `(ln(1 + yTrue) - ln(1 + yPred))²`, with both raised to at least 1e-7.
 *
 * @example
 * new MeanSquaredLogarithmicError().updateState([1], [3]).result(); // => Math.LN2 ** 2
 */
export class MeanSquaredLogarithmicError extends PlainTermMetric {
  protected term(): Term {
    return { element: 'squaredLogError', labels: BELOW_OVERFLOW, predictions: BELOW_OVERFLOW };
  }
}

/**
 * The mean of `ln(cosh(yPred - yTrue))`.
 *
 * @example
 * new LogCoshError().updateState([0], [Math.LN2]).result(); // => Math.log(1.25)
 */
export class LogCoshError extends PlainTermMetric {
  protected term(): Term {
    return { element: 'logCosh' };
  }
}

export interface MeanRelativeErrorOptions extends MeanOptions {
  /** Divides each error; where it is 0 the error counts as 0. It lines up with the last axes. */
  normalizer: Input;
}

/** Gives nested arrays, which a config can hold. */
const normalizer: Parser<NestedArray<number>> = (value, name) => {
  const { data, shape } = readTensor(value, name);
  // An empty one fits no batch, and its shape alone must not decide how much memory a config takes.
  if (data.length === 0) return [];
  return nest(shape, name, (index) => finite(Number(data[index]), name));
};

const RELATIVE = { normalizer, meanOver: meanOver('elements') };

/**
 * The mean over all elements of `|yTrue - yPred| / normalizer`, as in Keras 2.
 *
 * @example
 * new MeanRelativeError({ normalizer: [2, 4] }).updateState([1, 2], [2, 6]).result(); // => 0.75
 */
export class MeanRelativeError extends TermMetric<typeof RELATIVE> {
  constructor(options: MeanRelativeErrorOptions) {
    super(options, RELATIVE);
  }

  protected term(): Term {
    return { element: 'relativeError' };
  }

  protected override initialState(): TermSum {
    return new NormalizedSum({
      term: this.term(),
      normalizer: this.options.normalizer,
      averagesSamples: this.options.meanOver === 'samples',
      skipInvalid: skipsInvalid(this.options),
    });
  }
}
