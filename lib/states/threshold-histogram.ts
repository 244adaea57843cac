import { type Curve, curveOfPoints, newPoints } from '../curves/curve';
import { type Batch, rowsOf } from '../input/batch';
import { ANY_NUMBER, type Domain, PROBABILITIES } from '../input/domains';
import { columnOf, type Layout } from '../input/layout';
import type { Column } from '../input/tensor';
import { binaryChecks, byColumn, type ColumnSpec, type CurveState, labelCount } from './binary';
import { DenseState } from './dense';
import { DeskCounter } from './desk';
import { roundingEdge } from './float32';
import { NO_EXTENT, perSpec } from './leaf';
import { Reducer } from './reducer';
import type { Grouping, State } from './state';
import { bucketCount, cutsOf, nativeThresholds, type ThresholdSpec } from './thresholds';

export interface HistogramSpec extends ThresholdSpec, ColumnSpec {
  readonly topK: number | null;
  /** Replaces the usual check of the scores. */
  readonly domain?: Domain;
}

function createReducer(spec: HistogramSpec, groups?: number): Reducer {
  const { topK, classId, multiLabel, columnWeights } = spec;
  return new Reducer(
    {
      kind: 'histogram',
      thresholds: nativeThresholds(spec),
      topK,
      topKColumn: topK === null ? null : classId,
      perColumn: multiLabel,
      columnWeights: columnWeights && Float64Array.from(columnWeights),
      groups,
    },
    binaryChecks(
      spec,
      spec.domain ?? (spec.scores === 'probabilities' ? PROBABILITIES : ANY_NUMBER),
    ),
  );
}

const reducerOf = perSpec((spec: HistogramSpec) => createReducer(spec));

const ignoresColumns = ({ topK, classId, multiLabel, columnWeights }: HistogramSpec): boolean =>
  topK === null && classId === null && !multiLabel && !columnWeights;

const deskCounterOf = perSpec(
  (spec: HistogramSpec) =>
    ignoresColumns(spec) && new DeskCounter(nativeThresholds(spec), reducerOf(spec).checks),
);

/** Every cell of every group is cleared and merged, which needs enough rows to be worth it. */
const GROUPED = { leastRows: 2 ** 15, leastRowsPerCell: 2, mostCells: 2 ** 20 };

const deployableThresholds = perSpec((spec: HistogramSpec) => cutsOf(spec).map(roundingEdge));

/** The weight of negatives and of positives between each two thresholds. */
export class ThresholdHistogram extends DenseState<HistogramSpec> implements CurveState {
  #deskCounter: DeskCounter | false | undefined;

  protected get cellsEach(): number {
    return 2 * bucketCount(this.spec);
  }

  protected override get extentRank(): number {
    return this.spec.multiLabel ? 1 : 0;
  }

  override get pieceSize(): number {
    const { topK, thresholds, scores } = this.spec;
    if (topK !== null) return 2 ** 18;
    return typeof thresholds === 'number' && scores === 'probabilities' ? 2 ** 21 : 2 ** 20;
  }

  override splits({ yPred }: Batch<Column>): boolean {
    return this.spec.topK === null || yPred.shape.length > 1;
  }

  override updateQuickly(yTrue: unknown, yPred: unknown): boolean {
    if (!this.stored) return false;
    this.#deskCounter ??= deskCounterOf(this.spec);
    return this.#deskCounter !== false && this.#deskCounter.count(this.stored, yTrue, yPred);
  }

  override fillGroups(batch: Batch, grouping: () => Grouping<State>): boolean {
    const { spec, cellsEach } = this;
    const rows = rowsOf(batch);
    // The kernel counts what it skips for the whole batch, not for each group.
    if (
      !ignoresColumns(spec) ||
      spec.skipInvalid ||
      rows < GROUPED.leastRows ||
      batch.yPred.size !== rows
    )
      return false;
    const { numbers, count, destination } = grouping();
    if (count * cellsEach > Math.min(GROUPED.mostCells, rows / GROUPED.leastRowsPerCell))
      return false;

    const cells = new Float64Array(count * cellsEach);
    createReducer(spec, count).addTo(cells, { ...this.layoutOf(batch), extras: numbers });
    for (let group = 0; group < count; group++) {
      const slice = destination(group) as this;
      slice.record(0, NO_EXTENT);
      slice.absorb(cells.subarray(group * cellsEach, (group + 1) * cellsEach));
    }
    return true;
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
    const { classId, topK } = this.spec;
    const layout = byColumn(batch, this.spec, topK);
    return classId === null || topK !== null ? layout : columnOf(layout, classId);
  }

  get labels(): number {
    return labelCount(this.spec, this.extent);
  }

  /** A point for each threshold. Closing the even grid moves its ends outwards, as Keras's AUC does. */
  curve(label: number, closed: boolean): Curve {
    const cells = this.cellsOf(label);
    const thresholds = deployableThresholds(this.spec);
    const isGrid = typeof this.spec.thresholds === 'number';
    const points = newPoints(thresholds.length + (closed && !isGrid ? 2 : 0));
    let at = 0;
    let positives = 0;
    let negatives = 0;
    const mark = (threshold: number): void => {
      points.thresholds[at] = threshold;
      points.truePositives[at] = positives;
      points.falsePositives[at++] = negatives;
    };

    if (closed && !isGrid) mark(Infinity);
    for (let bucket = thresholds.length; bucket >= 0; bucket--) {
      negatives += cells[2 * bucket] ?? 0;
      positives += cells[2 * bucket + 1] ?? 0;
      if (bucket > (closed && isGrid ? 1 : 0)) mark(thresholds[bucket - 1]);
    }
    if (closed) mark(-Infinity);
    return curveOfPoints(points, positives, negatives);
  }
}
