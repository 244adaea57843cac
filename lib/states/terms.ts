// What a `TermSum` adds up, and how a batch is laid out for that.

import type { ElementTerm, LabelWatch, RowTerm, TermParameters } from '../../binding';
import { hasWarned, warnOnce } from '../base/warnings';
import type { Batch } from '../input/batch';
import { byClassId, byClassRow } from '../input/class-rows';
import { ANY_NUMBER, type Domain } from '../input/domains';
import { comparableIds, comparablePairs } from '../input/equality';
import {
  decodeIds,
  isPlain,
  type LabelSpec,
  masked,
  maskOfLabels,
  withCodes,
  withExactNames,
} from '../input/labels';
import { byElement, byRow, type Layout, operandOf } from '../input/layout';
import { byQuantity } from '../input/quantity';
import { asCodes } from '../input/recoding';
import { byScore, type ScoreReading, withRowSoftmax } from '../input/score-layout';

interface CommonTerm extends TermParameters {
  /** Finite numbers by default. Sparse labels must by default be columns of the row. */
  readonly labels?: Domain;
  readonly predictions?: Domain;
  readonly otherFault?: string;
  /** If the labels are classes, or rows over classes. */
  readonly classes?: LabelSpec;
}

interface ElementwiseTerm extends CommonTerm {
  readonly element: ElementTerm;
  readonly inputs?: 1;
  /** The only one of two inputs that it reads. */
  readonly side?: 'yTrue' | 'yPred';
  /** If the labels are truth values. */
  readonly scores?: ScoreReading;
  readonly areLogits?: boolean;
  readonly watchLabels?: LabelWatch;
}

interface RowwiseTerm extends CommonTerm {
  readonly row: RowTerm;
  readonly axis?: number;
  /** Whether the labels are always ids. */
  readonly sparse?: boolean;
  /** A term that gives the same from ids, and so needs no one-hot rows. */
  readonly forIds?: RowTerm | undefined;
  readonly softmax?: boolean;
  /** Whether only the order within a row counts, so that a row of one score says nothing. */
  readonly ranksColumns?: boolean;
  /** What to do, if the input is flat. */
  readonly advice?: string;
}

export type Term = ElementwiseTerm | RowwiseTerm;

export const VALUE: ElementwiseTerm = { element: 'value', inputs: 1 };

export const EQUAL: ElementwiseTerm = {
  element: 'equal',
  labels: ANY_NUMBER,
  predictions: ANY_NUMBER,
};

/** Undefined if the term finds nothing to read. */
export function layoutOf(term: Term, batch: Batch): Layout | undefined {
  if ('row' in term) return ofRows(term, batch);
  if (term.scores) return byScore(batch, term.scores, term.areLogits ?? false);
  if (term.element !== 'equal') return byQuantity(batch, term.side ?? null, term.classes);
  if (term.classes) warnOfScores(batch);
  return ofClassPairs(batch, term.classes, (pairs) => byElement(pairs), comparablePairs);
}

function ofRows(term: RowwiseTerm, batch: Batch): Layout {
  const { axis = -1, classes } = term;
  if (term.row === 'sortedIdsMatch')
    return ofClassPairs(batch, classes, (ids) => byRow(ids, null, axis), comparableIds);
  if (!classes) return byRow(batch, term.sparse ? null : axis, axis, term.advice);
  const layout = term.sparse
    ? byClassId(batch, classes, axis)
    : byClassRow(batch, classes, axis, term.forIds !== undefined);
  if (term.ranksColumns && layout.columns === 1) {
    warnOnce(
      'ONE_COLUMN',
      'Each row has a single score, which is always its highest, so the accuracy is always 1. For one score a label, use BinaryAccuracy.',
    );
  }
  return term.softmax ? withRowSoftmax(layout) : layout;
}

/** For labels and predictions that are both classes, and are only compared. */
function ofClassPairs(
  given: Batch,
  spec: LabelSpec | undefined,
  layOut: (batch: Batch) => Layout,
  comparable: (batch: Batch) => Batch,
): Layout {
  if (!spec || isPlain(spec)) return layOut(comparable(given));
  const batch = withExactNames(given, spec, true);
  const { yTrue, yPred } = batch;
  const layout = layOut(spec.classes ? withCodes(batch, true, true) : comparable(batch));
  const weights = masked(layout.weights, maskOfLabels(yTrue, operandOf(asCodes(yTrue)), spec));
  if (!spec.classes) return { ...layout, decoding: { weights } };
  const labels = decodeIds(yTrue, layout.labels, spec, 'labels', ANY_NUMBER);
  const predictions = decodeIds(yPred, layout.predictions, spec, 'predictions', ANY_NUMBER);
  return { ...layout, batch, decoding: { labels, predictions, weights } };
}

/** Scores hardly ever equal a label. Data that has them has them throughout, so a few rows tell. */
function warnOfScores({ yTrue, yPred }: Batch): void {
  if (hasWarned('SCORES_AS_CLASSES') || yTrue.dictionary || yPred.dictionary) return;
  const hasFractions = (tensor: Batch['yTrue']): boolean => {
    for (let at = 0; at < Math.min(tensor.data.length, 32); at++) {
      if (Math.abs(tensor.numberAt(at) % 1) > 0) return true;
    }
    return false;
  };
  if (!hasFractions(yPred) || hasFractions(yTrue)) return;
  warnOnce(
    'SCORES_AS_CLASSES',
    'Accuracy counts predictions that equal their labels, but the labels are whole and the predictions fractions. For scores, use BinaryAccuracy or CategoricalAccuracy.',
  );
}
