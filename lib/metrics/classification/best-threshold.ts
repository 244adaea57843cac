import { LIMITS } from '../../base/limits';
import {
  integerFrom,
  type Parsed,
  positive,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import type { Curve } from '../../curves/curve';
import { highestPoint, type OperatingPoint } from '../../curves/operating-point';
import { equalErrorRate } from '../../curves/roc';
import { undefinedAs } from '../config';
import { JUMPS, type Jumps } from '../metric';
import {
  CURVE_SCHEMA,
  type CurveConfig,
  CurveMetric,
  type CurveOptions,
  curveMode,
} from './curve-metric';

const SCHEMA = {
  ...CURVE_SCHEMA,
  mode: curveMode('sketch'),
  numThresholds: withDefault(integerFrom(2, LIMITS.thresholds), 200),
} satisfies Schema<CurveOptions>;

/** A metric that looks for the threshold with the most of some merit. */
export abstract class BestThreshold<
  Config extends CurveConfig = CurveConfig,
> extends CurveMetric<Config> {
  protected readonly isClosed = true;

  protected abstract meritOn(
    curve: Curve,
  ): (truePositives: number, falsePositives: number) => number;

  #bestOn(curve: Curve): OperatingPoint | null {
    return this.isDefinedOn(curve) ? highestPoint(curve, this.meritOn(curve)) : null;
  }

  protected valueOn(curve: Curve): number {
    const point = this.#bestOn(curve);
    return point
      ? this.meritOn(curve)(point.truePositives, point.falsePositives)
      : undefinedAs(this.options);
  }

  /** The best threshold, and of equal ones the highest; null if the metric is undefined. */
  operatingPoint(): OperatingPoint | null {
    return this.#bestOn(this.curveOf(0));
  }
}

/**
 * The widest gap between the true and the false positive rate, on either side: SciPy's `ks_2samp`
 * statistic for the scores of the two classes. The default mode is `'sketch'`.
 *
 * @example
 * new KolmogorovSmirnov().updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 0.5
 */
export class KolmogorovSmirnov extends BestThreshold {
  constructor(options?: CurveOptions) {
    super(readOptions(new.target.name, options, SCHEMA));
  }

  protected meritOn({ positives, negatives }: Curve) {
    return (tp: number, fp: number): number => Math.abs(tp / positives - fp / negatives);
  }
}

/**
 * The rate at which false positives and false negatives are equally likely, on the interpolated ROC
 * curve. `operatingPoint()` is the threshold at which the two are nearest. The default mode is
 * `'sketch'`.
 *
 * @example
 * new EqualErrorRate().updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 0.5
 */
export class EqualErrorRate extends BestThreshold {
  constructor(options?: CurveOptions) {
    super(readOptions(new.target.name, options, SCHEMA));
  }

  override get [JUMPS](): Jumps {
    return { resolution: 0 };
  }

  protected meritOn({ positives, negatives }: Curve) {
    return (tp: number, fp: number): number => -Math.abs(1 - tp / positives - fp / negatives);
  }

  protected override valueOn(curve: Curve): number {
    return this.isDefinedOn(curve) ? equalErrorRate(curve) : undefinedAs(this.options);
  }
}

export interface BestFScoreOptions extends CurveOptions {
  /** How many times as much recall matters as precision. Defaults to 1. */
  beta?: number | null;
}

const BEST_F_SCORE = {
  ...SCHEMA,
  beta: withDefault(positive, 1),
} satisfies Schema<BestFScoreOptions>;

/**
 * The highest F-score of any threshold; undefined without positive labels. The default mode is
 * `'sketch'`.
 *
 * @example
 * const best = new BestFScore({ mode: 'exact' }).updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]);
 * best.result(); // => 0.8
 * best.operatingPoint()?.threshold; // => 0.2
 */
export class BestFScore extends BestThreshold<Parsed<typeof BEST_F_SCORE>> {
  constructor(options?: BestFScoreOptions) {
    super(readOptions(new.target.name, options, BEST_F_SCORE));
  }

  protected override isDefinedOn({ positives }: Curve): boolean {
    return positives > 0;
  }

  protected meritOn({ positives }: Curve) {
    // As a weighted mean of the two denominators, which no beta and no weights can overflow.
    const share = 1 / (1 + this.options.beta ** 2);
    return (tp: number, fp: number): number =>
      tp === 0 ? 0 : Math.min(1, tp / (share * (tp + fp) + (1 - share) * positives));
  }
}
