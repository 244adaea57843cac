import { withJsonLists } from '../../base/json';
import { LIMITS } from '../../base/limits';
import {
  badOption,
  flag,
  integerFrom,
  oneOf,
  type Parsed,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import { ratio } from '../../curves/curve';
import { read } from '../../engine/store';
import type { ClassName } from '../../input/class-names';
import { ANY_NUMBER, PROBABILITIES } from '../../input/domains';
import { type Bins, CalibrationBins } from '../../states/calibration-bins';
import type { Term } from '../../states/terms';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric, SOURCE } from '../metric';
import { type MeanOptions, TermMetric } from '../term-metric';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  checkScoreOptions,
  classId,
  type FromLogits,
  fromLogits,
  type ScoreConfig,
  scoreReadingOf,
} from './label-options';

export interface ProbabilityOptions extends BuiltInOptions, BinaryLabelOptions {
  /** Whether the predictions are logits instead of probabilities. */
  fromLogits?: FromLogits;
  /** Whether each row is a distribution over classes. */
  multiClass?: boolean;
}

export interface BrierScoreOptions extends ProbabilityOptions, MeanOptions {}

const PROBABILITY = { ...BINARY_LABEL_SCHEMA, fromLogits, multiClass: flag };

function checkMultiClass({
  multiClass,
  posLabel,
  classId: column = null,
}: Parsed<typeof PROBABILITY> & ScoreConfig): void {
  if (multiClass && (posLabel ?? column) !== null)
    throw badOption('multiClass', 'set only without posLabel and classId', multiClass);
}

/**
 * The mean squared gap between a probability and its outcome. With `multiClass` the gaps of a row
 * are summed, and halved for two classes, as in scikit-learn.
 *
 * @example
 * new BrierScore().updateState([0, 1], [0.5, 1]).result(); // => 0.125
 */
export class BrierScore extends TermMetric<typeof PROBABILITY> {
  constructor(options?: BrierScoreOptions) {
    super(options, PROBABILITY);
    checkMultiClass(this.options);
  }

  protected term(): Term {
    const areLogits = this.options.fromLogits === true;
    const name = areLogits ? 'brierOfLogits' : 'brier';
    const domains = { labels: ANY_NUMBER, predictions: areLogits ? ANY_NUMBER : PROBABILITIES };
    const scores = scoreReadingOf(this.options, 'For class ids, set multiClass: true.');
    if (this.options.multiClass)
      return { row: name, ...domains, classes: scores.labels, softmax: scores.softmax };
    return { element: name, ...domains, scores, areLogits, watchLabels: 'notBinary' };
  }
}

export interface CalibrationErrorOptions extends ProbabilityOptions {
  /** Bins of equal width, each including its upper edge. Defaults to 15. */
  numBins?: number;
  /** The bins' mean gap by weight (the default), or their largest gap. */
  norm?: 'expected' | 'maximum';
  /** Counts only this column. */
  classId?: ClassName | null;
}

/** One entry a bin. In an empty bin, all but the edges are 0. */
export interface ReliabilityCurve {
  lowerEdges: Float64Array;
  upperEdges: Float64Array;
  meanPrediction: Float64Array;
  positiveRate: Float64Array;
  weight: Float64Array;
}

const CALIBRATION = {
  ...BUILT_IN_SCHEMA,
  numBins: withDefault(integerFrom(1, LIMITS.thresholds - 1), 15),
  norm: withDefault(oneOf('expected', 'maximum'), 'expected'),
  ...PROBABILITY,
  classId,
} satisfies Schema<CalibrationErrorOptions>;

/**
 * The gap between predicted probability and the observed rate of positives, bin by bin. With
 * `multiClass`, that between a row's highest probability and how often its class is the label.
 *
 * @example
 * new CalibrationError({ numBins: 2 }).updateState([0, 1], [0.25, 0.75]).result(); // => 0.25
 */
export class CalibrationError extends Metric<number, Bins, Parsed<typeof CALIBRATION>> {
  constructor(options?: CalibrationErrorOptions) {
    super(readOptions(new.target.name, options, CALIBRATION));
    checkMultiClass(this.options);
    checkScoreOptions(this.options);
  }

  protected initialState(): CalibrationBins {
    const { numBins: bins, multiClass } = this.options;
    return new CalibrationBins({
      bins,
      multiClass,
      fromLogits: this.options.fromLogits === true,
      ...scoreReadingOf(this.options, 'For class ids, set multiClass: true, or classId.'),
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected compute({ bins }: Bins): number {
    let gaps = 0;
    let total = 0;
    let largest = 0;
    for (const { weight, positives, expected } of bins) {
      const gap = Math.abs(positives - expected);
      gaps += gap;
      total += weight;
      largest = Math.max(largest, ratio(gap, weight));
    }
    if (total === 0) return undefinedAs(this.options);
    return this.options.norm === 'maximum' ? largest : ratio(gaps, total);
  }

  reliabilityCurve(): ReliabilityCurve {
    const { bins } = read(this[SOURCE]);
    return withJsonLists({
      lowerEdges: Float64Array.from(bins, (_, i) => i / bins.length),
      upperEdges: Float64Array.from(bins, (_, i) => (i + 1) / bins.length),
      meanPrediction: Float64Array.from(bins, (bin) => ratio(bin.expected, bin.weight)),
      positiveRate: Float64Array.from(bins, (bin) => ratio(bin.positives, bin.weight)),
      weight: Float64Array.from(bins, (bin) => bin.weight),
    });
  }
}
