import { boolean, oneOf, optional, type Parsed, readOptions } from '../../base/options';
import { read } from '../../engine/store';
import type { Confusion, SeenClass } from '../../states/confusion';
import { OUTLINE, type Outline, SOURCE } from '../metric';
import {
  type Average,
  averaged,
  fBetaOf,
  matthewsCorrelation,
  pooled,
  precisionOf,
  recallOf,
  sumBy,
} from './class-scores';
import { CLASSES_SCHEMA, type ClassesOptions, MatrixMetric } from './matrix-metric';

/**
 * By default an input is read as rows of scores if it has two or more axes and `numClasses` values
 * along `axis`, and otherwise as class ids. Set these if ids could have that shape.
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

export interface ClassScores<T> {
  precision: T;
  recall: T;
  f1: T;
}

/** The lists have one entry a class. A score whose denominator is 0 is 0. */
export interface ClassificationReport extends ClassScores<number[]> {
  /** The weight of each class among the labels. */
  support: number[];
  accuracy: number;
  macro: ClassScores<number>;
  weighted: ClassScores<number>;
}

/** The weight of each pair of classes. The result's rows are labels, its columns predictions. */
export class ConfusionMatrix extends MatrixMetric<number[][]> {
  constructor(options: ConfusionMatrixOptions) {
    super(readOptions(new.target.name, options, MATRIX));
  }

  override get [OUTLINE](): Outline {
    return { ...super[OUTLINE], resultSize: this.options.numClasses ** 2 };
  }

  protected compute(state: Confusion): number[][] {
    return state.matrix();
  }

  /** Precision, recall and F1 for each class, and their averages. */
  report(): ClassificationReport {
    const { totals } = read(this[SOURCE]);
    const f1 = fBetaOf(1);
    const averages = (average: Average): ClassScores<number> => ({
      precision: averaged(totals, precisionOf, average),
      recall: averaged(totals, recallOf, average),
      f1: averaged(totals, f1, average),
    });
    return {
      precision: totals.map(precisionOf),
      recall: totals.map(recallOf),
      f1: totals.map(f1),
      support: totals.map((each) => each.actual),
      accuracy: recallOf(pooled(totals)),
      macro: averages('macro'),
      weighted: averages('weighted'),
    };
  }
}

/** The correlation between true and predicted classes, from -1 to 1; 0 if either is constant. */
export class MatthewsCorrelation extends MatrixMetric<number> {
  constructor(options: ConfusionMatrixOptions) {
    super(readOptions(new.target.name, options, MATRIX));
  }

  protected compute({ seen }: Confusion): number {
    return matthewsCorrelation(seen);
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
  return expected > 0 ? 1 - observed / expected : 0;
}

/** Agreement beyond chance; 0 if chance alone would agree always. */
export class CohenKappa extends MatrixMetric<number, Parsed<typeof KAPPA>> {
  constructor(options: CohenKappaOptions) {
    super(readOptions(new.target.name, options, KAPPA));
  }

  protected compute(state: Confusion): number {
    return cohenKappa(state, this.options.weighting);
  }
}
