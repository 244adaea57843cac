import { LIMITS } from '../../base/limits';
import {
  flag,
  integerFrom,
  listOf,
  optional,
  type Parsed,
  type Parser,
  proportion,
  readOptions,
  type Schema,
} from '../../base/options';
import { type OperatingPoint, risingPoint } from '../../curves/operating-point';
import { read } from '../../engine/store';
import { POOLED } from '../../states/binary';
import type { Curves } from '../../states/score-table';
import { ThresholdHistogram } from '../../states/threshold-histogram';
import { sortThresholds } from '../../states/thresholds';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { Metric, OUTLINE, type Outline, SOURCE } from '../metric';

export type Thresholds = number | ArrayLike<number>;

/** A list of thresholds gives a list of results, even if it holds only one. */
export type PerThreshold<T> = T extends ArrayLike<number> ? number[] : number;

export interface CountOptions<T extends Thresholds = Thresholds> extends BuiltInOptions {
  /** A score above a threshold is a predicted positive. From 0 to 1; defaults to 0.5. */
  thresholds?: T | null;
  /** Whether the scores are logits. The thresholds remain probabilities. */
  fromLogits?: boolean;
}

export interface RateOptions<T extends Thresholds = Thresholds> extends CountOptions<T> {
  /** Only a row's k highest scores can be positive. Without `thresholds`, all of those are. */
  topK?: number | null;
  /** Counts only this column. */
  classId?: number | null;
}

export const thresholdList = listOf(proportion, LIMITS.thresholds);

export const classId = optional(integerFrom(0, LIMITS.rowLength - 1));

const thresholds: Parser<number | number[]> = (value, name) =>
  (typeof value === 'object' ? thresholdList : proportion)(value, name);

const COUNT_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  thresholds: optional(thresholds),
  fromLogits: flag,
} satisfies Schema<CountOptions>;

const RATE_SCHEMA = {
  ...COUNT_SCHEMA,
  topK: optional(integerFrom(1, LIMITS.rowLength)),
  classId,
} satisfies Schema<RateOptions>;

type Config = Parsed<typeof COUNT_SCHEMA> & Partial<Parsed<typeof RATE_SCHEMA>>;

/** One column of the confusion table, at the caller's own thresholds. */
export abstract class ThresholdedMetric<T extends Thresholds> extends Metric<
  PerThreshold<T>,
  Curves,
  Config
> {
  protected abstract readonly column: keyof OperatingPoint;
  #sorted: ReturnType<typeof sortThresholds> | undefined;

  get #thresholds(): ReturnType<typeof sortThresholds> {
    const { thresholds: given, topK } = this.options;
    this.#sorted ??= sortThresholds([given ?? (topK ? -Infinity : 0.5)].flat());
    return this.#sorted;
  }

  override get [OUTLINE](): Outline {
    return { ...super[OUTLINE], resultSize: this.#thresholds.places.length };
  }

  protected initialState(): ThresholdHistogram {
    const { thresholds: given, fromLogits, topK = null, classId: column = null } = this.options;
    const isUnthresholded = given === null && topK !== null;
    return new ThresholdHistogram({
      thresholds: this.#thresholds.sorted,
      scores: isUnthresholded ? 'reals' : fromLogits ? 'logits' : 'probabilities',
      topK,
      ...POOLED,
      classId: column,
      skipInvalid: skipsInvalid(this.options),
    });
  }

  #read(column: keyof OperatingPoint, state: Curves = read(this[SOURCE])): number[] {
    const curve = state.curve(0, false);
    return this.#thresholds.places.map((place) => risingPoint(curve, place)[column]);
  }

  protected compute(state: Curves): PerThreshold<T> {
    const values = this.#read(this.column, state);
    return (Array.isArray(this.options.thresholds) ? values : values[0]) as PerThreshold<T>;
  }

  /** One weighted count for each threshold, in the order given. */
  get truePositives(): number[] {
    return this.#read('truePositives');
  }

  get falsePositives(): number[] {
    return this.#read('falsePositives');
  }

  get trueNegatives(): number[] {
    return this.#read('trueNegatives');
  }

  get falseNegatives(): number[] {
    return this.#read('falseNegatives');
  }
}

export abstract class CountMetric<T extends Thresholds> extends ThresholdedMetric<T> {
  constructor(options?: CountOptions<T>) {
    super(readOptions(new.target.name, options, COUNT_SCHEMA));
  }
}

export abstract class RateMetric<T extends Thresholds> extends ThresholdedMetric<T> {
  constructor(options?: RateOptions<T>) {
    super(readOptions(new.target.name, options, RATE_SCHEMA));
  }
}

/** The weight of the positive labels whose score is above the threshold. */
export class TruePositives<T extends Thresholds = number> extends CountMetric<T> {
  protected readonly column = 'truePositives';
}

/** The weight of the negative labels whose score is above the threshold. */
export class FalsePositives<T extends Thresholds = number> extends CountMetric<T> {
  protected readonly column = 'falsePositives';
}

/** The weight of the negative labels whose score is not above the threshold. */
export class TrueNegatives<T extends Thresholds = number> extends CountMetric<T> {
  protected readonly column = 'trueNegatives';
}

/** The weight of the positive labels whose score is not above the threshold. */
export class FalseNegatives<T extends Thresholds = number> extends CountMetric<T> {
  protected readonly column = 'falseNegatives';
}

/**
 * The share of predicted positives that are right; 0 if there are none.
 *
 * @example
 * new Precision().updateState([1, 0, 1, 1], [0.9, 0.8, 0.7, 0.6]).result(); // => 0.75
 */
export class Precision<T extends Thresholds = number> extends RateMetric<T> {
  protected readonly column = 'precision';
}

/** The share of positive labels that are predicted; 0 if there are none. */
export class Recall<T extends Thresholds = number> extends RateMetric<T> {
  protected readonly column = 'recall';
}
