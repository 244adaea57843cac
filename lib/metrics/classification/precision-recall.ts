import { badOption, readOptions, type Schema } from '../../base/options';
import type { OperatingPoint } from '../../curves/operating-point';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import type { ClassName } from '../../input/class-names';
import { PROBABILITIES } from '../../input/domains';
import type { Curves } from '../../states/score-table';
import { SOURCE } from '../metric';
import {
  type Averaged,
  averagedResult,
  averagingState,
  checkAveraging,
  numClasses,
  orBinary,
  type ScoreAverage,
  scoreAverage,
} from './averaging';
import { type ClassScore, precisionOf, recallOf } from './class-scores';
import { keepOwnClasses } from './label-options';
import {
  COUNT_SCHEMA,
  type CountOptions,
  classesIn,
  isCurves,
  type PerThreshold,
  ThresholdedMetric,
  type Thresholds,
  topK,
  totalsAt,
} from './thresholded';

export interface RateOptions<
  T extends Thresholds = Thresholds,
  A extends ScoreAverage | null = 'binary',
> extends CountOptions<T> {
  /** Only a row's k highest scores can be positive. Without `thresholds`, all of those are. */
  topK?: number | null;
  /** Defaults to `'binary'`. An explicit null gives a list by class. */
  average?: A;
  /** For an average over classes. By default the data decides. */
  numClasses?: number | null;
}

const RATE_SCHEMA = {
  ...COUNT_SCHEMA,
  topK,
  average: orBinary(scoreAverage),
  numClasses,
} satisfies Schema<RateOptions>;

export type RateResult<T, A> = A extends null ? number[] : PerThreshold<T>;

export abstract class RateMetric<
  T extends Thresholds,
  A extends ScoreAverage | null,
> extends ThresholdedMetric<RateResult<T, A>> {
  protected abstract readonly scoring: { score: ClassScore; labelShare: number };

  constructor(options?: RateOptions<T, A>) {
    super(readOptions(new.target.name, options, RATE_SCHEMA));
    const { average, thresholds: given } = this.options;
    checkAveraging(this.options);
    if (average !== 'binary' && Array.isArray(given))
      throw badOption('thresholds', "one number, unless average is 'binary'", given);
  }

  protected override initialState(): State<Curves | Averaged> {
    if (this.options.average === 'binary') return super.initialState();
    const threshold = this.options.thresholds as number | null;
    return averagingState(this.options, {
      labelShare: this.scoring.labelShare,
      threshold,
      domain: PROBABILITIES,
      predictsTies: false,
    });
  }

  protected override compute(reading: Curves | Averaged): RateResult<T, A> {
    if (isCurves(reading)) return super.compute(reading);
    return averagedResult(reading, this.options, this.scoring.score) as RateResult<T, A>;
  }

  /** With an average over classes: those classes, in the order of a list by class. */
  get classes(): ClassName[] {
    return classesIn(read(this[SOURCE]), this.options);
  }

  set classes(own: unknown) {
    keepOwnClasses(this, own);
  }
}

/**
 * The share of predicted positives that are right.
 *
 * @example
 * new Precision().updateState([1, 0, 1, 1], [0.9, 0.8, 0.7, 0.6]).result(); // => 0.75
 * new Precision({ average: null }).updateState(['cat', 'dog'], ['cat', 'cat']).result(); // => [0.5, 0]
 */
export class Precision<
  T extends Thresholds = number,
  A extends ScoreAverage | null = 'binary',
> extends RateMetric<T, A> {
  protected readonly scoring = { score: precisionOf, labelShare: 0 };

  protected valueAt(point: OperatingPoint): number {
    return precisionOf(totalsAt(point));
  }
}

/**
 * The share of positive labels that are predicted.
 *
 * @example
 * new Recall({ average: 'macro' }).updateState([0, 1, 1], [[0.9, 0.1], [0.6, 0.4], [0.2, 0.8]]).result(); // => 0.75
 */
export class Recall<
  T extends Thresholds = number,
  A extends ScoreAverage | null = 'binary',
> extends RateMetric<T, A> {
  protected readonly scoring = { score: recallOf, labelShare: 1 };

  protected valueAt({ truePositives, falseNegatives, recall }: OperatingPoint): number {
    return truePositives + falseNegatives > 0 ? recall : NaN;
  }
}
