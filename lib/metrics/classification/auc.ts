import {
  badOption,
  confidence,
  oneOf,
  optional,
  type Parsed,
  type Parser,
  positiveProportion,
  readOptions,
  type Schema,
  withDefault,
} from '../../base/options';
import {
  areaUnder,
  averagePrecision,
  type CurveName,
  rocArea,
  type SummationMethod,
} from '../../curves/area';
import type { Curve } from '../../curves/curve';
import { partialRocArea } from '../../curves/roc';
import {
  type Bounds,
  type ConfidenceInterval,
  delongInterval,
  hasBothClasses,
  rocBounds,
} from '../../curves/uncertainty';
import {
  type CurveAverage,
  CurveMetric,
  type CurveResult,
  curveMode,
  MULTI_LABEL_SCHEMA,
  type MultiLabelOptions,
} from './curve-metric';
import { thresholdList } from './thresholded';

export interface AUCOptions<A extends CurveAverage | null = CurveAverage>
  extends MultiLabelOptions<A> {
  /** Defaults to `'ROC'`. */
  curve?: CurveName | Lowercase<CurveName>;
  /** Defaults to `'interpolation'`. */
  summationMethod?: SummationMethod | Capitalize<SummationMethod>;
  /** Replaces the even grid. The two ends are added, and `numThresholds` follows. */
  thresholds?: ArrayLike<number> | null;
  /** Counts the ROC curve only up to this false positive rate, standardised as in scikit-learn. */
  maxFpr?: number | null;
}

function inAnyCase<T extends string>(...choices: T[]): Parser<T> {
  const spell = (value: unknown): unknown =>
    choices.find(
      (choice) => typeof value === 'string' && choice.toLowerCase() === value.toLowerCase(),
    ) ?? value;
  return withDefault((value, name) => oneOf(...choices)(spell(value), name), choices[0]);
}

const AUC_SCHEMA = {
  ...MULTI_LABEL_SCHEMA,
  curve: inAnyCase<CurveName>('ROC', 'PR', 'PRGAIN'),
  summationMethod: inAnyCase<SummationMethod>('interpolation', 'minoring', 'majoring'),
  thresholds: optional(thresholdList),
  maxFpr: optional(positiveProportion),
} satisfies Schema<AUCOptions>;

type AUCConfig = Parsed<typeof AUC_SCHEMA>;

function withOwnGrid(config: AUCConfig): AUCConfig {
  const { thresholds, mode } = config;
  if (!thresholds) return config;
  if (mode !== 'grid') throw badOption('thresholds', "set only with mode: 'grid'", thresholds);
  return {
    ...config,
    thresholds: thresholds.toSorted((a, b) => a - b),
    numThresholds: thresholds.length + 2,
  };
}

/**
 * The area under the ROC or a precision-recall curve. With one class only, the ROC area is 0.
 *
 * @example
 * const scores = [0.001, 0.002, 0.003, 0.004];
 * new AUC().updateState([0, 0, 1, 1], scores).result(); // => 0.5
 * new AUC({ mode: 'sketch' }).updateState([0, 0, 1, 1], scores).result(); // => 1
 */
export class AUC<A extends CurveAverage | null = CurveAverage> extends CurveMetric<
  AUCConfig,
  number[] | number[][],
  CurveResult<A>
> {
  protected readonly isClosed = true;

  constructor(options?: AUCOptions<A>) {
    super(withOwnGrid(readOptions(new.target.name, options, AUC_SCHEMA)));
    const { maxFpr, curve, summationMethod } = this.options;
    if (maxFpr !== null && (curve !== 'ROC' || summationMethod !== 'interpolation'))
      throw badOption('maxFpr', "set only for the curve 'ROC', with 'interpolation'", maxFpr);
  }

  protected valueOn(curve: Curve): number {
    const { maxFpr } = this.options;
    if (maxFpr !== null && hasBothClasses(curve)) return partialRocArea(curve, maxFpr);
    return areaUnder(curve, this.options.curve, this.options.summationMethod);
  }

  protected override isDefinedOn(curve: Curve): boolean {
    return this.options.curve === 'PR' ? curve.positives > 0 : hasBothClasses(curve);
  }

  #rocCurve(method: string, label: number | undefined): Curve | null {
    if (this.options.curve !== 'ROC')
      throw badOption('curve', `'ROC' for ${method}()`, this.options.curve);
    if (this.options.maxFpr !== null)
      throw badOption('maxFpr', `left out for ${method}()`, this.options.maxFpr);
    const curve = this.curveOf(label);
    return hasBothClasses(curve) ? curve : null;
  }

  /** An interval that is certain to contain the exact ROC AUC; null with one class only. */
  bounds(label?: number): Bounds | null {
    const curve = this.#rocCurve('bounds', label);
    if (!curve || this.options.mode !== 'exact') return curve && rocBounds(curve);
    const area = rocArea(curve);
    return { lower: area, upper: area };
  }

  /**
   * DeLong's interval for the sampling error, with weights as frequencies; null with one class
   * only. If a class weighs 1 or less, the variance is Infinity and the interval is 0 to 1. If the
   * classes are wholly apart or wholly tied, it is 0, and the interval a point, as in pROC.
   */
  confidenceInterval(level = 0.95, label?: number): ConfidenceInterval | null {
    confidence(level, 'level');
    const curve = this.#rocCurve('confidenceInterval', label);
    return curve && delongInterval(curve, level);
  }
}

const AVERAGE_PRECISION_SCHEMA = { ...MULTI_LABEL_SCHEMA, mode: curveMode('sketch') };

/**
 * scikit-learn's average precision. The default mode is `'sketch'`.
 *
 * @example
 * new AveragePrecision().updateState([1, 0, 0, 1], [0.9, 0.8, 0.7, 0.6]).result(); // => 0.75
 */
export class AveragePrecision<A extends CurveAverage | null = CurveAverage> extends CurveMetric<
  Parsed<typeof AVERAGE_PRECISION_SCHEMA>,
  number[] | number[][],
  CurveResult<A>
> {
  protected readonly isClosed = true;

  constructor(options?: MultiLabelOptions<A>) {
    super(readOptions(new.target.name, options, AVERAGE_PRECISION_SCHEMA));
  }

  protected valueOn(curve: Curve): number {
    return averagePrecision(curve);
  }

  protected override isDefinedOn(curve: Curve): boolean {
    return curve.positives > 0;
  }
}
