import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, type Domain, INTEGERS } from '../input/domains';
import { type Layout, operandOf, rowLength, weightsFor } from '../input/layout';
import { sameShape, sizeOf } from '../input/tensor';
import { DenseState } from './dense';
import { type LeafSpec, perSpec } from './leaf';
import { Reducer } from './reducer';

export interface RankingSpec extends LeafSpec {
  /** Null if the predictions are class ids, best first. */
  readonly k: number | null;
  readonly classId: number | null;
}

export interface RankingTotals {
  truePositives: number;
  falsePositives: number;
  falseNegatives: number;
  /** The weighted sum of each row's average precision. */
  averagePrecisions: number;
  weight: number;
}

/** Fills out the short rows of ragged labels. */
export const ABSENT = -Infinity;

const LABELS: Domain = { ...INTEGERS, padding: ABSENT };

const reducerOf = perSpec(
  ({ k, classId, skipInvalid }: RankingSpec) =>
    new Reducer(
      { kind: 'ranking', k, classId },
      {
        labels: LABELS,
        predictions: k === null ? INTEGERS : ANY_NUMBER,
        skipInvalid,
        watchNegativeLabels: false,
      },
    ),
);

/** How each row's best k classes compare with its set of labels. */
export class RankedLabels extends DenseState<RankingSpec> {
  protected get cellsEach(): number {
    return 5;
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
    const { yTrue, yPred, sampleWeight } = batch;
    const columns = rowLength(yPred);
    const shape = yPred.shape.slice(0, -1);
    if (columns < (this.spec.k ?? 0))
      throw refusal(
        'ERR_SHAPE',
        yPred.name,
        `rows of at least k = ${this.spec.k} scores`,
        yPred.showShape(),
      );
    if (!sameShape(yTrue.shape, shape) && !sameShape(yTrue.shape.slice(0, -1), shape)) {
      throw refusal(
        'ERR_SHAPE',
        yTrue.name,
        `class ids for each row of ${yPred.name}, which has ${yPred.showShape()}`,
        yTrue.showShape(),
      );
    }
    checkLimit(
      `the length of a row of ${yTrue.name}`,
      yTrue.size / sizeOf(shape),
      LIMITS.rowLength,
    );
    return {
      batch,
      shape,
      columns,
      labels: operandOf(yTrue),
      predictions: operandOf(yPred),
      weights: weightsFor(sampleWeight, shape),
    };
  }

  get totals(): RankingTotals {
    const [truePositives, falsePositives, falseNegatives, averagePrecisions, weight] =
      this.cellsOf(0);
    return { truePositives, falsePositives, falseNegatives, averagePrecisions, weight };
  }
}
