import { refusal } from '../base/errors';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, FINITE } from '../input/domains';
import { byRow, type Layout } from '../input/layout';
import { DenseState } from './dense';
import { type LeafSpec, perSpec } from './leaf';
import { Reducer } from './reducer';

/** The weighted counts behind one class's precision and recall. */
export interface ClassTotals {
  truePositives: number;
  predicted: number;
  actual: number;
}

export interface ClassSumsSpec extends LeafSpec {
  /** Null predicts the highest score of each row. */
  readonly threshold: number | null;
}

const reducerOf = perSpec(
  ({ threshold, skipInvalid }: ClassSumsSpec) =>
    new Reducer(
      { kind: 'classSums', threshold },
      { labels: FINITE, predictions: ANY_NUMBER, skipInvalid, watchNegativeLabels: false },
    ),
);

/** Totals for each column of soft or multi-hot labels. */
export class ClassSums extends DenseState<ClassSumsSpec> {
  protected get cellsEach(): number {
    return 3;
  }

  protected override get extentRank(): number {
    return 1;
  }

  protected override isValidCell(value: number): boolean {
    return !Number.isNaN(value);
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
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
    return layout;
  }

  get totals(): ClassTotals[] {
    return Array.from({ length: this.extent?.[0] ?? 0 }, (_, column) => {
      const [truePositives, predicted, actual] = this.cellsOf(column);
      return { truePositives, predicted, actual };
    });
  }
}
