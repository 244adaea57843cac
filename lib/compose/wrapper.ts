import { checkLimit, LIMITS } from '../base/limits';
import { warnOnce } from '../base/warnings';
import type { MetricConfig, MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  BLANK,
  checkMetric,
  Metric,
  type MetricClass,
  OUTLINE,
  type Outline,
  type Revivers,
} from '../metrics/metric';
import { describeMetric, revive } from '../metrics/registry';

export type ResultOf<M extends AnyMetric> = ReturnType<M['result']>;

/** What a metric's `updateState` takes before the weights. */
export type InputsOf<M extends AnyMetric> =
  M extends Metric<unknown, infer _S, infer _Options, infer Inputs> ? Inputs : never;

type Constructor<T> = new (metric: AnyMetric, options: object) => T;

/** An empty copy of a wrapper's argument, so that the argument itself is never touched. */
export function memberFrom<M extends AnyMetric>(metric: M, name: string): M {
  checkMetric(metric, name);
  if (metric.updateState !== Metric.prototype.updateState) {
    warnOnce(
      'UPDATE_OVERRIDDEN',
      `${metric.constructor.name} overrides updateState(), which a wrapper never calls. Transform the batch before the wrapper gets it.`,
    );
  }
  return metric[BLANK]();
}

/** That of a wrapper, from its own and those of its members. */
export function outlineAround(own: Outline, members: readonly AnyMetric[]): Outline {
  const inner = members.map((member) => member[OUTLINE]);
  const depth = 1 + inner.reduce((deepest, each) => Math.max(deepest, each.depth), 0);
  checkLimit('the depth of nested metrics', depth, LIMITS.nesting);
  return {
    depth,
    resultSize: inner.reduce((sum, each) => sum + each.resultSize, 0),
    named: [own, ...inner].flatMap((each) => each.named),
    keyPaths: inner.flatMap((each) => each.keyPaths),
  };
}

/** Whether a metric's result is that of a built-in class, and not a subclass's own. */
export const computesAs = (metric: AnyMetric, { prototype }: MetricClass): boolean =>
  ['result', 'compute'].every((name) => Reflect.get(metric, name) === Reflect.get(prototype, name));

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
  readonly #outline: Outline;

  constructor(metric: M, options: Options) {
    super(options);
    this.template = memberFrom(metric, 'metric');
    this.#outline = outlineAround(super[OUTLINE], [this.template]);
  }

  override get [OUTLINE](): Outline {
    return this.#outline;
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
