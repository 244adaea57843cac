import { checkLimit, LIMITS } from '../base/limits';
import type { Batch } from '../input/batch';
import type { Layout } from '../input/layout';
import { type Shape, sizeOf } from '../input/tensor';
import { isAmount, savedNumbers } from '../serial/saved';
import { isEmpty, type LeafSpec, LeafState, NO_EXTENT, type Staged } from './leaf';
import type { Reducer } from './reducer';
import type { Commit } from './state';

/** A state that is one array of sums, allocated when the first data arrives. */
export abstract class DenseState<Spec extends LeafSpec> extends LeafState<Spec> {
  protected stored: Float64Array | undefined;
  #reducer: Reducer | undefined;

  /** The number of cells for each element of the extent. */
  protected abstract get cellsEach(): number;
  protected abstract createReducer(): Reducer;
  protected abstract layoutOf(batch: Batch): Layout;

  protected extentOf(layout: Layout): Shape {
    return this.extentRank === 0 ? NO_EXTENT : [layout.columns];
  }

  protected isValidCell(value: number, _cell: number): boolean {
    return isAmount(value);
  }

  protected addPairs(cells: Float64Array, pairs: Float64Array): void {
    for (let i = 0; i < pairs.length; i += 2) cells[pairs[i]] += pairs[i + 1];
  }

  protected addCells(cells: Float64Array, added: Float64Array): void {
    for (let i = 0; i < cells.length; i++) cells[i] += added[i];
  }

  protected get reducer(): Reducer {
    this.#reducer ??= this.createReducer();
    return this.#reducer;
  }

  /** The cells of the nth element of the extent, to read; zeros before any data. */
  protected cellsOf(nth: number): Float64Array {
    const size = this.cellsEach;
    return this.stored?.subarray(nth * size, (nth + 1) * size) ?? new Float64Array(size);
  }

  #allocated(extent: Shape, batch: Batch): Float64Array {
    this.checkExtent(extent, batch);
    if (this.stored) return this.stored;
    const size = sizeOf(extent) * this.cellsEach;
    checkLimit('the number of sums that the metric keeps', size, LIMITS.cells);
    return new Float64Array(size);
  }

  override update(batch: Batch): void {
    if (isEmpty(batch)) return;
    const layout = this.layoutOf(batch);
    const extent = this.extentOf(layout);
    const cells = this.#allocated(extent, batch);
    this.record(this.reducer.addTo(cells, layout), extent);
    this.stored = cells;
  }

  protected stageData(batch: Batch): Staged {
    const layout = this.layoutOf(batch);
    const extent = this.extentOf(layout);
    const cells = this.#allocated(extent, batch);
    const { pairs, skipped } = this.reducer.amounts(layout);
    const commit = (): void => {
      this.addPairs(cells, pairs);
      this.stored = cells;
    };
    return { commit, skipped, extent };
  }

  protected absorb(added: Float64Array | undefined): void {
    if (added && this.stored) this.addCells(this.stored, added);
    else this.stored ??= added?.slice();
  }

  protected stageMergeData({ stored }: this): Commit {
    return () => this.absorb(stored);
  }

  protected resetData(): void {
    this.stored = undefined;
  }

  protected saveData(): unknown {
    return this.stored ?? null;
  }

  protected loadData(saved: unknown): void {
    if (saved === null && this.spec.extent) return;
    const size = sizeOf(this.extent ?? NO_EXTENT) * this.cellsEach;
    this.stored = savedNumbers(saved, size, (value, cell) => this.isValidCell(value, cell));
  }
}
