import type { InspectOptionsStylized } from 'node:util';
import { refusal, show, ValueError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { withJson } from '../base/json';
import { abortSignal, readOptions } from '../base/options';
import type { KeyPath } from '../compose/slice-names';
import { copyOfPlace } from '../engine/changes';
import { type Place, State } from '../engine/state';
import { FixedSource, read, type Source, Store } from '../engine/store';
import { readBatch, weightsAt } from '../input/batch';
import type { Input, Labels } from '../input/read';
import type { ResultPart } from '../results/parts';
import { warnDeprecated } from '../runtime/deprecation';
import { runInTurns } from '../runtime/turns';
import { encode } from '../serial/codec';
import { type MetricBatch, PlainState } from '../states/plain-state';
import { copyOf, type MetricConfig, type MetricOptions, mapNumbers, readConfig } from './config';
import { inspectMetric } from './inspect';
import { mismatch } from './mismatch';
import { checkNamesDiffer, type Named } from './names';

export type LabelsAndPredictions = [yTrue: Labels, yPred: Labels];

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

// The members of `Metric` that the library needs and users do not. As symbols, they cannot clash with
// what a user's subclass declares.

/** Where the metric's state is. */
export const SOURCE = Symbol('source');
/** Makes an empty metric with the same options. */
export const BLANK = Symbol('blank');
/** Gives the result for what a place remembers, if need be before `dtype` rounds it. */
export const RESULT_AT = Symbol('resultAt');
/** Describes the metric and all that are inside it. */
export const OUTLINE = Symbol('outline');
/** Takes a wrapper's result apart, for `records`. */
export const PARTS = Symbol('parts');
/** Whether a result that is a list has an item for each class. The property `classes` names them. */
export const LISTS_CLASSES = Symbol('listsClasses');
/** Makes a wrapper of the same kind around other metrics. */
export const REWRAP = Symbol('rewrap');
/** Describes a result that moves in jumps as rows are added, as a median does. */
export const JUMPS = Symbol('jumps');

export interface Jumps {
  /** The relative error of a result that is read from buckets, and otherwise 0. */
  readonly resolution: number;
}

/** What a wrapper needs to know of the metrics inside it, whatever their data. */
export interface Outline {
  /** Of wrappers within wrappers. */
  readonly depth: number;
  /** The numbers that a result lists even with no data, where options can make those many. */
  readonly resultSize: number;
  readonly named: readonly Named[];
  /** One for each `Sliced` that has no other inside it. */
  readonly keyPaths: readonly KeyPath[];
}

/**
 * Deep equality sees only enumerable properties, and a state is private. This one shows it, at no
 * cost until it is read. It is no symbol, since `assert.deepEqual` passes over those.
 */
const CONTENTS: PropertyDescriptor = {
  enumerable: true,
  get(this: AnyMetric): object {
    const copy = copyOfPlace(this[SOURCE].place());
    try {
      // Reading sorts kept scores, and a metric that has been read must equal one that has not.
      this[RESULT_AT]({ state: copy, group: 0 });
    } catch {
      // A state can be compared even if its result cannot be listed.
    }
    return withJson({ config: this.getConfig(), state: copy.save([0]) }, () => undefined);
  },
};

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
  #source: Source<S> | undefined;

  constructor(options?: Options & MetricOptions) {
    this.#config = readConfig(new.target.name, options);
    this.options = this.#config as unknown as Options;
    Object.defineProperty(this, '(contents)', CONTENTS);
  }

  /** The state before any data: an object, array, typed array, Map or Set of plain data. */
  protected abstract initialState(): S | State<S>;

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
    const { state, group } = this[SOURCE].place();
    return state.skippedIn(group);
  }

  /** Adds a batch. If it throws a `ValueError`, the state is as it was. */
  updateState(...args: [...inputs: Inputs, sampleWeight?: Input | null]): this {
    writable(this).addArguments(args);
    return this;
  }

  /**
   * As `updateState`, in steps that let the event loop turn. The arrays are read in place, so leave
   * them unchanged until the promise settles. If it rejects, the state is as it was.
   */
  async updateStateAsync(
    ...args: [...inputs: Inputs, sampleWeight?: Input | null, options?: AsyncOptions]
  ): Promise<this> {
    const store = writable(this);
    const { arity } = store;
    const { signal } = readOptions('updateStateAsync', args[weightsAt(arity) + 1], {
      signal: abortSignal,
    });
    await runInTurns(store.addInSteps(readBatch(args, arity), signal));
    return this;
  }

  /** The value for all data so far. Reading it changes nothing. */
  result(): Result {
    const result = this.compute(read(this[SOURCE]));
    return this.dtype === 'float32' ? mapNumbers(result, Math.fround) : result;
  }

  resetState(): void {
    writable(this).reset();
  }

  /** @deprecated Use `resetState`. */
  resetStates(): void {
    warnDeprecated('resetStates', 'resetState');
    this.resetState();
  }

  /** Adds the states of metrics of the same class: all of them, or none. They stay unchanged. */
  mergeState(others: Iterable<this>): this {
    const store = writable(this);
    if (typeof others?.[Symbol.iterator] !== 'function') {
      throw refusal('ERR_MERGE', 'others', 'an iterable of metrics', showMetric(others));
    }
    if (Array.isArray(others) && others.length === 1)
      store.mergeOne(this.#sourceToMerge(others[0], 0));
    else store.mergeAll(this.#sourcesToMerge(others));
    return this;
  }

  *#sourcesToMerge(others: Iterable<unknown>): Generator<Source> {
    let index = 0;
    for (const other of others) yield this.#sourceToMerge(other, index++);
  }

  #sourceToMerge(other: unknown, index: number): Source {
    const name = `others[${index}]`;
    if (!(other instanceof Metric) || other.constructor !== this.constructor)
      throw refusal('ERR_MERGE', name, showMetric(this), showMetric(other));
    if (stateOf(other).mergeKey !== stateOf(this).mergeKey)
      throw mismatch(name, this.getConfig(), other.getConfig());
    return other[SOURCE];
  }

  getConfig(): MetricConfig {
    return copyOf(this.#config);
  }

  /** An independent metric with the same options and state. */
  clone(): this {
    return withSource(this, Store.copying(this[SOURCE]));
  }

  /** The class, options and state as bytes, which `deserialize` opens. */
  serialize(): Uint8Array {
    checkNamesDiffer(this[OUTLINE].named);
    const { state, group } = this[SOURCE].place();
    return encode({
      className: this.constructor.name,
      config: this.getConfig(),
      state: state.save([group]),
    });
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null,
    options: InspectOptionsStylized,
  ): string {
    return inspectMetric(this, this[OUTLINE].named, depth, options);
  }

  [BLANK](): this {
    return (this.constructor as typeof Metric).fromConfig(this.getConfig()) as this;
  }

  get [OUTLINE](): Outline {
    const value = this.constructor;
    const isSameAs = (other: object): boolean => `${other}` === `${value}`;
    return { depth: 0, resultSize: 1, keyPaths: [], named: [{ kind: 'classes', value, isSameAs }] };
  }

  /** `result` is the one at `place`. Undefined if it is not made of other metrics' results. */
  [PARTS](_result: unknown, _place: Place): Iterable<ResultPart> | undefined {
    return undefined;
  }

  /** Undefined if its result is more than those of the metrics inside it. */
  [REWRAP](_replace: (inner: AnyMetric) => AnyMetric): AnyMetric | undefined {
    return undefined;
  }

  get [JUMPS](): Jumps | undefined {
    return undefined;
  }

  get [LISTS_CLASSES](): boolean {
    return this.#config.average === null;
  }

  /** Made at first use, when a subclass's fields are ready for `initialState`. */
  get [SOURCE](): Source<S> {
    this.#source ??= new Store(this.#createState());
    return this.#source;
  }

  set [SOURCE](source: Source<S>) {
    this.#source = source;
  }

  [RESULT_AT](place: Place, rounds = true): Result {
    const source = new FixedSource(place as Place<State<S>>);
    // A subclass's own `result` may do anything that a metric of its own allows, so it gets one.
    if (this.result !== Metric.prototype.result)
      return withSource(this, Store.copying(source)).result();
    const own = this.#source;
    this.#source = source;
    try {
      return rounds ? this.result() : this.compute(read(source));
    } finally {
      this.#source = own;
    }
  }

  #createState(): State<S> {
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
      mergeKey: this.constructor.name + fingerprint(options),
      initialState: () => this.initialState() as S,
      prepare: prepare.bind(this),
      commit: commit.bind(this),
    });
  }
}

/** The state that a metric reads. A wrapper makes its own from the empty one of its template. */
export const stateOf = (metric: AnyMetric): State => metric[SOURCE].place().state;

/** A metric like `metric` that reads `source`. Unless that is a store, it is a read-only view. */
export function withSource<M extends AnyMetric>(metric: M, source: Source): M {
  const like = metric[BLANK]();
  like[SOURCE] = source;
  return like;
}

export function writable(metric: AnyMetric): Store {
  const source = metric[SOURCE];
  if (source instanceof Store) return source;
  throw new ValueError(
    'ERR_OPTION',
    `This ${metric.constructor.name} is a view into a wrapper. Change the wrapper, or a clone() of the view.`,
  );
}

export function checkMetric(value: unknown, name = 'metric'): void {
  if (!(value instanceof Metric)) throw refusal('ERR_OPTION', name, 'a metric', show(value));
}

export function showMetric(value: unknown): string {
  return value instanceof Metric ? `an instance of ${value.constructor.name}` : show(value);
}
