import { checkLimit, LIMITS } from '../../base/limits';
import {
  badOption,
  flag,
  integerFrom,
  listOf,
  nonNegative,
  oneOf,
  optional,
  type Parsed,
  type Parser,
  type Schema,
  withDefault,
} from '../../base/options';
import { type Count, type Curve, type CurveTable, tabulate } from '../../curves/curve';
import { hasBothClasses } from '../../curves/uncertainty';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import { type ClassName, idsUpTo } from '../../input/class-names';
import { ignoredColumns } from '../../input/labels';
import { KeptScores } from '../../states/kept-scores';
import type { Curves } from '../../states/score-table';
import { Sketch } from '../../states/sketch';
import { ThresholdHistogram } from '../../states/threshold-histogram';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { type AnyMetric, Metric, SOURCE } from '../metric';
import { orBinary } from './averaging';
import { type Average, meanOfDefined, orElse } from './class-scores';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  checkScoreOptions,
  classId,
  type FromLogits,
  fromLogits,
  keepOwnClasses,
  labelSpecOf,
  scoreReadingOf,
} from './label-options';

/**
 * - `'grid'`: Keras's thresholds and Keras's answer, for probabilities.
 * - `'sketch'`: near exact for any real scores, in bounded memory.
 * - `'exact'`: keeps every score, and gives scikit-learn's answer.
 */
export type CurveMode = 'grid' | 'sketch' | 'exact';

export interface CurveOptions extends BuiltInOptions, BinaryLabelOptions {
  mode?: CurveMode;
  /** The size of the grid; other modes do not use it. Defaults to 200. */
  numThresholds?: number;
  /** Whether the scores are logits. With `true`, thresholds are reported as logits too. */
  fromLogits?: FromLogits;
  /** Counts only this column. */
  classId?: ClassName | null;
}

export type CurveAverage = Average | 'binary';

/** A null average gives a value for each class. */
export type CurveResult<A> = A extends null ? number[] : number;

export interface MultiLabelOptions<A extends CurveAverage | null = CurveAverage>
  extends CurveOptions {
  /** One class against the rest, averaged. Defaults to `'binary'`; an explicit null gives a list. */
  average?: A;
  /** Gives each column its own curve and averages the results, instead of pooling the columns. */
  multiLabel?: boolean;
  /** The number of columns, with `multiLabel`. By default the first batch decides. */
  numLabels?: number | null;
  /** A weight for each column: in the average with `multiLabel`, and otherwise in the pool. */
  labelWeights?: ArrayLike<number> | null;
}

export const curveMode = (fallback: CurveMode): Parser<CurveMode> =>
  withDefault(oneOf('grid', 'sketch', 'exact'), fallback);

export const CURVE_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  mode: curveMode('grid'),
  numThresholds: withDefault(integerFrom(1, LIMITS.thresholds), 200),
  ...BINARY_LABEL_SCHEMA,
  fromLogits,
  classId,
} satisfies Schema<CurveOptions>;

export const MULTI_LABEL_SCHEMA = {
  ...CURVE_SCHEMA,
  numThresholds: withDefault(integerFrom(2, LIMITS.thresholds + 2), 200),
  average: orBinary(oneOf('binary', 'micro', 'macro', 'weighted')),
  multiLabel: flag,
  numLabels: optional(integerFrom(1, LIMITS.labels)),
  labelWeights: optional(listOf(nonNegative, LIMITS.labels)),
} satisfies Schema<MultiLabelOptions>;

export type CurveConfig = Parsed<typeof CURVE_SCHEMA> &
  Partial<Parsed<typeof MULTI_LABEL_SCHEMA>> & { readonly thresholds?: number[] | null };

/** Whether each column has a curve of its own. */
const isByColumn = ({ multiLabel = false, average = 'binary' }: Partial<CurveConfig>): boolean =>
  multiLabel || (average !== 'binary' && average !== 'micro');

export const hasCurvePerColumn = (metric: AnyMetric): boolean =>
  isByColumn(metric.getConfig() as Partial<CurveConfig>);

/** The number of those curves, if the options fix it. */
function fixedLabels(config: CurveConfig): number | undefined {
  const named = config.posLabel === null ? config.classes?.length : undefined;
  return isByColumn(config)
    ? (config.numLabels ?? config.labelWeights?.length ?? named)
    : undefined;
}

function checkColumns(config: CurveConfig): void {
  const { multiLabel, numLabels, labelWeights, classId: column, average = 'binary' } = config;
  checkScoreOptions(config);
  if (average !== 'binary' && (multiLabel || column !== null))
    throw badOption('average', "'binary' beside multiLabel or classId", average);
  if (numLabels && !isByColumn(config))
    throw badOption('numLabels', 'set only with multiLabel or an average over classes', numLabels);
  if (column !== null && (multiLabel || labelWeights))
    throw badOption('classId', 'set only without multiLabel and labelWeights', column);
  if (numLabels && labelWeights && labelWeights.length !== numLabels)
    throw badOption('labelWeights', `numLabels = ${numLabels} weights`, labelWeights);
}

