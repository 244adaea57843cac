import type { Checks, Reducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, type Domain } from '../input/domains';
import { byScore, type ScoreReading } from '../input/score-layout';
import type { Plan, TableSpec } from './table';

/** For scores against true-or-false labels. */
export interface ColumnSpec extends ScoreReading, Omit<TableSpec, 'advice'> {
  /** Whether the caller has no `posLabel` to be told of, as in the TensorFlow 1 functions. */
  readonly castsLabels?: boolean;
}

export interface RankedSpec extends ColumnSpec {
  /** Changes no count, but logits and probabilities must not be merged. */
  readonly fromLogits: boolean;
}

export function nativeColumns({ multiLabel, columnWeights }: ColumnSpec) {
  return {
    perColumn: multiLabel,
    columnWeights: columnWeights && Float64Array.from(columnWeights),
  };
}

export function binaryChecks(
  { skipInvalid, castsLabels }: ColumnSpec,
  predictions: Domain,
): Checks {
  return {
    labels: ANY_NUMBER,
    predictions,
    skipInvalid,
    watchLabels: castsLabels ? 'negative' : 'notBinary',
  };
}

export function planColumns(
  batch: Batch,
  spec: ColumnSpec,
  reducer: Reducer,
  areLogits: boolean,
  topK: number | null = null,
): Plan {
  const layout = byScore(batch, spec, areLogits, topK);
  return spec.multiLabel ? { reducer, layout, extent: [layout.columns] } : { reducer, layout };
}
