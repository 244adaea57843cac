import {
  integerFrom,
  oneOf,
  type Parsed,
  type Parser,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import { type AllMoments, type ColumnMoments, Moments } from '../../states/moments';
import { sumBy } from '../classification/class-scores';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric } from '../metric';

export type ClassAggregation = 'uniform_average' | 'variance_weighted_average';

export interface R2ScoreOptions<A extends ClassAggregation | null = ClassAggregation | null>
  extends BuiltInOptions {
  /** How the outputs' scores are combined; null lists them. Defaults to `'uniform_average'`. */
  classAggregation?: A;
  /** If above 0, gives adjusted R², unless there are too few rows for that. */
  numRegressors?: number;
}

const aggregation = withDefault(
  oneOf('uniform_average', 'variance_weighted_average'),
  'uniform_average',
);
export const classAggregation: Parser<ClassAggregation | null> = (value, name) =>
  value === null ? null : aggregation(value, name);

const R2 = {
  ...BUILT_IN_SCHEMA,
  classAggregation,
  numRegressors: withDefault(integerFrom(0), 0),
} satisfies Schema<R2ScoreOptions>;

/**
 * As in Keras, constant labels give NaN if they are predicted exactly. Otherwise they, and a column
 * with no data, give the stand-in.
 */
function explained(
  { weight, squaredErrors, labelSquares }: ColumnMoments,
  standIn: number,
): number {
  return weight === 0 || (labelSquares === 0 && squaredErrors > 0)
    ? standIn
    : 1 - squaredErrors / labelSquares;
}

function aggregate(all: ColumnMoments[], how: ClassAggregation, standIn: number): number {
  const columns = standIn === 0 ? all : all.filter((column) => column.labelSquares > 0);
  const weightOf = (column: ColumnMoments): number =>
    how === 'uniform_average' ? 1 : column.labelSquares;
  if (columns.every((column) => column.weight === 0)) return standIn;
  return (
    sumBy(columns, (column) => explained(column, standIn) * weightOf(column)) /
    sumBy(columns, weightOf)
  );
}

type R2Result<A> = A extends null ? number[] : number;

/**
 * The coefficient of determination. The last axis of the data holds the outputs.
 *
 * @example
 * new R2Score().updateState([1, 2, 3], [1, 2, 4]).result(); // => 0.5
 */
export class R2Score<A extends ClassAggregation | null = 'uniform_average'> extends Metric<
  R2Result<A>,
  AllMoments,
  Parsed<typeof R2>
> {
  constructor(options?: R2ScoreOptions<A>) {
    super(readOptions(new.target.name, options, R2));
  }

  protected initialState(): Moments {
    return new Moments({ perColumn: true, skipInvalid: skipsInvalid(this.options) });
  }

  protected compute(state: AllMoments): R2Result<A> {
    const { classAggregation: how, numRegressors } = this.options;
    const columns = Array.from({ length: state.columns }, (_, i) => state.column(i));
    const standIn = undefinedAs(this.options);
    // A sample is a row, however many outputs it has.
    const freedom = state.rows - 1;
    const adjust = (score: number): number =>
      numRegressors > 0 && numRegressors < freedom
        ? 1 - ((1 - score) * freedom) / (freedom - numRegressors)
        : score;
    return (
      how
        ? adjust(aggregate(columns, how, standIn))
        : columns.map((column) => adjust(explained(column, standIn)))
    ) as R2Result<A>;
  }
}
