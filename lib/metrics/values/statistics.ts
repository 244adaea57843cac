import type { Bounds } from '../../curves/uncertainty';
import { type Quantity, termOf } from '../../input/quantity';
import { Extremes } from '../../states/extremes';
import { type ColumnMoments, ValueMoments } from '../../states/moments';
import { type Sums, TermSum } from '../../states/term-sum';
import { type Term, VALUE } from '../../states/terms';
import type { ValueSpec } from '../../states/value-table';
import { undefinedAs } from '../config';
import { type MeanOptions, meanOver } from '../term-metric';
import { PlainValueMetric, ValueMetric, type ValueOptions, valueSpecOf } from './value-metric';

/** The mean absolute error comes out as that metric's own term, so that the two share a state. */
function termFor({ of, labels }: ValueSpec): Term {
  if (of === null) return VALUE;
  return of === 'yTrue' || of === 'yPred'
    ? { element: 'value', side: of, classes: labels }
    : { element: termOf(of) };
}

function termSum(spec: ValueSpec, averagesSamples: boolean): TermSum {
  return new TermSum({ term: termFor(spec), averagesSamples, skipInvalid: spec.skipInvalid });
}

const MEAN = { meanOver: meanOver('samples') };

/**
 * The weighted mean of values. Each entry of the first axis is one sample, as in Keras 3.
 *
 * @example
 * new Mean().updateState([1, 2, 6]).result(); // => 3
 * new Mean({ of: 'error' }).updateState([1, 2], [2, 5]).result(); // => 2
 */
export class Mean<Of extends Quantity | null = null> extends ValueMetric<
  Of,
  Sums,
  number,
  typeof MEAN
> {
  constructor(options?: ValueOptions<Of> & MeanOptions) {
    super(options, MEAN);
  }

  protected initialState(): TermSum {
    return termSum(valueSpecOf(this.options), this.options.meanOver === 'samples');
  }

  protected compute(state: Sums): number {
    return state.weight === 0 ? undefinedAs(this.options) : state.mean;
  }
}

/**
 * The weighted sum of values.
 *
 * @example
 * new Sum().updateState([1, 2, 6], [1, 1, 0.5]).result(); // => 6
 */
export class Sum<Of extends Quantity | null = null> extends PlainValueMetric<Of, Sums> {
  protected initialState(): TermSum {
    return termSum(valueSpecOf(this.options), false);
  }

  protected compute(state: Sums): number {
    return state.total;
  }
}

/**
 * The lowest value whose weight is above 0.
 *
 * @example
 * new Min().updateState([4, -2, 1], [1, 0, 1]).result(); // => 1
 */
export class Min<Of extends Quantity | null = null> extends PlainValueMetric<Of, Bounds | null> {
  protected initialState(): Extremes {
    return new Extremes(valueSpecOf(this.options));
  }

  protected compute(extremes: Bounds | null): number {
    return extremes?.lower ?? undefinedAs(this.options);
  }
}

/**
 * The highest value whose weight is above 0.
 *
 * @example
 * new Max({ of: 'absoluteError' }).updateState([1, 9], [2, 5]).result(); // => 4
 */
export class Max<Of extends Quantity | null = null> extends PlainValueMetric<Of, Bounds | null> {
  protected initialState(): Extremes {
    return new Extremes(valueSpecOf(this.options));
  }

  protected compute(extremes: Bounds | null): number {
    return extremes?.upper ?? undefinedAs(this.options);
  }
}

/**
 * The weighted variance of the population, as NumPy's `var`: it divides by the weight.
 *
 * @example
 * new Variance().updateState([1e9 + 1, 1e9 + 5]).result(); // => 4
 */
export class Variance<Of extends Quantity | null = null> extends PlainValueMetric<
  Of,
  ColumnMoments
> {
  protected initialState(): ValueMoments {
    return new ValueMoments(valueSpecOf(this.options));
  }

  protected compute({ weight, predictionSquares }: ColumnMoments): number {
    return weight === 0 ? undefinedAs(this.options) : predictionSquares / weight;
  }
}
