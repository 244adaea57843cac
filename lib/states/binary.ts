import { refusal } from '../base/errors';
import type { Checks, Reducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, type Domain } from '../input/domains';
import { byElement, columnOf, commonShape, type Layout, rowLength } from '../input/layout';
import type { Plan, TableSpec } from './table';

/** Which of a batch's columns count, and how. By default all are pooled. */
export interface ColumnSpec extends TableSpec {
  readonly classId: number | null;
  /** One curve for each column. */
  readonly multiLabel: boolean;
  /** Weights of the pooled columns. */
  readonly columnWeights: readonly number[] | null;
}

export const POOLED = { classId: null, multiLabel: false, columnWeights: null } as const;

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

export function binaryChecks({ skipInvalid }: TableSpec, predictions: Domain): Checks {
  return { labels: ANY_NUMBER, predictions, skipInvalid, watchNegativeLabels: true };
}

/** Lays a batch out by element, with as many columns as the spec needs to know of. */
function byColumn(
  batch: Batch,
  { classId, multiLabel, columnWeights }: ColumnSpec,
  topK: number | null,
): Layout {
  if (classId === null && !multiLabel && !columnWeights && topK === null) return byElement(batch);
  const { yPred } = batch;
  const columns = rowLength(
    yPred,
    -1,
    commonShape(batch),
    topK !== null && classId === null ? 1 : 2,
  );
  const refuse = (expected: string): never => {
    throw refusal('ERR_SHAPE', yPred.name, expected, yPred.showShape());
  };
  if (classId !== null && classId >= columns) refuse(`rows with a column ${classId} for classId`);
  if (topK !== null && topK > columns) refuse(`rows of at least topK = ${topK} scores`);
  if (columnWeights && columnWeights.length !== columns)
    refuse(`rows of ${columnWeights.length} scores, one for each of labelWeights`);
  return byElement(batch, columns);
}

export function planColumns(
  batch: Batch,
  spec: ColumnSpec,
  reducer: Reducer,
  topK: number | null = null,
): Plan {
  const layout = byColumn(batch, spec, topK);
  if (spec.multiLabel) return { reducer, layout, extent: [layout.columns] };
  // `topK` ranks all the columns, and then picks its own.
  const isOneColumn = spec.classId !== null && topK === null;
  return { reducer, layout: isOneColumn ? columnOf(layout, spec.classId) : layout };
}
