import type { Batch } from '../input/batch';
import { ANY_NUMBER, PROBABILITIES } from '../input/domains';
import { columnOf, type Layout } from '../input/layout';
import { binaryChecks, byColumn, type ColumnSpec } from './binary';
import { DenseState } from './dense';
import { perSpec } from './leaf';
import { Reducer } from './reducer';
import { nativeThresholds } from './thresholds';

export interface CalibrationSpec extends ColumnSpec {
  readonly bins: number;
  readonly fromLogits: boolean;
}

export interface CalibrationBin {
  weight: number;
  positives: number;
  /** The weighted sum of the predicted probabilities. */
  expected: number;
}

const reducerOf = perSpec((spec: CalibrationSpec) => {
  const { bins, fromLogits } = spec;
  const thresholds = nativeThresholds({
    thresholds: bins + 1,
    scores: fromLogits ? 'logits' : 'probabilities',
  });
  return new Reducer(
    { kind: 'calibration', thresholds, logits: fromLogits },
    binaryChecks(spec, fromLogits ? ANY_NUMBER : PROBABILITIES),
  );
});

/** Outcomes and predicted probabilities in bins of equal width. */
export class CalibrationBins extends DenseState<CalibrationSpec> {
  protected get cellsEach(): number {
    return 4 * (this.spec.bins + 1);
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
    const layout = byColumn(batch, this.spec);
    return this.spec.classId === null ? layout : columnOf(layout, this.spec.classId);
  }

  /** A bin includes its upper edge. The histogram's bucket for scores of 0 joins the first bin. */
  get bins(): CalibrationBin[] {
    const cells = this.cellsOf(0);
    return Array.from({ length: this.spec.bins }, (_, bin) => {
      const field = (offset: number): number =>
        cells[4 * (bin + 1) + offset] + (bin === 0 ? cells[offset] : 0);
      return { weight: field(0) + field(2), positives: field(2), expected: field(1) + field(3) };
    });
  }
}
