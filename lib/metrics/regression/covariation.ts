import { type Parsed, readOptions, type Schema } from '../../base/options';
import { type AllMoments, type ColumnMoments, Moments } from '../../states/moments';
import { sumBy } from '../classification/class-scores';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric } from '../metric';
import { type ClassAggregation, classAggregation } from './r2';

export interface ExplainedVarianceOptions<
  A extends ClassAggregation | null = ClassAggregation | null,
> extends BuiltInOptions {
  /** How the outputs' scores are combined; null lists them. Defaults to `'uniform_average'`. */
  classAggregation?: A;
}

const EXPLAINED_VARIANCE = {
  ...BUILT_IN_SCHEMA,
  classAggregation,
} satisfies Schema<ExplainedVarianceOptions>;

type PerOutput<A> = A extends null ? number[] : number;

/**
 * `1 - Var(yTrue - yPred) / Var(yTrue)`, as in scikit-learn: R² that forgives a constant bias. The
 * last axis holds the outputs. Constant labels give 1 if the error is constant too, and otherwise 0.
 *
 * @example
 * new ExplainedVariance().updateState([1, 2, 3], [11, 12, 13]).result(); // => 1
 */
export class ExplainedVariance<
  A extends ClassAggregation | null = 'uniform_average',
> extends Metric<PerOutput<A>, AllMoments, Parsed<typeof EXPLAINED_VARIANCE>> {
  constructor(options?: ExplainedVarianceOptions<A>) {
    super(readOptions(new.target.name, options, EXPLAINED_VARIANCE));
  }

  protected initialState(): Moments {
    return new Moments({ perColumn: true, skipInvalid: skipsInvalid(this.options) });
  }

  #scoreOf({ weight, labelSquares, predictionSquares, products }: ColumnMoments): number {
    const errorSquares = Math.max(0, labelSquares - products + (predictionSquares - products));
    if (labelSquares > 0) return 1 - errorSquares / labelSquares;
    return undefinedAs(this.options) + Number(weight > 0 && errorSquares === 0);
  }

  protected compute(state: AllMoments): PerOutput<A> {
    const how = this.options.classAggregation;
    const outputs = Array.from({ length: state.columns }, (_, i) => {
      const column = state.column(i);
      return { score: this.#scoreOf(column), spread: column.labelSquares };
    });
    if (!how) return outputs.map(({ score }) => score) as PerOutput<A>;
    const defined = outputs.filter(({ score }) => !Number.isNaN(score));
    if (defined.length === 0) return undefinedAs(this.options) as PerOutput<A>;
    const spread = how === 'uniform_average' ? 0 : sumBy(defined, (each) => each.spread);
    return (
      spread > 0
        ? sumBy(defined, (each) => each.score * (each.spread / spread))
        : sumBy(defined, (each) => each.score) / defined.length
    ) as PerOutput<A>;
  }
}

/**
 * Pearson's coefficient over all elements of the whole data set, as SciPy's `pearsonr`. It is
 * undefined if a side is constant. `PearsonCorrelation` is Keras's mean over rows instead.
 *
 * @example
 * new Correlation().updateState([0, 2], [7, 3]).result(); // => -1
 */
export class Correlation extends Metric<number, AllMoments, BuiltInOptions> {
  constructor(options?: BuiltInOptions) {
    super(readOptions(new.target.name, options, BUILT_IN_SCHEMA));
  }

  protected initialState(): Moments {
    return new Moments({ perColumn: false, skipInvalid: skipsInvalid(this.options) });
  }

  protected compute(state: AllMoments): number {
    const { labelSquares, predictionSquares, products } = state.column(0);
    if (labelSquares === 0 || predictionSquares === 0) return undefinedAs(this.options);
    // The product of the two sums could overflow. Equal ones give exactly 1.
    const scale =
      labelSquares === predictionSquares
        ? labelSquares
        : Math.sqrt(labelSquares) * Math.sqrt(predictionSquares);
    return Math.max(-1, Math.min(1, products / scale));
  }
}
