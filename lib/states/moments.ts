import type { Batch } from '../input/batch';
import type { Domain } from '../input/domains';
import { byElement, commonShape, type Layout, rowLength } from '../input/layout';
import { addon } from '../runtime/addon';
import { DenseState } from './dense';
import { type LeafSpec, perSpec } from './leaf';
import { Reducer } from './reducer';

export interface MomentsSpec extends LeafSpec {
  /** Whether the last axis holds separate outputs. A flat batch is always one output. */
  readonly perColumn: boolean;
}

/** Weighted sums; those of squares and products are of deviations from the means. */
export interface ColumnMoments {
  weight: number;
  /** The number of elements whose weight is not 0. */
  count: number;
  labelMean: number;
  labelSquares: number;
  predictionMean: number;
  predictionSquares: number;
  products: number;
  squaredErrors: number;
}

const SQUARABLE: Domain = { low: -1e140, high: 1e140, expected: 'finite and within ±1e140' };

const reducerOf = perSpec(
  ({ skipInvalid }: MomentsSpec) =>
    new Reducer(
      { kind: 'moments' },
      { labels: SQUARABLE, predictions: SQUARABLE, skipInvalid, watchNegativeLabels: false },
    ),
);

/** Means, variances and covariance. Their cells do not add, so they are merged natively. */
export class Moments extends DenseState<MomentsSpec> {
  protected get cellsEach(): number {
    return 10;
  }

  protected override get extentRank(): number {
    return 1;
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  protected override isValidCell(value: number, cell: number): boolean {
    const isSigned = [2, 3, 5, 6, 8].includes(cell % this.cellsEach);
    return isSigned ? !Number.isNaN(value) : value >= 0;
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
    const shape = commonShape(batch);
    return byElement(
      batch,
      this.spec.perColumn && shape.length > 1 ? rowLength(batch.yPred, -1, shape) : 1,
    );
  }

  protected override addPairs(cells: Float64Array, pairs: Float64Array): void {
    const added = new Float64Array(cells.length);
    super.addPairs(added, pairs);
    this.addCells(cells, added);
  }

  protected override addCells(cells: Float64Array, added: Float64Array): void {
    addon.mergeMoments(cells, added);
  }

  override update(batch: Batch): void {
    this.stage(batch)();
  }

  column(nth: number): ColumnMoments {
    const [
      weight,
      count,
      labelOrigin,
      labelMean,
      labelSquares,
      predictionOrigin,
      predictionMean,
      predictionSquares,
      products,
      squaredErrors,
    ] = this.cellsOf(nth);
    return {
      weight,
      count,
      labelMean: labelOrigin + labelMean,
      labelSquares,
      predictionMean: predictionOrigin + predictionMean,
      predictionSquares,
      products,
      squaredErrors,
    };
  }
}
