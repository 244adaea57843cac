import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import { VALUES } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { FINITE } from '../input/domains';
import { byElement } from '../input/layout';
import { type Shaped, sizeOf } from '../input/shape';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

const reducerOf = memoized(({ skipInvalid }: TableSpec) =>
  createReducer({ kind: 'tensorSums' }, { labels: FINITE, predictions: FINITE, skipInvalid }),
);

const isValid = (value: number, cell: number): boolean =>
  cell === 0 ? !Number.isNaN(value) : value >= 0;

export interface TensorMeans {
  /** `standIn` is for the elements that have no weight. */
  means(standIn: number): Shaped<Float64Array>;
}

/** A weighted sum and a weight for each element of a batch of fixed shape. */
export class TensorSums extends DenseTable<TableSpec, TensorMeans> {
  constructor(spec: TableSpec) {
    super(spec, new DenseCells(2, PLAIN, isValid));
  }

  protected override get extentRank(): undefined {
    return undefined;
  }

  override get arity(): Arity {
    return VALUES;
  }

  override splits(): boolean {
    return false;
  }

  protected plan(batch: Batch): Plan {
    const layout = byElement(batch);
    return { reducer: reducerOf(this.spec), layout, extent: layout.shape };
  }

  at(group: number): TensorMeans {
    const shape = this.extentOf(group) ?? [0];
    const first = this.slotOf(group);
    const means = (standIn: number): Shaped<Float64Array> => {
      const data = new Float64Array(sizeOf(shape)).map((_, i) => {
        const weight = this.cells.get(first + i, 1);
        return weight > 0 ? this.cells.get(first + i, 0) / weight : standIn;
      });
      return { data, shape: [...shape] };
    };
    return { means };
  }
}