/** A number read off a curve of confusion counts, in any mode. */
export abstract class CurveMetric<
  Config extends CurveConfig,
  Counts = number[],
  Result = number,
> extends Metric<Result, Curves, Config> {
  /** Whether the grid reaches to "everything is positive", as for Keras's AUC. */
  protected abstract readonly isClosed: boolean;

  protected abstract valueOn(curve: Curve): number;

  /** Whether the curve has a value at all. By default it needs both classes. */
  protected isDefinedOn(curve: Curve): boolean {
    return hasBothClasses(curve);
  }

  constructor(config: Config) {
    super(config);
    const { mode, thresholds, numThresholds } = config;
    checkColumns(config);
    if (mode !== 'grid') return;
    if (!thresholds) checkLimit('numThresholds', numThresholds, LIMITS.thresholds);
    const labels = fixedLabels(config) ?? 1;
    checkLimit('the number of thresholds times labels', numThresholds * labels, LIMITS.cells / 2);
  }

  protected initialState(): State<Curves> {
    const { options } = this;
    const { mode, numThresholds, thresholds, labelWeights = null } = options;
    const areLogits = options.fromLogits === true;
    const multiLabel = isByColumn(options);
    const labels = fixedLabels(options);
    const advice = `For class ids, set ${'average' in options ? "average: 'macro' or another average, or " : ''}classId.`;
    const columns = {
      extent: labels ? [labels] : undefined,
      skipInvalid: skipsInvalid(options),
      ...scoreReadingOf(options, advice),
      multiLabel,
      columnWeights: multiLabel ? null : labelWeights,
      poolsClasses: options.average === 'micro',
    };
    if (mode !== 'grid')
      return new (mode === 'sketch' ? Sketch : KeptScores)({ fromLogits: areLogits, ...columns });
    return new ThresholdHistogram({
      thresholds: thresholds ?? (numThresholds === 1 ? [0.5] : numThresholds),
      scores: areLogits ? 'logits' : 'probabilities',
      topK: null,
      ...columns,
    });
  }

  protected compute(state: Curves): Result {
    const { options } = this;
    const { average, labelWeights, posLabel } = options;
    const standIn = undefinedAs(options);
    const values: number[] = [];
    const weights: number[] = [];
    for (let label = 0; label < state.labels; label++) {
      const curve = state.curve(label, this.isClosed);
      values.push(standIn === 0 || this.isDefinedOn(curve) ? this.valueOn(curve) : NaN);
      weights.push((labelWeights?.[label] ?? 1) * (average === 'weighted' ? curve.positives : 1));
    }
    if (!isByColumn(options)) return values[0] as Result;
    if (average === null) return values as Result;
    if (posLabel === null) {
      for (const column of ignoredColumns(labelSpecOf(options), state.labels)) weights[column] = 0;
    }
    return orElse(meanOfDefined(values, weights), standIn) as Result;
  }

  /** With a curve for each column: their classes, in order. */
  get classes(): ClassName[] {
    const { classes, posLabel } = this.options;
    if (!isByColumn(this.options)) return [...(classes ?? [])];
    return classes && posLabel === null ? [...classes] : idsUpTo(this.numLabels);
  }

  set classes(own: unknown) {
    keepOwnClasses(this, own);
  }

  protected curveOf(label: number | undefined): Curve {
    const state = read(this[SOURCE]);
    const multiLabel = isByColumn(this.options);
    const index = label ?? (multiLabel ? NaN : 0);
    if (!Number.isInteger(index) || index < 0 || index >= (state.labels || Infinity)) {
      throw badOption(
        'label',
        multiLabel
          ? `the index of one of the ${state.labels} labels`
          : 'left out without multiLabel',
        label,
      );
    }
    return state.curve(index, this.isClosed);
  }

  /** The number of curves: 1, or with `multiLabel` the number of columns (0 until it is known). */
  get numLabels(): number {
    return read(this[SOURCE]).labels;
  }

  /** Counts and rates at every threshold. With `multiLabel`, pass the label's index. */
  curve(label?: number): CurveTable {
    return tabulate(this.curveOf(label));
  }

  #counts(count: Count): Counts {
    if (!isByColumn(this.options)) return Array.from(this.curve()[count]) as Counts;
    const byLabel = Array.from({ length: this.numLabels }, (_, label) =>
      Array.from(this.curve(label)[count]),
    );
    // Only on the grid do the labels share their thresholds.
    if (this.options.mode !== 'grid') return byLabel as Counts;
    return (byLabel[0] ?? []).map((_, i) => byLabel.map((counts) => counts[i])) as Counts;
  }

  /**
   * One weighted count for each threshold, rising. With `multiLabel` the index is
   * `[threshold][label]` on the grid, as in Keras, and `[label][threshold]` in the other modes.
   */
  get truePositives(): Counts {
    return this.#counts('truePositives');
  }

  get falsePositives(): Counts {
    return this.#counts('falsePositives');
  }

  get trueNegatives(): Counts {
    return this.#counts('trueNegatives');
  }

  get falseNegatives(): Counts {
    return this.#counts('falseNegatives');
  }
}
