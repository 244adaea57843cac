import { badOption, proportion, readOptions } from '../../base/options';
import type { Curve } from '../../curves/curve';
import { bestPoint, type OperatingPoint, type Rate } from '../../curves/operating-point';
import { undefinedAs } from '../config';
import { JUMPS, type Jumps } from '../metric';
import { CURVE_SCHEMA, type CurveConfig, CurveMetric, type CurveOptions } from './curve-metric';

type Target = Rate | 'sensitivity';

/** The target alone, or options among which it is. */
export type TargetOptions<Name extends Target> = number | (CurveOptions & Record<Name, number>);

/** The best value of one rate among the thresholds at which another meets its target; else 0. */
export abstract class RateAtTarget extends CurveMetric<CurveConfig> {
  protected readonly isClosed = false;
  readonly #sought: Rate;
  readonly #held: Rate;
  readonly #target: number;

  constructor(sought: Rate, target: Target, options: unknown, rest: unknown[]) {
    if (rest.length > 0)
      throw badOption('the options', `one object, such as { ${target}: 0.8, numThresholds: 100 }`, [
        options,
        ...rest,
      ]);
    const given = typeof options === 'number' ? { [target]: options } : options;
    const config = readOptions(new.target.name, given, { ...CURVE_SCHEMA, [target]: proportion });
    super(config);
    this.#sought = sought;
    this.#held = target === 'sensitivity' ? 'recall' : target;
    this.#target = Reflect.get(config, target) as number;
  }

  override get [JUMPS](): Jumps {
    return { resolution: 0 };
  }

  #bestOn(curve: Curve): OperatingPoint | null {
    return bestPoint(curve, this.#sought, this.#held, this.#target);
  }

  protected valueOn(curve: Curve): number {
    return this.#bestOn(curve)?.[this.#sought] ?? undefinedAs(this.options);
  }

  protected override isDefinedOn({ positives, negatives }: Curve): boolean {
    return positives > 0 && (negatives > 0 || ![this.#sought, this.#held].includes('specificity'));
  }

  /** The threshold that gives the result, with its counts; null if none meets the target. */
  operatingPoint(): OperatingPoint | null {
    return this.#bestOn(this.curveOf(0));
  }
}

/**
 * The best recall at which specificity is at least the target.
 *
 * @example
 * const metric = new SensitivityAtSpecificity(0.9);
 * metric.updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 0.5
 */
export class SensitivityAtSpecificity extends RateAtTarget {
  constructor(options: TargetOptions<'specificity'>, ...rest: []) {
    super('recall', 'specificity', options, rest);
  }
}

/**
 * The best specificity at which recall is at least the target.
 *
 * @example
 * const metric = new SpecificityAtSensitivity(0.9);
 * metric.updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 0.5
 */
export class SpecificityAtSensitivity extends RateAtTarget {
  constructor(options: TargetOptions<'sensitivity'>, ...rest: []) {
    super('specificity', 'sensitivity', options, rest);
  }
}

/**
 * The best recall at which precision is at least the target.
 *
 * @example
 * new RecallAtPrecision(0.9).updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 0.5
 */
export class RecallAtPrecision extends RateAtTarget {
  constructor(options: TargetOptions<'precision'>, ...rest: []) {
    super('recall', 'precision', options, rest);
  }
}

/**
 * The best precision at which recall is at least the target.
 *
 * @example
 * new PrecisionAtRecall(0.9).updateState([0, 1, 0, 1], [0.2, 0.4, 0.6, 0.8]).result(); // => 2 / 3
 */
export class PrecisionAtRecall extends RateAtTarget {
  constructor(options: TargetOptions<'recall'>, ...rest: []) {
    super('precision', 'recall', options, rest);
  }
}
