import { checkLimit, LIMITS } from '../base/limits';
import {
  badOption,
  callable,
  finite,
  integerFrom,
  type Parsed,
  readOptions,
  type Schema,
  withDefault,
} from '../base/options';
import { readBatch } from '../input/batch';
import type { Input } from '../input/read';
import { METRIC_SCHEMA, type MetricConfig, type MetricOptions } from '../metrics/config';
import { type AnyMetric, internals, type MetricClass, type Revivers } from '../metrics/metric';
import { readRevivers } from '../metrics/registry';
import { StepRing } from './step-ring';
import { type InputsOf, type ResultOf, Wrapper } from './wrapper';

export interface WindowedOptions extends MetricOptions {
  /** A multiple of `stepMs`. The step under way is one of the window's steps. */
  windowMs: number;
  /** The window moves by this much at a time. */
  stepMs: number;
  /** The clock, in milliseconds. Defaults to `Date.now`. */
  now?: (() => number) | null;
}

const WINDOWED = {
  ...METRIC_SCHEMA,
  windowMs: integerFrom(1),
  stepMs: integerFrom(1),
  now: withDefault(callable<() => number>(), () => Date.now()),
} satisfies Schema<WindowedOptions>;

/**
 * A metric over the recent past. A `Sliced` inside it serves the first keys of each step, so past
 * `maxSlices` a key may have rows in both its slice and the overflow. With the `Sliced` outside, a
 * slice always has all its key's rows.
 *
 * @example
 * const lastHour = new Windowed(new AUC(), { windowMs: 3_600_000, stepMs: 60_000 });
 */
export class Windowed<M extends AnyMetric = AnyMetric> extends Wrapper<
  M,
  ResultOf<M>,
  StepRing,
  Parsed<typeof WINDOWED>,
  InputsOf<M>
> {
  constructor(metric: M, options: WindowedOptions) {
    super(metric, readOptions(new.target.name, options, WINDOWED));
    const { windowMs, stepMs } = this.options;
    if (windowMs % stepMs !== 0)
      throw badOption('windowMs', `a multiple of stepMs = ${stepMs}`, windowMs);
    checkLimit('the number of steps in a window', windowMs / stepMs, LIMITS.windowSteps);
  }

  static override fromConfig<T>(this: MetricClass<T>, config: object, revivers?: Revivers): T {
    return Wrapper.fromConfig.call(
      this,
      { now: readRevivers(revivers).now, ...config },
      revivers,
    ) as T;
  }

  override getConfig(): MetricConfig {
    const { now: _, ...config } = super.getConfig();
    return config as MetricConfig;
  }

  protected initialState(): StepRing {
    const { windowMs, stepMs, now } = this.options;
    return new StepRing({
      template: internals.stateOf(this.template),
      className: this.template.constructor.name,
      stepMs,
      length: windowMs / stepMs,
      now,
    });
  }

  protected compute(ring: StepRing): ResultOf<M> {
    return internals.resultOf(this.template, ring.merged()) as ResultOf<M>;
  }

  /**
   * Adds a batch that belongs to another time than now. One older than the window counts in
   * `dropped`; one up to a window ahead counts once the clock reaches its step.
   */
  updateStateAt(
    timeMs: number,
    ...args: [...inputs: InputsOf<M>, sampleWeight?: Input | null]
  ): this {
    internals.feed(this, {
      timeMs: finite(timeMs, 'timeMs'),
      ...readBatch(args, internals.stateOf<StepRing>(this).arity),
    });
    return this;
  }

  /** The rows that arrived too late for the window. */
  get dropped(): number {
    return internals.stateOf<StepRing>(this).dropped;
  }

  /** The window as it stands, merged into an independent metric. */
  current(): M {
    return internals.adopt(this.template, internals.stateOf<StepRing>(this).merged(), false);
  }
}
