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
import type { Place } from '../engine/state';
import { read, Store } from '../engine/store';
import type { Input } from '../input/read';
import { METRIC_SCHEMA, type MetricConfig, type MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  type MetricClass,
  PARTS,
  RESULT_AT,
  REWRAP,
  type Revivers,
  SOURCE,
  stateOf,
  withSource,
  writable,
} from '../metrics/metric';
import { readRevivers } from '../metrics/registry';
import type { ResultPart } from '../results/parts';
import { WindowSteps } from './window-steps';
import { computesAs, type InputsOf, type ResultOf, Wrapper } from './wrapper';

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
  Place<WindowSteps>,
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

  protected initialState(): WindowSteps {
    const { windowMs, stepMs, now } = this.options;
    return new WindowSteps({
      template: stateOf(this.template),
      className: this.template.constructor.name,
      stepMs,
      length: windowMs / stepMs,
      now,
    });
  }

  protected compute({ state, group }: Place<WindowSteps>): ResultOf<M> {
    return this.template[RESULT_AT]({ state: state.merged(group), group: 0 }) as ResultOf<M>;
  }

  override [REWRAP](replace: (inner: AnyMetric) => AnyMetric): AnyMetric | undefined {
    return computesAs(this, Windowed)
      ? new Windowed(replace(this.template), this.options)
      : undefined;
  }

  override [PARTS](result: unknown, { state, group }: Place): ResultPart[] {
    const place = { state: (state as WindowSteps).merged(group), group: 0 };
    // A slice around the window also counts the rows that have left it.
    return [{ metric: this.template, result, place, rows: undefined }];
  }

  /**
   * Adds a batch that belongs to another time than now. One older than the window counts in
   * `dropped`; one up to a window ahead counts once the clock reaches its step.
   */
  updateStateAt(
    timeMs: number,
    ...args: [...inputs: InputsOf<M>, sampleWeight?: Input | null]
  ): this {
    writable(this).addArguments(args, finite(timeMs, 'timeMs'));
    return this;
  }

  /** The rows that arrived too late for the window. */
  get dropped(): number {
    const { state, group } = read(this[SOURCE]);
    return state.droppedIn(group);
  }

  /** The window as it stands, merged into an independent metric. */
  current(): M {
    const { state, group } = read(this[SOURCE]);
    return withSource(this.template, Store.holding(state.merged(group)));
  }
}
