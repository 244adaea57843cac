import { refusal } from '../base/errors';
import { LIMITS } from '../base/limits';
import {
  confidence,
  flag,
  integerFrom,
  type Parsed,
  readOptions,
  type Schema,
  withDefault,
} from '../base/options';
import type { MetricSet } from '../compose/metric-set';
import type { SliceResults } from '../compose/slice-names';
import type { Sliced } from '../compose/sliced';
import type { Windowed } from '../compose/windowed';
import { type InputsOf, type ResultOf, Wrapper } from '../compose/wrapper';
import type { Place, State } from '../engine/state';
import type { Units } from '../input/units';
import { METRIC_SCHEMA, type MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  PARTS,
  RESULT_AT,
  REWRAP,
  SOURCE,
  showMetric,
  stateOf,
  withSource,
} from '../metrics/metric';
import type { RowCount } from '../metrics/values/row-count';
import type { ResultPart } from '../results/parts';
import type { Comparison, Estimate } from './estimates';
import { Folded, type FoldedOptions } from './folded';

export interface ResampledOptions<ByUnit extends boolean = boolean> extends MetricOptions {
  /** The confidence of the intervals. Defaults to 0.95. */
  level?: number | null;
  /** More folds give steadier intervals, and take more memory. Defaults to 100. */
  folds?: number | null;
  /** Decides which rows share a fold. Defaults to 0. */
  seed?: number | null;
  /** Whether the first argument holds a unit's id for each row. A unit's rows stay together. */
  byUnit?: ByUnit | null;
}

export type ComparedOptions<ByUnit extends boolean = boolean> = ResampledOptions<ByUnit>;

const RESAMPLING = {
  ...METRIC_SCHEMA,
  level: withDefault(confidence, 0.95),
  folds: withDefault(integerFrom(2, LIMITS.folds), 100),
  seed: withDefault(integerFrom(0), 0),
  byUnit: flag,
} satisfies Schema<ResampledOptions>;

type Replaced<Result, Item> = Result extends number
  ? Item
  : Result extends string | boolean | bigint | null | undefined
    ? Result
    : Result extends ReadonlyMap<infer Key, infer Value>
      ? Map<Key, Replaced<Value, Item>>
      : Result extends ArrayLike<infer Value>
        ? Replaced<Value, Item>[]
        : Result extends { data: ArrayLike<unknown>; shape: infer Shape }
          ? { data: Item[]; shape: Shape }
          : { [Name in keyof Result]: Replaced<Result[Name], Item> };

/** A metric's result with an `Item` for each number, except that of a `RowCount`. */
export type ResultWith<M extends AnyMetric, Item> = M extends RowCount
  ? number
  : M extends MetricSet<infer Members>
    ? { -readonly [Name in keyof Members]: ResultWith<Members[Name], Item> }
    : M extends Sliced<infer Inner>
      ? SliceResults<ResultWith<Inner, Item>>
      : M extends Windowed<infer Inner>
        ? ResultWith<Inner, Item>
        : Replaced<ResultOf<M>, Item>;

type WithUnits<Inputs extends unknown[], ByUnit extends boolean> = ByUnit extends true
  ? [units: Units, ...Inputs]
  : Inputs;

type WithBaseline<Inputs extends unknown[]> = Inputs extends [...infer Before, infer Last]
  ? [...Before, baseline: Last, candidate: Last]
  : never;

/** Gives the wrappers inside, around a `Folded` for each metric, as a read-only view. */
export const FOLDED = Symbol('folded');

/**
 * The folds go inside all other wrappers. So slices overflow as they would without them, and each
 * slice has its own count of rows and of folds.
 */
function foldEach(metric: AnyMetric, options: FoldedOptions): AnyMetric {
  const { hasBaseline, keysAfterUnits } = stateOf(metric).arity;
  if (metric instanceof Resampling || hasBaseline || keysAfterUnits !== undefined)
    throw refusal('ERR_OPTION', 'metric', 'one that has no intervals yet', showMetric(metric));
  return (
    metric[REWRAP]((inner) => foldEach(inner, options)) ??
    new Folded(metric, { ...options, dtype: metric.dtype })
  );
}

export abstract class Resampling<
  M extends AnyMetric,
  Item,
  Inputs extends unknown[],
> extends Wrapper<M, ResultWith<M, Item>, unknown, Parsed<typeof RESAMPLING>, Inputs> {
  readonly #folded: AnyMetric;

  constructor(metric: M, options: ResampledOptions | undefined, models: 1 | 2) {
    super(metric, readOptions(new.target.name, options, RESAMPLING));
    const { level, folds, seed, byUnit } = this.options;
    const keysAfterUnits = byUnit ? stateOf(this.template).arity.keys : undefined;
    this.#folded = foldEach(this.template, { level, folds, seed, models, keysAfterUnits });
  }

  protected initialState(): State {
    return stateOf(this.#folded).empty();
  }

  protected compute(): ResultWith<M, Item> {
    return this.#folded[RESULT_AT](this[SOURCE].place()) as ResultWith<M, Item>;
  }

  override [PARTS](result: unknown, place: Place): ResultPart[] {
    return [{ metric: this.#folded, result, place }];
  }

  get [FOLDED](): AnyMetric {
    const source = this[SOURCE];
    return withSource(this.#folded, { place: () => source.place() });
  }
}

/**
 * Any metric with a confidence interval on each of its numbers, from one pass over the rows. They
 * are dealt into folds, and `result()` resamples those.
 *
 * @example
 * const errors = Array.from({ length: 1000 }, (_, i) => i % 2);
 * const { value, lower, upper } = new Resampled(new Mean()).updateState(errors).result();
 * [value, lower < 0.48, upper > 0.52]; // => [0.5, true, true]
 */
export class Resampled<
  M extends AnyMetric = AnyMetric,
  ByUnit extends boolean = false,
> extends Resampling<M, Estimate, WithUnits<InputsOf<M>, ByUnit>> {
  constructor(metric: M, options?: ResampledOptions<ByUnit>) {
    super(metric, options, 1);
  }
}

/**
 * Any metric for two models on the same rows, with a paired interval and test for each difference.
 * In place of `yPred` it takes the baseline's predictions, and then the candidate's.
 *
 * @example
 * const labels = Array.from({ length: 200 }, (_, i) => i % 2);
 * const duel = new Compared(new Accuracy()).updateState(labels, labels.map(() => 0), labels);
 * const { difference, pValue } = duel.result();
 * [difference, pValue < 0.001]; // => [0.5, true]
 */
export class Compared<
  M extends AnyMetric = AnyMetric,
  ByUnit extends boolean = false,
> extends Resampling<M, Comparison, WithUnits<WithBaseline<InputsOf<M>>, ByUnit>> {
  constructor(metric: M, options?: ComparedOptions<ByUnit>) {
    super(metric, options, 2);
  }
}
