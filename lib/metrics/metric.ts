import { refusal, show, ValueError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { abortSignal, readOptions } from '../base/options';
import { type Batch, readBatch } from '../input/batch';
import type { Input } from '../input/read';
import type { Column } from '../input/tensor';
import { warnDeprecated } from '../runtime/deprecation';
import { runInTurns } from '../runtime/turns';
import { encode } from '../serial/codec';
import { type MetricBatch, PlainState } from '../states/plain-state';
import { feed, feedInSteps, State } from '../states/state';
import { copyOf, type MetricConfig, type MetricOptions, mapNumbers, readConfig } from './config';

export type LabelsAndPredictions = [yTrue: Input, yPred: Input];

export type Values = [values: Input];

export interface AsyncOptions {
  signal?: AbortSignal | null;
}

/** A metric of any result, state and arguments. */
export type AnyMetric = Metric<unknown, unknown, object, never>;

export interface MetricClass<M = AnyMetric> {
  readonly name: string;
  readonly prototype: M;
}

/** What bytes and JSON cannot hold, for `deserialize` and `fromConfig`. */
export interface Revivers {
  /** Your own subclasses of `Metric`, by class name. */
  classes?: readonly MetricClass[] | Readonly<Record<string, MetricClass>>;
  /** The functions of `MeanMetricWrapper`s, by function name. */
  functions?:
    | readonly ((...args: never[]) => unknown)[]
    | Readonly<Record<string, (...args: never[]) => unknown>>;
  /** The clock of every `Windowed`. Defaults to `Date.now`. */
  now?: () => number;
}

/** What wrappers may do with their members, and users may not. */
export interface Internals {
  stateOf<S>(metric: Metric<unknown, S, object, never>): S & State;
  /** The result that `metric` would give if it had `state`. */
  resultOf(metric: AnyMetric, state: State): unknown;
  /** A metric like `metric` whose state is `state`. */
  adopt<M extends AnyMetric>(metric: M, state: State, isReadOnly: boolean): M;
  feed(metric: AnyMetric, batch: Batch<Column>): void;
  feedInTurns(metric: AnyMetric, batch: Batch<Column>, signal: AbortSignal | null): Promise<void>;
}

export const internals = {} as Internals;

/** The key of the method that makes an empty metric with the same options. */
export const BLANK = Symbol('blank');

/**
 * A state that takes batches, and a function that reads it.
 *
 * To write your own, keep plain data and give four methods. Merging, cloning, serialising and the
 * wrappers then work by themselves.
 *
 * @example
 * class MaxError extends Metric<number, { max: number }> {
 *   initialState() {
 *     return { max: 0 };
 *   }
 *   prepare({ yTrue, yPred }: MetricBatch) {
 *     let max = 0;
 *     for (let i = 0; i < yPred.data.length; i++) {
 *       max = Math.max(max, Math.abs(Number(yTrue.data[i]) - Number(yPred.data[i])));
 *     }
 *     return { max };
 *   }
 *   commit(state: { max: number }, update: { max: number }) {
 *     state.max = Math.max(state.max, update.max);
 *   }
 *   compute(state: { max: number }) {
 *     return state.max;
 *   }
 * }
 */
export abstract class Metric<
  Result = unknown,
  S = unknown,
  Options extends object = object,
  Inputs extends unknown[] = LabelsAndPredictions,
> {
  /** The options that the constructor was given. */
  protected readonly options: Readonly<Options>;
  readonly #config: MetricConfig;
  #created: State | undefined;
  #isReadOnly = false;

  constructor(options?: Options & MetricOptions) {
    this.#config = readConfig(new.target.name, options);
    this.options = this.#config as unknown as Options;
  }

  /** The state before any data: an object, array, typed array, Map or Set of plain data. */
  protected abstract initialState(): S;

  /** Reads one batch and returns a state for that batch alone. May throw; changes nothing. */
  protected prepare?(batch: MetricBatch): S;

  /** Folds `update` into `state`, for updates and merges alike. Must not throw. */
  protected commit?(state: S, update: S): void;

  /** The result for a state. Changes nothing. */
  protected abstract compute(state: S): Result;

  /** Builds an empty metric from what `getConfig` gave. */
  static fromConfig<M>(this: MetricClass<M>, config: object, _revivers?: Revivers): M {
    return new (this as unknown as new (config: object) => M)(config);
  }

  get name(): string {
    return this.#config.name;
  }

  get dtype(): 'float64' | 'float32' {
    return this.#config.dtype;
  }

  /** The invalid values, or rows for a metric of rows, that `onInvalid: 'skip'` has left out. */
  get skipped(): number {
    return this.#state.skipped;
  }

  /** Adds a batch. If it throws a `ValueError`, the state is as it was. */
  updateState(...args: [...inputs: Inputs, sampleWeight?: Input | null]): this {
    const state = this.#writable;
    const isDone = args[2] === undefined && state.updateQuickly(args[0], args[1]);
    if (!isDone) feed(state, readBatch(args, state.arity));
    return this;
  }

  /**
   * As `updateState`, in steps that let the event loop turn. The arrays are read in place, so leave
   * them unchanged until the promise settles. If it rejects, the state is as it was.
   */
  async updateStateAsync(
    ...args: [...inputs: Inputs, sampleWeight?: Input | null, options?: AsyncOptions]
  ): Promise<this> {
    const { arity } = this.#state;
    const { signal } = readOptions('updateStateAsync', args[arity.keys + arity.inputs + 1], {
      signal: abortSignal,
    });
    await internals.feedInTurns(this, readBatch(args, arity), signal);
    return this;
  }

  /** The value for all data so far. Reading it changes nothing. */
  result(): Result {
    return this.#resultOf(this.#state);
  }

  resetState(): void {
    this.#writable.reset();
  }

  /** @deprecated Use `resetState`. */
  resetStates(): void {
    warnDeprecated('resetStates', 'resetState');
    this.resetState();
  }

  /** Adds the states of metrics of the same class: all of them, or none. They stay unchanged. */
  mergeState(others: Iterable<this>): this {
    const state = this.#writable;
    if (typeof others?.[Symbol.iterator] !== 'function') {
      throw refusal('ERR_MERGE', 'others', 'an iterable of metrics', showMetric(others));
    }
    const draft = state.draft();
    let index = 0;
    for (const other of others) {
      const name = `others[${index++}]`;
      if (!(other instanceof Metric) || other.constructor !== this.constructor) {
        throw refusal('ERR_MERGE', name, showMetric(this), showMetric(other));
      }
      if (other.#state.meaning !== state.meaning) throw this.#mismatch(other, name);
      draft.stageMerge(other.#state)();
    }
    state.stageMerge(draft)();
    return this;
  }

  getConfig(): MetricConfig {
    return copyOf(this.#config);
  }

  /** An independent metric with the same options and state. */
  clone(): this {
    const copy = this[BLANK]();
    copy.#state.stageMerge(this.#state)();
    return copy;
  }

  /** The class, options and state as bytes, which `deserialize` opens. */
  serialize(): Uint8Array {
    return encode({
      className: this.constructor.name,
      config: this.getConfig(),
      state: this.#state.save(),
    });
  }

  [BLANK](): this {
    return (this.constructor as typeof Metric).fromConfig(this.getConfig()) as this;
  }

  /** Made at first use, when a subclass's fields are ready for `initialState`. */
  get #state(): State {
    this.#created ??= this.#createState();
    return this.#created;
  }

  get #writable(): State {
    if (!this.#isReadOnly) return this.#state;
    throw new ValueError(
      'ERR_OPTION',
      `This ${this.constructor.name} is a view into a wrapper. Change the wrapper, or a clone() of the view.`,
    );
  }

  #createState(): State {
    const initial = this.initialState();
    if (initial instanceof State) return initial;
    const { prepare, commit } = this;
    if (!prepare || !commit || typeof initial !== 'object' || initial === null) {
      throw new ValueError(
        'ERR_OPTION',
        `${this.constructor.name} needs prepare(), commit() and an initialState() that gives an object.`,
      );
    }
    const { name: _, dtype: __, ...options } = this.getConfig();
    return new PlainState<S>({
      meaning: this.constructor.name + fingerprint(options),
      initialState: () => this.initialState(),
      prepare: prepare.bind(this),
      commit: commit.bind(this),
    });
  }

  #resultOf(state: State): Result {
    const result = this.compute((state instanceof PlainState ? state.data : state) as S);
    return this.dtype === 'float32' ? mapNumbers(result, Math.fround) : result;
  }

  #mismatch(other: this, name: string): ValueError {
    const [own, theirs] = [this.getConfig(), other.getConfig()];
    const differs = (key: string): boolean =>
      !['name', 'dtype', 'onInvalid'].includes(key) &&
      fingerprint(own[key]) !== fingerprint(theirs[key]);
    const keys = Object.keys({ ...own, ...theirs }).filter(differs);
    const list = (config: MetricConfig): string =>
      keys.map((key) => `${key}: ${show(config[key])}`).join(', ');
    if (keys.length === 0)
      return refusal('ERR_MERGE', name, 'a metric that computes the same', 'one that does not');
    return refusal('ERR_MERGE', name, `a metric with ${list(own)}`, `one with ${list(theirs)}`);
  }

  static {
    Object.assign(internals, {
      stateOf: <T>(metric: Metric<unknown, T, object, never>) => metric.#state as T & State,
      resultOf: (metric, state) => metric.#resultOf(state),
      feed: (metric, batch) => feed(metric.#writable, batch),
      feedInTurns: (metric, batch, signal) =>
        runInTurns(feedInSteps(metric.#writable, batch, signal)),
      adopt(metric, state, isReadOnly) {
        const view = metric[BLANK]();
        view.#created = state;
        view.#isReadOnly = isReadOnly;
        return view;
      },
    } satisfies Internals);
  }
}

export function showMetric(value: unknown): string {
  return value instanceof Metric ? `an instance of ${value.constructor.name}` : show(value);
}
