import { DenseCells, EXTREMES } from '../cells/dense-cells';
import type { Bounds } from '../curves/uncertainty';
import { type ValueSpec, ValueTable, valueReducers } from './value-table';

const reducerOf = valueReducers('extremes');

const isValid = (value: number, cell: number): boolean =>
  cell === 0 ? value === 1 : Number.isFinite(value);

/** The lowest and the highest value that has weight; null if none has. */
export class Extremes extends ValueTable<DenseCells, Bounds | null> {
  constructor(spec: ValueSpec) {
    super(spec, new DenseCells(3, EXTREMES, isValid), reducerOf);
  }

  at(group: number): Bounds | null {
    const [isFound, lowest, highest] = this.cells.of(this.slotOf(group));
    // Adding 0 turns -0 into 0, which the order of the rows would otherwise choose between.
    return isFound ? { lower: lowest + 0, upper: highest + 0 } : null;
  }
}
