import { callable, checked, isPlainObject, readOptions, withDefault } from '../base/options';
import type { Arity, Batch } from '../input/batch';
import { type Input, readTensor } from '../input/read';
import type { Shaped } from '../input/tensor';
import type { Staged } from '../states/leaf';
import { toShaped } from '../states/plain-state';
import { LABELS_AND_PREDICTIONS, NO_CHANGE } from '../states/state';
import { TensorSums } from '../states/tensor-sums';
import { type Term, type TermSpec, TermSum, VALUE } from '../states/term-sum';
import {
  BUILT_IN_SCHEMA,
  type BuiltInOptions,
  copyOf,
  type MetricConfig,
  skipsInvalid,
} from './config';
import { BLANK, Metric, type MetricClass, type Revivers, type Values } from './metric';
import { MissingReviver, readRevivers } from './registry';
import { PlainTermMetric, TermMetric } from './term-metric';

/** The weighted mean of values. Each entry of the first axis is one sample, as in Keras 3. */
export class Mean extends PlainTermMetric<Values> {
  protected term(): Term {
    return VALUE;
  }
}

/** The weighted sum of values. */
export class Sum extends PlainTermMetric<Values> {
  protected term(): Term {
    return VALUE;
  }

  protected override initialState(): TermSum {
    return new TermSum({
      term: this.term(),
      averagesSamples: false,
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected override compute(state: TermSum): number {
    return state.total;
  }
}

/** The mean of each element over batches of one shape. Before any, the result's shape is `[0]`. */
export class MeanTensor extends Metric<Shaped<Float64Array>, TensorSums, BuiltInOptions, Values> {
  constructor(options?: BuiltInOptions) {
    super(readOptions(new.target.name, options, BUILT_IN_SCHEMA));
  }

  protected initialState(): TensorSums {
    return new TensorSums({ skipInvalid: skipsInvalid(this.options) });
  }

  protected compute(state: TensorSums): Shaped<Float64Array> {
    return state.means;
  }
}

/** Gives the values to average, usually one a row. The arrays that it gets are borrowed. */
export type MetricFunction = (
  yTrue: Shaped,
  yPred: Shaped,
  kwargs: Readonly<Record<string, unknown>>,
) => Input;

export interface MeanMetricWrapperOptions extends BuiltInOptions {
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

interface FunctionSpec extends TermSpec {
  readonly fn: MetricFunction;
  readonly kwargs: Record<string, unknown>;
}

class FunctionMean extends TermSum {
  /** Two closures may have the same source, so they never share a state. */
  override get identity(): undefined {
    return undefined;
  }

  override get arity(): Arity {
    return LABELS_AND_PREDICTIONS;
  }

  /** The function may give one value for its whole batch. */
  override splits(): boolean {
    return false;
  }

  protected override stageData(batch: Batch): Staged {
    const { fn, kwargs } = this.spec as FunctionSpec;
    const values = readTensor(
      fn(toShaped(batch.yTrue.plain()), toShaped(batch.yPred.plain()), kwargs),
      'fn()',
    );
    if (values.data.length === 0) return { commit: NO_CHANGE, skipped: 0 };
    return super.stageData({ ...batch, yTrue: values, yPred: values });
  }
}

/** The weighted mean of your own function of labels and predictions. */
export class MeanMetricWrapper extends TermMetric<typeof WRAPPER> {
  constructor(options: MetricFunction | MeanMetricWrapperOptions) {
    super(typeof options === 'function' ? ({ fn: options } as BuiltInOptions) : options, WRAPPER);
  }

  static override fromConfig<M>(this: MetricClass<M>, config: object, revivers?: Revivers): M {
    const { fn: name } = record(config, 'config');
    const fn = typeof name === 'string' ? readRevivers(revivers).functions.get(name) : name;
    if (typeof name === 'string' && !fn) throw new MissingReviver('function', name, 'functions');
    return Metric.fromConfig.call(this, { ...config, fn }) as M;
  }

  override getConfig(): MetricConfig {
    return { ...super.getConfig(), fn: this.options.fn.name };
  }

  override [BLANK](): this {
    return (this.constructor as typeof Metric).fromConfig(this.options) as this;
  }

  protected term(): Term {
    return VALUE;
  }

  protected override initialState(): TermSum {
    const { fn, kwargs } = this.options;
    const spec: FunctionSpec = {
      term: this.term(),
      fn,
      kwargs,
      averagesSamples: true,
      skipInvalid: skipsInvalid(this.options),
    };
    return new FunctionMean(spec);
  }
}
