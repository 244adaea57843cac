import { refusal } from '../base/errors';
import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, FINITE } from '../input/domains';
import { byRow } from '../input/layout';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

/** The weighted counts behind one class's precision and recall. */
export interface ClassTotals {
  truePositives: number;
  predicted: number;
  actual: number;
}

export interface AllTotals {
  readonly totals: ClassTotals[];
}

export interface ClassSumsSpec extends TableSpec {
  /** Null predicts the highest score of each row. */
  readonly threshold: number | null;
}

const reducerOf = memoized(({ threshold, skipInvalid }: ClassSumsSpec) =>
  createReducer(
    { kind: 'classSums', threshold },
    { labels: FINITE, predictions: ANY_NUMBER, skipInvalid, watchNegativeLabels: false },
  ),
);

/** Totals for each column of soft or multi-hot labels. */
export class ClassSums extends DenseTable<ClassSumsSpec, AllTotals> {
  constructor(spec: ClassSumsSpec) {
    super(spec, new DenseCells(3, PLAIN, (value) => !Number.isNaN(value)));
  }

  protected override get extentRank(): number {
    return 1;
  }

  protected plan(batch: Batch): Plan {
    const layout = byRow(batch, -1, -1);
    if (layout.columns === 1 && this.spec.threshold === null) {
      const advice = 'A lone score is always the highest of its row, so set a threshold.';
      throw refusal(
        'ERR_SHAPE',
        batch.yPred.name,
        'rows of at least two scores',
        batch.yPred.showShape(),
        advice,
      );
    }
    return { reducer: reducerOf(this.spec), layout, extent: [layout.columns] };
  }

  at(group: number): AllTotals {
    const totals = Array.from({ length: this.extentOf(group)?.[0] ?? 0 }, (_, column) => {
      const cell = (nth: number): number => this.cells.get(this.slotOf(group, column), nth);
      return { truePositives: cell(0), predicted: cell(1), actual: cell(2) };
    });
    return { totals };
  }
}
