import { boolean, oneOf, optional, type Parsed, readOptions } from '../../base/options';
import type { Confusion, SeenClass } from '../../states/confusion';
import { undefinedAs } from '../config';
import { OUTLINE, type Outline } from '../metric';
import { willList } from '../result-size';
import {
  matthewsCorrelation,
  meanOfDefined,
  orElse,
  pooled,
  recallOf,
  sumBy,
} from './class-scores';
import { CLASSES_SCHEMA, type ClassesOptions, MatrixMetric } from './matrix-metric';

/**
 * By default an input is read as rows of scores if it has two or more axes and one value for each class
 * along `axis`, and otherwise as classes. Set these if ids could have that shape.
 */
export interface ConfusionMatrixOptions extends ClassesOptions {
  sparseYTrue?: boolean | null;
  sparseYPred?: boolean | null;
}

const MATRIX = {
  ...CLASSES_SCHEMA,
  sparseYTrue: optional(boolean),
  sparseYPred: optional(boolean),
};

export abstract class PlainMatrixMetric<Result> extends MatrixMetric<Result> {
  constructor(options?: ConfusionMatrixOptions) {
    super(readOptions(new.target.name, options, MATRIX));
  }
}

/**
 * The weight of each pair of classes. The result's rows are labels, its columns predictions.
 *
 * @example
 * const matrix = new ConfusionMatrix().updateState(['cat', 'dog', 'dog'], ['cat', 'dog', 'cat']);
 * matrix.result(); // => [[1, 0], [1, 1]]
 * matrix.classes; // => ['cat', 'dog']
 */
export class ConfusionMatrix extends PlainMatrixMetric<number[][]> {
  override get [OUTLINE](): Outline {
    return { ...super[OUTLINE], resultSize: (this.options.numClasses ?? 1) ** 2 };
  }

  protected compute(state: Confusion): number[][] {
    willList(state.names.length ** 2);
    return state.matrix();
  }
}

/**
 * The correlation between true and predicted classes, from -1 to 1. It has no value if either side
 * is constant.
 *
 * @example
 * new MatthewsCorrelation({ threshold: 0.5 }).updateState([0, 1, 1], [0.1, 0.7, 0.9]).result(); // => 1
 */
export class MatthewsCorrelation extends PlainMatrixMetric<number> {
  protected compute({ seen }: Confusion): number {
    return orElse(matthewsCorrelation(seen), undefinedAs(this.options));
  }
}

/**
 * The mean recall of the classes that occur as labels.
 *
 * @example
 * new BalancedAccuracy().updateState([0, 0, 0, 1], [0, 0, 0, 0]).result(); // => 0.5
 */
export class BalancedAccuracy extends PlainMatrixMetric<number> {
  protected compute({ seen }: Confusion): number {
    return orElse(meanOfDefined(seen.map(recallOf)), undefinedAs(this.options));
  }
}

export type KappaWeighting = 'linear' | 'quadratic' | null;

export interface CohenKappaOptions extends ConfusionMatrixOptions {
  /** For ordered classes: counts a disagreement by its distance, or by the square of that. */
  weighting?: KappaWeighting;
}

const KAPPA = { ...MATRIX, weighting: optional(oneOf('linear', 'quadratic')) };

type Cost = (gap: number) => number;

/** As a share of the total, like the disagreement seen, so that no weight is too large. */
function chanceDisagreement(classes: SeenClass[], total: number, cost: Cost | null): number {
  const costOf = ({ id, predicted }: SeenClass): number =>
    cost
      ? sumBy(classes, (other) => (other.predicted / total) * cost(id - other.id))
      : (total - predicted) / total;
  return sumBy(classes, (each) => each.actual && (each.actual / total) * costOf(each));
}

export function cohenKappa(counts: Confusion, weighting: KappaWeighting): number {
  const cost = weighting && (weighting === 'linear' ? Math.abs : (gap: number) => gap * gap);
  const { seen } = counts;
  const total = pooled(seen).predicted;
  let observed = 0;
  counts.forEach((actual, predicted, weight) => {
    if (actual !== predicted) observed += (weight / total) * (cost?.(actual - predicted) ?? 1);
  });
  const expected = chanceDisagreement(seen, total, cost);
  return expected > 0 ? 1 - observed / expected : NaN;
}

/**
 * Agreement beyond chance. It has no value if chance alone would agree always.
 *
 * @example
 * new CohenKappa().updateState([0, 0, 1, 1], [0, 1, 1, 1]).result(); // => 0.5
 */
export class CohenKappa extends MatrixMetric<number, Parsed<typeof KAPPA>> {
  constructor(options?: CohenKappaOptions) {
    super(readOptions(new.target.name, options, KAPPA));
  }

  protected compute(state: Confusion): number {
    return orElse(cohenKappa(state, this.options.weighting), undefinedAs(this.options));
  }
}
