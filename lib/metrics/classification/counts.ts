import { readOptions } from '../../base/options';
import type { OperatingPoint } from '../../curves/operating-point';
import { quotient } from './class-scores';
import {
  COUNT_SCHEMA,
  type CountOptions,
  type PerThreshold,
  ThresholdedMetric,
  type Thresholds,
} from './thresholded';

export abstract class CountMetric<T extends Thresholds> extends ThresholdedMetric<PerThreshold<T>> {
  constructor(options?: CountOptions<T>) {
    super(readOptions(new.target.name, options, COUNT_SCHEMA));
  }
}

/**
 * The weight of the positive labels whose score is above the threshold.
 *
 * @example
 * new TruePositives().updateState([1, 1, 0], [0.9, 0.2, 0.8]).result(); // => 1
 */
export class TruePositives<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt(point: OperatingPoint): number {
    return point.truePositives;
  }
}

/**
 * The weight of the negative labels whose score is above the threshold.
 *
 * @example
 * new FalsePositives({ thresholds: [0.5, 0.85] }).updateState([1, 0], [0.9, 0.8]).result(); // => [1, 0]
 */
export class FalsePositives<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt(point: OperatingPoint): number {
    return point.falsePositives;
  }
}

/**
 * The weight of the negative labels whose score is not above the threshold.
 *
 * @example
 * new TrueNegatives().updateState([0, 0], [0.5, 0.8], [3, 1]).result(); // => 3
 */
export class TrueNegatives<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt(point: OperatingPoint): number {
    return point.trueNegatives;
  }
}

/**
 * The weight of the positive labels whose score is not above the threshold.
 *
 * @example
 * new FalseNegatives({ posLabel: 'spam' }).updateState(['spam', 'ham'], [0.2, 0.1]).result(); // => 1
 */
export class FalseNegatives<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt(point: OperatingPoint): number {
    return point.falseNegatives;
  }
}

/**
 * The share of negative labels that are predicted negative.
 *
 * @example
 * new Specificity().updateState([0, 0, 1], [0.1, 0.8, 0.9]).result(); // => 0.5
 */
export class Specificity<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt({ trueNegatives, falsePositives }: OperatingPoint): number {
    return quotient(trueNegatives, trueNegatives + falsePositives);
  }
}

/**
 * The share of predicted negatives that are right.
 *
 * @example
 * new NegativePredictiveValue().updateState([0, 1, 1], [0.1, 0.2, 0.9]).result(); // => 0.5
 */
export class NegativePredictiveValue<T extends Thresholds = number> extends CountMetric<T> {
  protected valueAt({ trueNegatives, falseNegatives }: OperatingPoint): number {
    return quotient(trueNegatives, trueNegatives + falseNegatives);
  }
}
