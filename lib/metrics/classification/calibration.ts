import { LIMITS } from '../../base/limits';
import {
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
import { ANY_NUMBER, PROBABILITIES } from '../../input/domains';
import { POOLED } from '../../states/binary';
import { type Bins, CalibrationBins } from '../../states/calibration-bins';
import type { Term } from '../../states/term-sum';
import { BUILT_IN_SCHEMA, skipsInvalid } from '../config';
import { Metric, SOURCE } from '../metric';
import { TermMetric } from '../term-metric';
import type { LogitsOptions } from './probabilistic';
import { classId } from './thresholded';

const BRIER = { fromLogits: flag };

/** The mean squared gap between a probability and its outcome. Labels are cast to bool. */
export class BrierScore extends TermMetric<typeof BRIER> {
  constructor(options?: LogitsOptions) {
    super(options, BRIER);
  }

  protected term(): Term {
    const common = { labels: ANY_NUMBER, castsLabels: true };
    if (this.options.fromLogits)
      return { element: 'brierOfLogits', predictions: ANY_NUMBER, ...common };
    return { element: 'brier', predictions: PROBABILITIES, ...common };
  }
}

export interface CalibrationErrorOptions extends LogitsOptions {
  /** Bins of equal width, each including its upper edge. Defaults to 15. */
  numBins?: number;
  /** The bins' mean gap by weight (the default), or their largest gap. */
  norm?: 'expected' | 'maximum';
  /** Counts only this column. */
  classId?: number | null;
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
  fromLogits: flag,
  classId,
} satisfies Schema<CalibrationErrorOptions>;

/** The gap between predicted probability and the observed rate of positives, bin by bin. */
export class CalibrationError extends Metric<number, Bins, Parsed<typeof CALIBRATION>> {
  constructor(options?: CalibrationErrorOptions) {
    super(readOptions(new.target.name, options, CALIBRATION));
  }

  protected initialState(): CalibrationBins {
    const { numBins: bins, fromLogits, classId: column } = this.options;
    return new CalibrationBins({
      bins,
      fromLogits,
      ...POOLED,
      classId: column,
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
    return this.options.norm === 'maximum' ? largest : ratio(gaps, total);
  }

  reliabilityCurve(): ReliabilityCurve {
    const { bins } = read(this[SOURCE]);
    return {
      lowerEdges: Float64Array.from(bins, (_, i) => i / bins.length),
      upperEdges: Float64Array.from(bins, (_, i) => (i + 1) / bins.length),
      meanPrediction: Float64Array.from(bins, (bin) => ratio(bin.expected, bin.weight)),
      positiveRate: Float64Array.from(bins, (bin) => ratio(bin.positives, bin.weight)),
      weight: Float64Array.from(bins, (bin) => bin.weight),
    };
  }
}
