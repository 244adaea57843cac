import { checkLimit, LIMITS } from '../base/limits';
import type { Cells } from '../cells/cells';
import type { Curve } from '../curves/curve';
import type { Groups } from '../engine/groups';
import type { Update } from '../engine/update';
import type { Batch } from '../input/batch';
import type { Shape } from '../input/shape';
import type { ColumnSpec } from './binary';
import { Table } from './table';

/** What every curve metric reads. */
export interface Curves {
  /** 1 unless the state is multi-label, and then 0 until the number is known. */
  readonly labels: number;
  /** A closed curve runs from "nothing is positive" to "everything is". */
  curve(label: number, closed: boolean): Curve;
}

/** Past this, the weights of a few small batches could overflow once they are multiplied by it. */
const LARGE_COLUMN_WEIGHT = 1e280;

/** A table of scores against true-or-false labels, with a slot for each curve. */
export abstract class ScoreTable<Spec extends ColumnSpec, Memory extends Cells> extends Table<
  Spec,
  Memory,
  Curves
> {
  protected abstract curveIn(slot: number, closed: boolean): Curve;

  protected override get extentRank(): number {
    return this.spec.multiLabel ? 1 : 0;
  }

  protected override checkExtent([labels = 1]: Shape): void {
    checkLimit('the number of labels', labels, LIMITS.labels);
  }

  override stage(batch: Batch, groups: Groups, update: Update): void {
    if (this.spec.columnWeights?.some((weight) => weight > LARGE_COLUMN_WEIGHT))
      update.isRepeatable = false;
    super.stage(batch, groups, update);
  }

  at(group: number): Curves {
    return {
      labels: this.spec.multiLabel ? (this.extentOf(group)?.[0] ?? 0) : 1,
      curve: (label, closed) => this.curveIn(this.slotOf(group, label), closed),
    };
  }
}
