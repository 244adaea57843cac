import type { DenseCells } from '../cells/dense-cells';
import { type Shape, sizeOf } from '../input/shape';
import { Table, type TableSpec } from './table';

/** A table that keeps all its cells. */
export abstract class DenseTable<Spec extends TableSpec, Reading> extends Table<
  Spec,
  DenseCells,
  Reading
> {
  protected override checkExtent(extent: Shape): void {
    this.cells.checkGroup(sizeOf(extent));
  }
}
