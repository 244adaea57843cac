import { LIMITS } from '../../base/limits';
import {
  badOption,
  integerFrom,
  listOf,
  oneOrListOf,
  optional,
  type Parsed,
  proportion,
  type Schema,
} from '../../base/options';
import type { Count } from '../../curves/curve';
import { type OperatingPoint, risingPoint } from '../../curves/operating-point';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import type { ClassName } from '../../input/class-names';
import type { ClassTotals } from '../../states/class-sums';
import type { Curves } from '../../states/score-table';
import { ThresholdHistogram } from '../../states/threshold-histogram';
import { sortThresholds } from '../../states/thresholds';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric, OUTLINE, type Outline, SOURCE } from '../metric';
import type { Averaged, AveragingConfig } from './averaging';
import { orElse } from './class-scores';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  checkScoreOptions,
  classId,
  type FromLogits,
  fromLogits,
  scoreReadingOf,
} from './label-options';

export type Thresholds = number | ArrayLike<number>;

/** A list of thresholds gives a list of results, even if it holds only one. */
export type PerThreshold<T> = T extends ArrayLike<number> ? number[] : number;

export interface CountOptions<T extends Thresholds = Thresholds>
  extends BuiltInOptions,
    BinaryLabelOptions {
  /** A score above a threshold is a predicted positive. From 0 to 1; defaults to 0.5. */
  thresholds?: T | null;
  /** Whether the scores are logits. The thresholds remain probabilities. */
  fromLogits?: FromLogits;
  /** Counts only this column. */
  classId?: ClassName | null;
}

export const thresholdList = listOf(proportion, LIMITS.thresholds);

export const topK = optional(integerFrom(1, LIMITS.rowLength));

export const COUNT_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  ...BINARY_LABEL_SCHEMA,
  thresholds: optional(oneOrListOf(proportion, LIMITS.thresholds)),
  fromLogits,
  classId,
} satisfies Schema<CountOptions>;

export type ThresholdConfig = AveragingConfig & Partial<Parsed<typeof COUNT_SCHEMA>>;

const OVER_CLASSES = "For class ids, set average: 'macro' or another average, or classId or topK.";

/** The counts of a binary metric at the caller's own thresholds, which may repeat or be in any order. */
export class AtThresholds {
  readonly #sorted: number[];
  readonly places: number[];

  constructor(private readonly config: ThresholdConfig) {
    const given = [config.thresholds ?? (config.topK ? -Infinity : 0.5)].flat();
    ({ sorted: this.#sorted, places: this.places } = sortThresholds(given));
  }

  state(): State<Curves> {
    const { config } = this;
    const { thresholds: given = null, topK: k = null } = config;
    const isUnthresholded = given === null && k !== null;
    return new ThresholdHistogram({
      thresholds: this.#sorted,
      scores: isUnthresholded ? 'reals' : config.fromLogits === true ? 'logits' : 'probabilities',
      topK: k,
      ...scoreReadingOf(config, 'average' in config ? OVER_CLASSES : 'For class ids, set classId.'),
      skipInvalid: skipsInvalid(config),
    });
  }

  points(curves: Curves): OperatingPoint[] {
    const curve = curves.curve(0, false);
    return this.places.map((place) => risingPoint(curve, place));
  }
}

export const totalsAt = ({
  truePositives,
  falsePositives,
  falseNegatives,
}: OperatingPoint): ClassTotals => ({
  truePositives,
  predicted: truePositives + falsePositives,
  actual: truePositives + falseNegatives,
});

export const isCurves = (reading: Curves | Averaged): reading is Curves => 'curve' in reading;

/** The names of the classes that a metric keeps apart; those of its options if it keeps none apart. */
export function classesIn(reading: Curves | Averaged, { classes }: AveragingConfig): ClassName[] {
  return [...('classes' in reading ? reading.classes : (classes ?? []))];
}

/** A function of the confusion table at each of the caller's own thresholds. */
export abstract class ThresholdedMetric<Result> extends Metric<
  Result,
  Curves | Averaged,
  ThresholdConfig
> {
  readonly #thresholds: AtThresholds;

  /** NaN if it does not exist. */
  protected abstract valueAt(point: OperatingPoint): number;

  constructor(config: ThresholdConfig) {
    super(config);
    this.#thresholds = new AtThresholds(config);
    checkScoreOptions(config);
  }

  override get [OUTLINE](): Outline {
    return { ...super[OUTLINE], resultSize: this.#thresholds.places.length };
  }

  protected initialState(): State<Curves | Averaged> {
    return this.#thresholds.state();
  }

  protected compute(reading: Curves | Averaged): Result {
    const standIn = undefinedAs(this.options);
    const values = this.#thresholds
      .points(reading as Curves)
      .map((point) => orElse(this.valueAt(point), standIn));
    return (Array.isArray(this.options.thresholds) ? values : values[0]) as Result;
  }

  #counts(count: Count): number[] {
    const reading = read(this[SOURCE]);
    if (isCurves(reading)) return this.#thresholds.points(reading).map((point) => point[count]);
    if (!('totals' in reading) || count === 'trueNegatives')
      throw badOption('average', `one that keeps ${count}`, this.options.average);
    return reading.totals.map(({ truePositives, predicted, actual }) =>
      count === 'truePositives'
        ? truePositives
        : (count === 'falsePositives' ? predicted : actual) - truePositives,
    );
  }

  /** One weighted count for each threshold, in the order given; or with an average, for each class. */
  get truePositives(): number[] {
    return this.#counts('truePositives');
  }

  get falsePositives(): number[] {
    return this.#counts('falsePositives');
  }

  get trueNegatives(): number[] {
    return this.#counts('trueNegatives');
  }

  get falseNegatives(): number[] {
    return this.#counts('falseNegatives');
  }
}
