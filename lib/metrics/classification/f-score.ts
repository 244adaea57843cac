import {
  numberWhere,
  oneOf,
  optional,
  type Parsed,
  positive,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import { type AllTotals, ClassSums } from '../../states/class-sums';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { Metric } from '../metric';
import { type Average, averaged, fBetaOf } from './class-scores';

/** Without an average, there is a score for each class. */
export type PerClass<A> = A extends Average ? number : number[];

export interface F1ScoreOptions<A extends Average | null = Average | null> extends BuiltInOptions {
  average?: A;
  /** Scores above this are predicted. By default the highest of each row is, with all its ties. */
  threshold?: number | null;
}

export interface FBetaScoreOptions<A extends Average | null = Average | null>
  extends F1ScoreOptions<A> {
  /** How many times more recall counts than precision. Defaults to 1. */
  beta?: number;
}

const F1 = {
  ...BUILT_IN_SCHEMA,
  average: optional(oneOf('micro', 'macro', 'weighted')),
  threshold: optional(
    numberWhere('a number above 0 and at most 1', (value) => value > 0 && value <= 1),
  ),
} satisfies Schema<F1ScoreOptions>;

const F_BETA = { ...F1, beta: withDefault(positive, 1) } satisfies Schema<FBetaScoreOptions>;

export abstract class FScore<A> extends Metric<
  PerClass<A>,
  AllTotals,
  Parsed<typeof F1> & { beta?: number }
> {
  protected initialState(): ClassSums {
    return new ClassSums({
      threshold: this.options.threshold,
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected compute({ totals }: AllTotals): PerClass<A> {
    const { average, beta = 1 } = this.options;
    return (
      average ? averaged(totals, fBetaOf(beta), average) : totals.map(fBetaOf(beta))
    ) as PerClass<A>;
  }
}

/** The weighted harmonic mean of precision and recall, from rows of labels and of scores. */
export class FBetaScore<A extends Average | null = null> extends FScore<A> {
  constructor(options?: FBetaScoreOptions<A>) {
    super(readOptions(new.target.name, options, F_BETA));
  }
}

/** The harmonic mean of precision and recall, from rows of labels and of scores. */
export class F1Score<A extends Average | null = null> extends FScore<A> {
  constructor(options?: F1ScoreOptions<A>) {
    super(readOptions(new.target.name, options, F1));
  }
}
