import { refusal } from '../base/errors';
import type { Curve } from '../curves/curve';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, type Domain } from '../input/domains';
import { byElement, commonShape, type Layout, rowLength } from '../input/layout';
import type { Shape } from '../input/tensor';
import type { LeafSpec } from './leaf';
import type { Checks } from './reducer';
import type { State } from './state';

/** Which of a batch's columns count, and how. By default all are pooled. */
export interface ColumnSpec extends LeafSpec {
  readonly classId: number | null;
  /** One curve for each column. */
  readonly multiLabel: boolean;
  /** Weights of the pooled columns. */
  readonly columnWeights: readonly number[] | null;
}

export const POOLED = { classId: null, multiLabel: false, columnWeights: null } as const;

/** A state of scores against true-or-false labels. */
export interface CurveState extends State {
  /** 1 unless the state is multi-label, and then 0 until the number is known. */
  readonly labels: number;
  /** A closed curve runs from "nothing is positive" to "everything is". */
  curve(label: number, closed: boolean): Curve;
}

export function labelCount({ multiLabel }: ColumnSpec, extent: Shape | undefined): number {
  return multiLabel ? (extent?.[0] ?? 0) : 1;
}

export function binaryChecks({ skipInvalid }: LeafSpec, predictions: Domain): Checks {
  return { labels: ANY_NUMBER, predictions, skipInvalid, watchNegativeLabels: true };
}

/** Lays a batch out by element, with as many columns as the spec needs to know of. */
export function byColumn(
  batch: Batch,
  { classId, multiLabel, columnWeights }: ColumnSpec,
  topK: number | null = null,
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
