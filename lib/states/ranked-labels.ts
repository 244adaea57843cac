import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import { RAGGED_ROWS } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { ANY_NUMBER, INTEGERS } from '../input/domains';
import { itemsOf, operandOf, rowLength, weightsFor } from '../input/layout';
import { Ragged } from '../input/ragged';
import { sameShape, sizeOf } from '../input/shape';
import { isAmount } from '../serial/saved';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

interface RankingSpec extends TableSpec {
  /** Null if the predictions are class ids, best first. */
  readonly k: number | null;
  readonly classId: number | null;
}

export interface RankingTotals {
  truePositives: number;
  falsePositives: number;
  falseNegatives: number;
  /** The weighted sum of each row's average precision. A row without labels has 0 / 0. */
  averagePrecisions: number;
  weight: number;
}

const reducerOf = memoized(({ k, classId, skipInvalid }: RankingSpec) =>
  createReducer(
    { kind: 'atKSums', k, classId },
    {
      labels: INTEGERS,
      predictions: k === null ? INTEGERS : ANY_NUMBER,
      skipInvalid,
    },
  ),
);

/** How each row's best k classes compare with its set of labels. */
export class RankedLabels extends DenseTable<RankingSpec, RankingTotals> {
  constructor(spec: RankingSpec) {
    super(spec, new DenseCells(6, PLAIN, isAmount));
  }

  override get arity(): Arity {
    return RAGGED_ROWS;
  }

  protected plan(batch: Batch): Plan {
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
    const fits =
      sameShape(yTrue.shape, shape) ||
      (!(yTrue instanceof Ragged) && sameShape(yTrue.shape.slice(0, -1), shape));
    if (!fits) {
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
    const layout = {
      batch,
      shape,
      columns,
      labels: itemsOf(yTrue),
      predictions: operandOf(yPred),
      weights: weightsFor(sampleWeight, shape),
    };
    return { reducer: reducerOf(this.spec), layout };
  }

  at(group: number): RankingTotals {
    const [truePositives, falsePositives, falseNegatives, precisions, weight, unlabelled] =
      this.cells.of(this.slotOf(group));
    const averagePrecisions = unlabelled > 0 ? NaN : precisions;
    return { truePositives, falsePositives, falseNegatives, averagePrecisions, weight };
  }
}
