import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import type { MetricConfig, MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  BLANK,
  Metric,
  type MetricClass,
  type Revivers,
  showMetric,
} from '../metrics/metric';
import { describeMetric, revive } from '../metrics/registry';

export type ResultOf<M extends AnyMetric> = ReturnType<M['result']>;

/** What a metric's `updateState` takes before the weights. */
export type InputsOf<M extends AnyMetric> =
  M extends Metric<unknown, infer _S, infer _Options, infer Inputs> ? Inputs : never;

type Constructor<T> = new (metric: AnyMetric, options: object) => T;

const depths = new WeakMap<object, number>();

/** An empty copy of a wrapper's argument, so that the argument itself is never touched. */
export function memberFrom<M extends AnyMetric>(metric: M, name: string): M {
  if (!(metric instanceof Metric))
    throw refusal('ERR_OPTION', name, 'a metric', showMetric(metric));
  return metric[BLANK]();
}

export function noteNesting(wrapper: AnyMetric, members: readonly AnyMetric[]): void {
  const depth =
    1 + members.reduce((deepest, member) => Math.max(deepest, depths.get(member) ?? 0), 0);
  checkLimit('the depth of nested metrics', depth, LIMITS.nesting);
  depths.set(wrapper, depth);
}

/** A metric that keeps several states of one inner metric. */
export abstract class Wrapper<
  M extends AnyMetric,
  Result,
  S,
  Options extends MetricOptions,
  Inputs extends unknown[],
> extends Metric<Result, S, Options, Inputs> {
  /** Always empty. It gives the inner metric's options and reads its states. */
  protected readonly template: M;

  constructor(metric: M, options: Options) {
    super(options);
    this.template = memberFrom(metric, 'metric');
    noteNesting(this, [this.template]);
  }

  static override fromConfig<T>(this: MetricClass<T>, config: object, revivers?: Revivers): T {
    const { metric, ...options } = { ...config } as MetricConfig;
    return new (this as unknown as Constructor<T>)(revive(metric, revivers), options);
  }

  override getConfig(): MetricConfig {
    return { ...super.getConfig(), metric: describeMetric(this.template) };
  }

  override [BLANK](): this {
    return new (this.constructor as Constructor<this>)(this.template, this.options);
  }
}
