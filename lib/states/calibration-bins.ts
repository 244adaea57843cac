import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, PROBABILITIES } from '../input/domains';
import { byTopScore } from '../input/score-layout';
import { isAmount } from '../serial/saved';
import { binaryChecks, type ColumnSpec, planColumns } from './binary';
import { DenseTable } from './dense-table';
import type { Plan } from './table';
import { nativeThresholds } from './thresholds';

interface CalibrationSpec extends ColumnSpec {
  readonly bins: number;
  readonly fromLogits: boolean;
  /** Whether each row counts once, by its highest score. */
  readonly multiClass: boolean;
}

interface CalibrationBin {
  weight: number;
  positives: number;
  /** The weighted sum of the predicted probabilities. */
  expected: number;
}

export interface Bins {
  readonly bins: CalibrationBin[];
}

const reducerOf = memoized((spec: CalibrationSpec) => {
  const { bins, fromLogits } = spec;
  const thresholds = nativeThresholds({
    thresholds: bins + 1,
    scores: fromLogits ? 'logits' : 'probabilities',
  });
  return createReducer(
    { kind: 'calibration', thresholds, logits: fromLogits },
    binaryChecks(spec, fromLogits ? ANY_NUMBER : PROBABILITIES),
  );
});

/** Outcomes and predicted probabilities in bins of equal width. */
export class CalibrationBins extends DenseTable<CalibrationSpec, Bins> {
  constructor(spec: CalibrationSpec) {
    super(spec, new DenseCells(4 * (spec.bins + 1), PLAIN, isAmount));
  }

  protected plan(batch: Batch): Plan {
    const { spec } = this;
    const reducer = reducerOf(spec);
    if (!spec.multiClass) return planColumns(batch, spec, reducer, spec.fromLogits);
    return { reducer, layout: byTopScore(batch, spec, reducer.checks.predictions) };
  }

  /** A bin includes its upper edge. The histogram's bucket for scores of 0 joins the first bin. */
  at(group: number): Bins {
    const cells = this.cells.of(this.slotOf(group));
    const field = (bin: number, offset: number): number =>
      cells[4 * (bin + 1) + offset] + (bin === 0 ? cells[offset] : 0);
    const bins: CalibrationBin[] = [];
    for (let bin = 0; bin < this.spec.bins; bin++) {
      const positives = field(bin, 2);
      const expected = field(bin, 1) + field(bin, 3);
      bins.push({ weight: field(bin, 0) + positives, positives, expected });
    }
    return { bins };
  }
}
