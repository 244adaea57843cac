import { checkLimit, LIMITS } from '../base/limits';
import type { DenseCells } from '../cells/dense-cells';
import { type Shape, sizeOf } from '../input/tensor';
import { Table, type TableSpec } from './table';

/** A table that keeps all its cells. */
export abstract class DenseTable<Spec extends TableSpec, Reading> extends Table<
  Spec,
  DenseCells,
  Reading
> {
  protected override checkExtent(extent: Shape): void {
    const size = sizeOf(extent) * this.cells.width;
    checkLimit('the number of sums that the metric keeps', size, LIMITS.cells);
  }
}
