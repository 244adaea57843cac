import { checkLimit, LIMITS } from '../base/limits';
import type { Curve } from '../curves/curve';
import type { Batch } from '../input/batch';
import { columnOf, type Layout } from '../input/layout';
import { savedList, verify } from '../serial/saved';
import { byColumn, type ColumnSpec, type CurveState, labelCount } from './binary';
import { LeafState, NO_EXTENT, type Staged } from './leaf';
import { failedUnitOf } from './reducer';
import type { Commit } from './state';

/** The scores of one label. */
export interface ScoreStore<Self> {
  add(other: Self): void;
  curve(): Curve;
  save(): unknown;
  load(saved: unknown): void;
}

export interface StagedColumn<Store> {
  readonly skipped: number;
  /** `factor` multiplies the column's weights. */
  addTo(store: Store, factor: number): void;
}

/** A state with a store for each label, which takes a batch one column at a time. */
export abstract class PerLabelState<Spec extends ColumnSpec, Store extends ScoreStore<Store>>
  extends LeafState<Spec>
  implements CurveState
{
  protected stores: Store[] = [];

  protected abstract createStore(): Store;
  protected abstract stageColumn(layout: Layout): StagedColumn<Store>;

  protected override get extentRank(): number {
    return this.spec.multiLabel ? 1 : 0;
  }

  get labels(): number {
    return labelCount(this.spec, this.extent);
  }

  #store(label: number): Store {
    while (this.stores.length <= label) this.stores.push(this.createStore());
    return this.stores[label];
  }

  curve(label: number): Curve {
    return (this.stores[label] ?? this.createStore()).curve();
  }

  /** The layouts of the columns that count; undefined for one of weight 0. */
  #columnsOf(layout: Layout): (Layout | undefined)[] {
    const { classId, multiLabel, columnWeights } = this.spec;
    if (classId !== null) return [columnOf(layout, classId)];
    if (!multiLabel && !columnWeights) return [layout];
    checkLimit('the number of labels', layout.columns, LIMITS.labels);
    return Array.from({ length: layout.columns }, (_, i) =>
      columnWeights?.[i] === 0 ? undefined : columnOf(layout, i),
    );
  }

  /** Of the columns' refusals, the one in the earliest row names the batch's first bad value. */
  #stageColumns(columns: (Layout | undefined)[]): (StagedColumn<Store> | undefined)[] {
    const first: { row: number; error?: unknown } = { row: Infinity };
    const staged = columns.map((column) => {
      try {
        return column && this.stageColumn(column);
      } catch (error) {
        const row = failedUnitOf(error);
        if (row === undefined || row === 0) throw error;
        if (row < first.row) Object.assign(first, { row, error });
        return undefined;
      }
    });
    if (first.error) throw first.error;
    return staged;
  }

  protected stageData(batch: Batch): Staged {
    const { multiLabel, columnWeights } = this.spec;
    const layout = byColumn(batch, this.spec);
    const extent = multiLabel ? [layout.columns] : NO_EXTENT;
    this.checkExtent(extent, batch);

    const staged = this.#stageColumns(this.#columnsOf(layout));
    const commit = (): void => {
      for (const [i, column] of staged.entries())
        column?.addTo(this.#store(multiLabel ? i : 0), columnWeights?.[i] ?? 1);
    };
    return {
      commit,
      extent,
      skipped: staged.reduce((sum, column) => sum + (column?.skipped ?? 0), 0),
    };
  }

  protected stageMergeData(other: this): Commit {
    return () => {
      for (const [label, store] of other.stores.entries()) this.#store(label).add(store);
    };
  }

  protected resetData(): void {
    this.stores = [];
  }

  protected saveData(): unknown {
    return this.stores.map((store) => store.save());
  }

  protected loadData(saved: unknown): void {
    const stores = savedList(saved, 'labels');
    verify(
      this.labels <= LIMITS.labels &&
        (stores.length === this.labels ||
          (stores.length === 0 && (!this.spec.multiLabel || !!this.spec.extent))),
      'labels',
    );
    for (const [label, store] of stores.entries()) this.#store(label).load(store);
  }
}
