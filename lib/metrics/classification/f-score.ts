import {
  optional,
  type Parsed,
  positive,
  positiveProportion,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import type { ClassName } from '../../input/class-names';
import { ANY_NUMBER } from '../../input/domains';
import type { Curves } from '../../states/score-table';
import { BUILT_IN_SCHEMA, type BuiltInOptions, undefinedAs } from '../config';
import { Metric, SOURCE } from '../metric';
import {
  type Averaged,
  averagedResult,
  averagingState,
  checkAveraging,
  numClasses,
  type ScoreAverage,
  scoreAverage,
} from './averaging';
import type { Average } from './class-scores';
import { fBetaOf, orElse } from './class-scores';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  checkScoreOptions,
  classId,
  type FromLogits,
  fromLogits,
  keepOwnClasses,
} from './label-options';
import { AtThresholds, classesIn, isCurves, topK, totalsAt } from './thresholded';

/** Without an average, there is a score for each class. */
export type PerClass<A> = A extends ScoreAverage ? number : number[];

export interface F1ScoreOptions<A extends ScoreAverage | null = Average | null>
  extends BuiltInOptions,
    BinaryLabelOptions {
  /** By default the result lists the classes. */
  average?: A;
  /**
   * Scores above this are predicted. By default the highest of each row is; with `average:
   * 'binary'` it is 0.5.
   */
  threshold?: number | null;
  /** Whether the scores are logits. The threshold remains a probability. */
  fromLogits?: FromLogits;
  /** By default the data decides. */
  numClasses?: number | null;
  /** These two are for `average: 'binary'`, as in `Precision`. */
  topK?: number | null;
  classId?: ClassName | null;
}

export interface FBetaScoreOptions<A extends ScoreAverage | null = Average | null>
  extends F1ScoreOptions<A> {
  /** How many times more recall counts than precision. Defaults to 1. */
  beta?: number;
}

const F1 = {
  ...BUILT_IN_SCHEMA,
  ...BINARY_LABEL_SCHEMA,
  average: optional(scoreAverage),
  threshold: optional(positiveProportion),
  fromLogits,
  numClasses,
  topK,
  classId,
} satisfies Schema<F1ScoreOptions>;

const F_BETA = { ...F1, beta: withDefault(positive, 1) } satisfies Schema<FBetaScoreOptions>;

type Config = Parsed<typeof F1> & { beta?: number };

export abstract class FScore<A> extends Metric<PerClass<A>, Curves | Averaged, Config> {
  readonly #binary: AtThresholds;

  constructor(config: Config) {
    super(config);
    checkAveraging(config);
    checkScoreOptions(config);
    this.#binary = new AtThresholds({ ...config, thresholds: config.threshold });
  }

  protected initialState(): State<Curves | Averaged> {
    const { average, threshold, beta = 1 } = this.options;
    if (average === 'binary') return this.#binary.state();
    const labelShare = 1 - 1 / (1 + beta ** 2);
    return averagingState(this.options, {
      labelShare,
      threshold,
      domain: ANY_NUMBER,
      predictsTies: true,
    });
  }

  protected compute(reading: Curves | Averaged): PerClass<A> {
    const score = fBetaOf(this.options.beta ?? 1);
    if (!isCurves(reading)) return averagedResult(reading, this.options, score) as PerClass<A>;
    const [point] = this.#binary.points(reading);
    return orElse(score(totalsAt(point)), undefinedAs(this.options)) as PerClass<A>;
  }

  /** In the order of a list by class. */
  get classes(): ClassName[] {
    return classesIn(read(this[SOURCE]), this.options);
  }

  set classes(own: unknown) {
    keepOwnClasses(this, own);
  }
}

/**
 * The weighted harmonic mean of precision and recall: (1 + β²) P R / (β² P + R).
 *
 * @example
 * new FBetaScore({ beta: 2, average: 'binary' }).updateState([0, 1, 1], [0.6, 0.7, 0.9]).result(); // => 10 / 11
 */
export class FBetaScore<A extends ScoreAverage | null = null> extends FScore<A> {
  constructor(options?: FBetaScoreOptions<A>) {
    super(readOptions(new.target.name, options, F_BETA));
  }
}

/**
 * The harmonic mean of precision and recall. Labels are classes or rows of truth values, and
 * predictions are classes or rows of scores.
 *
 * @example
 * new F1Score({ average: 'macro' }).updateState(['cat', 'dog', 'dog'], ['cat', 'dog', 'cat']).result(); // => 2 / 3
 * new F1Score({ average: 'binary' }).updateState([0, 1, 1], [0.6, 0.7, 0.9]).result(); // => 0.8
 */
export class F1Score<A extends ScoreAverage | null = null> extends FScore<A> {
  constructor(options?: F1ScoreOptions<A>) {
    super(readOptions(new.target.name, options, F1));
  }
}
