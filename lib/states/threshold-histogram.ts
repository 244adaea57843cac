import { roundingEdge } from '../base/float32';
import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { type Curve, curveOfPoints, newPoints } from '../curves/curve';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, type Domain, PROBABILITIES } from '../input/domains';
import type { Shape } from '../input/shape';
import type { Column } from '../input/tensor';
import { isAmount } from '../serial/saved';
import { binaryChecks, type ColumnSpec, nativeColumns, planColumns } from './binary';
import { ScoreTable } from './score-table';
import type { Plan } from './table';
import { bucketCount, cutsOf, nativeThresholds, type ThresholdSpec } from './thresholds';

interface HistogramSpec extends ThresholdSpec, ColumnSpec {
  readonly topK: number | null;
  /** Replaces the usual check of the scores. */
  readonly domain?: Domain;
}

const reducerOf = memoized((spec: HistogramSpec) => {
  const { topK, classId, scores, domain } = spec;
  return createReducer(
    {
      kind: 'histogram',
      thresholds: nativeThresholds(spec),
      topK,
      topKColumn: topK === null ? null : classId,
      ...nativeColumns(spec),
    },
    binaryChecks(spec, domain ?? (scores === 'probabilities' ? PROBABILITIES : ANY_NUMBER)),
  );
});

const deployableThresholds = memoized((spec: HistogramSpec) => cutsOf(spec).map(roundingEdge));

/** The weight of negatives and of positives between each two thresholds. */
export class ThresholdHistogram extends ScoreTable<HistogramSpec, DenseCells> {
  constructor(spec: HistogramSpec) {
    super(spec, new DenseCells(2 * bucketCount(spec), PLAIN, isAmount));
  }

  protected override checkExtent([labels = 1]: Shape): void {
    this.cells.checkGroup(labels);
  }

  override get pieceSize(): number {
    const { topK, thresholds, scores } = this.spec;
    if (topK !== null) return 2 ** 18;
    return typeof thresholds === 'number' && scores === 'probabilities' ? 2 ** 21 : 2 ** 20;
  }

  override splits({ yPred }: Batch<Column>): boolean {
    return this.spec.topK === null || yPred.shape.length > 1;
  }

  protected plan(batch: Batch): Plan {
    return planColumns(
      batch,
      this.spec,
      reducerOf(this.spec),
      this.spec.scores === 'logits',
      this.spec.topK,
    );
  }

  /** A point for each threshold. Closing the even grid moves its ends outwards, as Keras's AUC does. */
  protected curveIn(slot: number, closed: boolean): Curve {
    const cells = this.cells.of(slot);
    const thresholds = deployableThresholds(this.spec);
    const isGrid = typeof this.spec.thresholds === 'number';
    const points = newPoints(thresholds.length + (closed && !isGrid ? 2 : 0));
    const { truePositives, falsePositives } = points;
    const lastMarked = closed && isGrid ? 2 : 1;
    let at = 0;
    let positives = 0;
    let negatives = 0;
    if (closed && !isGrid) points.thresholds[at++] = Infinity;
    for (let bucket = thresholds.length; bucket >= 0; bucket--) {
      // The even grid has no bucket above its last threshold.
      if (2 * bucket < cells.length) {
        negatives += cells[2 * bucket];
        positives += cells[2 * bucket + 1];
      }
      if (bucket < lastMarked && !(closed && bucket === 0)) continue;
      points.thresholds[at] = bucket > 0 ? thresholds[bucket - 1] : -Infinity;
      truePositives[at] = positives;
      falsePositives[at++] = negatives;
    }
    return curveOfPoints(points, positives, negatives);
  }
}
