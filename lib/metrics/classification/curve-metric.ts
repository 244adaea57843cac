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
import { type Curve, type CurveTable, ratio, tabulate } from '../../curves/curve';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import { KeptScores } from '../../states/kept-scores';
import type { Curves } from '../../states/score-table';
import { Sketch } from '../../states/sketch';
import { ThresholdHistogram } from '../../states/threshold-histogram';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { Metric, SOURCE } from '../metric';
import { classId } from './thresholded';

/**
 * - `'grid'`: Keras's thresholds and Keras's answer, for probabilities.
 * - `'sketch'`: near exact for any real scores, in bounded memory.
 * - `'exact'`: keeps every score, and gives scikit-learn's answer.
 */
export type CurveMode = 'grid' | 'sketch' | 'exact';

export interface CurveOptions extends BuiltInOptions {
  mode?: CurveMode;
  /** The size of the grid; other modes do not use it. Defaults to 200. */
  numThresholds?: number;
  /** Whether the scores are logits. Thresholds are then reported as logits too. */
  fromLogits?: boolean;
  /** Counts only this column. */
  classId?: number | null;
}

export interface MultiLabelOptions extends CurveOptions {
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
  fromLogits: flag,
  classId,
} satisfies Schema<CurveOptions>;

export const MULTI_LABEL_SCHEMA = {
  ...CURVE_SCHEMA,
  numThresholds: withDefault(integerFrom(2, LIMITS.thresholds + 2), 200),
  multiLabel: flag,
  numLabels: optional(integerFrom(1, LIMITS.labels)),
  labelWeights: optional(listOf(nonNegative, LIMITS.labels)),
} satisfies Schema<MultiLabelOptions>;

export type CurveConfig = Parsed<typeof CURVE_SCHEMA> &
  Partial<Parsed<typeof MULTI_LABEL_SCHEMA>> & { readonly thresholds?: number[] | null };

function checkColumns({ multiLabel, numLabels, labelWeights, classId: column }: CurveConfig): void {
  if (numLabels && !multiLabel) throw badOption('numLabels', 'set only with multiLabel', numLabels);
  if (column !== null && (multiLabel || labelWeights))
    throw badOption('classId', 'set only without multiLabel and labelWeights', column);
  if (numLabels && labelWeights && labelWeights.length !== numLabels)
    throw badOption('labelWeights', `numLabels = ${numLabels} weights`, labelWeights);
}

type Count = 'truePositives' | 'falsePositives' | 'trueNegatives' | 'falseNegatives';

/** A number read off a curve of confusion counts, in any mode. */
export abstract class CurveMetric<Config extends CurveConfig, Counts = number[]> extends Metric<
  number,
  Curves,
  Config
> {
  /** Whether the grid reaches to "everything is positive", as for Keras's AUC. */
  protected abstract readonly isClosed: boolean;

  protected abstract valueOn(curve: Curve): number;

  constructor(config: Config) {
    super(config);
    const { mode, thresholds, numThresholds, numLabels, labelWeights, multiLabel } = config;
    checkColumns(config);
    if (mode !== 'grid') return;
    if (!thresholds) checkLimit('numThresholds', numThresholds, LIMITS.thresholds);
    const labels = multiLabel ? (numLabels ?? labelWeights?.length ?? 1) : 1;
    checkLimit('the number of thresholds times labels', numThresholds * labels, LIMITS.cells / 2);
  }

  protected initialState(): State<Curves> {
    const {
      mode,
      numThresholds,
      thresholds,
      fromLogits,
      multiLabel = false,
      numLabels,
      labelWeights = null,
    } = this.options;
    const labels = multiLabel && (numLabels ?? labelWeights?.length);
    const columns = {
      classId: this.options.classId,
      multiLabel,
      columnWeights: multiLabel ? null : labelWeights,
      extent: labels ? [labels] : undefined,
      skipInvalid: skipsInvalid(this.options),
    };
    if (mode !== 'grid')
      return new (mode === 'sketch' ? Sketch : KeptScores)({ fromLogits, ...columns });
    return new ThresholdHistogram({
      thresholds: thresholds ?? (numThresholds === 1 ? [0.5] : numThresholds),
      scores: fromLogits ? 'logits' : 'probabilities',
      topK: null,
      ...columns,
    });
  }

  protected compute(state: Curves): number {
    const weights = this.options.multiLabel ? this.options.labelWeights : null;
    let total = 0;
    let totalWeight = 0;
    for (let label = 0; label < state.labels; label++) {
      const weight = weights?.[label] ?? 1;
      total += weight * this.valueOn(state.curve(label, this.isClosed));
      totalWeight += weight;
    }
    return ratio(total, totalWeight);
  }

  protected curveOf(label: number | undefined): Curve {
    const state = read(this[SOURCE]);
    const { multiLabel } = this.options;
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
    if (!this.options.multiLabel) return Array.from(this.curve()[count]) as Counts;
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
