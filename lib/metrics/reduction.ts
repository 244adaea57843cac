import { withJsonLists } from '../base/json';
import { callable, checked, isPlainObject, readOptions, withDefault } from '../base/options';
import type { Shaped } from '../input/shape';
import { FunctionMean, type MetricFunction, seemSame } from '../states/function-mean';
import { type TensorMeans, TensorSums } from '../states/tensor-sums';
import type { TermSum } from '../states/term-sum';
import { type Term, VALUE } from '../states/terms';
import {
  BUILT_IN_SCHEMA,
  type BuiltInOptions,
  copyOf,
  type MetricConfig,
  skipsInvalid,
  undefinedAs,
} from './config';
import {
  BLANK,
  Metric,
  type MetricClass,
  OUTLINE,
  type Outline,
  type Revivers,
  type Values,
} from './metric';
import { missingReviver, readRevivers } from './registry';
import { type MeanOptions, TermMetric } from './term-metric';

export type { MetricFunction };

/**
 * The mean of each element over batches of one shape. Before any, the result's shape is `[0]`.
 *
 * @example
 * new MeanTensor().updateState([1, 2]).updateState([3, 6]).result().data; // => [2, 4]
 */
export class MeanTensor extends Metric<Shaped<Float64Array>, TensorMeans, BuiltInOptions, Values> {
  constructor(options?: BuiltInOptions) {
    super(readOptions(new.target.name, options, BUILT_IN_SCHEMA));
  }

  protected initialState(): TensorSums {
    return new TensorSums({ skipInvalid: skipsInvalid(this.options) });
  }

  protected compute(state: TensorMeans): Shaped<Float64Array> {
    return withJsonLists(state.means(undefinedAs(this.options)));
  }
}

export interface MeanMetricWrapperOptions extends MeanOptions {
  /** Configs and serialised states hold its name. */
  fn: MetricFunction;
  /** Plain data that `fn` gets as its third argument. */
  kwargs?: Record<string, unknown>;
}

const record = checked<Record<string, unknown>>('a plain object', isPlainObject);
const WRAPPER = {
  fn: callable<MetricFunction>(),
  kwargs: withDefault((value, name) => copyOf(record(value, name)), {}),
};

/**
 * The weighted mean of your own function of labels and predictions.
 *
 * @example
 * const firstGap = new MeanMetricWrapper((y, p) => Number(p.data[0]) - Number(y.data[0]));
 * firstGap.updateState([1], [4]).result(); // => 3
 */
export class MeanMetricWrapper extends TermMetric<typeof WRAPPER> {
  constructor(options: MetricFunction | MeanMetricWrapperOptions) {
    super(typeof options === 'function' ? ({ fn: options } as BuiltInOptions) : options, WRAPPER);
  }

  static override fromConfig<M>(this: MetricClass<M>, config: object, revivers?: Revivers): M {
    const { fn: name } = record(config, 'config');
    const fn = typeof name === 'string' ? readRevivers(revivers).functions(name) : name;
    if (typeof name === 'string' && !fn) throw missingReviver('function', name, 'functions');
    return Metric.fromConfig.call(this, { ...config, fn }) as M;
  }

  override getConfig(): MetricConfig {
    return { ...super.getConfig(), fn: this.options.fn.name };
  }

  override get [OUTLINE](): Outline {
    const outline = super[OUTLINE];
    const value = this.options.fn;
    const isSameAs = (other: MetricFunction): boolean => seemSame(other, value);
    return { ...outline, named: [...outline.named, { kind: 'functions', value, isSameAs }] };
  }

  override [BLANK](): this {
    return (this.constructor as typeof Metric).fromConfig(this.options) as this;
  }

  protected term(): Term {
    return VALUE;
  }

  protected override initialState(): TermSum {
    const { fn, kwargs } = this.options;
    return new FunctionMean({
      term: this.term(),
      fn,
      kwargs,
      averagesSamples: this.options.meanOver === 'samples',
      skipInvalid: skipsInvalid(this.options),
    });
  }
}
