import { memoized } from '../base/memo';
import { DenseCells, MOMENTS } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import type { Domain } from '../input/domains';
import { byElement, commonShape, rowLength } from '../input/layout';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';
import { type ValueSpec, ValueTable, valueReducers } from './value-table';

interface MomentsSpec extends TableSpec {
  /** Whether the last axis holds separate outputs. A flat batch is always one output. */
  readonly perColumn: boolean;
}

/** Weighted sums; those of squares and products are of deviations from the means. */
export interface ColumnMoments {
  weight: number;
  labelMean: number;
  labelSquares: number;
  predictionMean: number;
  predictionSquares: number;
  products: number;
  squaredErrors: number;
}

const SQUARABLE: Domain = { low: -1e140, high: 1e140, expected: 'finite and within ±1e140' };

const reducerOf = memoized(({ skipInvalid }: MomentsSpec) =>
  createReducer({ kind: 'moments' }, { labels: SQUARABLE, predictions: SQUARABLE, skipInvalid }),
);

export interface AllMoments {
  /** The number of rows that have weight in any column. */
  readonly rows: number;
  /** 0 before any data. */
  readonly columns: number;
  column(nth: number): ColumnMoments;
}

/** The cells of `Moments` in native/kernels/kernels.h that may be negative. */
const SIGNED = [2, 3, 5, 6, 8];

const isValid = (value: number, cell: number): boolean =>
  SIGNED.includes(cell) ? !Number.isNaN(value) : value >= 0;

const newCells = (): DenseCells => new DenseCells(10, MOMENTS, isValid);

function momentsIn(cells: DenseCells, slot: number): ColumnMoments {
  const cell = (nth: number): number => cells.get(slot, nth);
  return {
    weight: cell(0),
    labelMean: cell(2) + cell(3),
    labelSquares: cell(4),
    predictionMean: cell(5) + cell(6),
    predictionSquares: cell(7),
    products: cell(8),
    squaredErrors: cell(9),
  };
}

/** Means, variances and covariance. */
export class Moments extends DenseTable<MomentsSpec, AllMoments> {
  constructor(spec: MomentsSpec) {
    super(spec, newCells());
  }

  protected override get extentRank(): number {
    return 1;
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  protected plan(batch: Batch): Plan {
    const shape = commonShape(batch);
    const columns = this.spec.perColumn && shape.length > 1 ? rowLength(batch.yPred, -1, shape) : 1;
    return { reducer: reducerOf(this.spec), layout: byElement(batch, columns), extent: [columns] };
  }

  at(group: number): AllMoments {
    return {
      rows: this.cells.get(this.slotOf(group), 1),
      columns: this.extentOf(group)?.[0] ?? 0,
      column: (nth) => momentsIn(this.cells, this.slotOf(group, nth)),
    };
  }
}

const valueReducerOf = valueReducers('moments', SQUARABLE);

/** Those of one value, which stands as the prediction. */
export class ValueMoments extends ValueTable<DenseCells, ColumnMoments> {
  constructor(spec: ValueSpec) {
    super(spec, newCells(), valueReducerOf);
  }

  at(group: number): ColumnMoments {
    return momentsIn(this.cells, this.slotOf(group));
  }
}
