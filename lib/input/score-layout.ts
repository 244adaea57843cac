// Lays out labels with the scores of binary metrics: alone, pooled, or column by column.
import type { Operand, Source } from '../../binding';
import { refusal, ValueError } from '../base/errors';
import { hasWarned, warnOnce } from '../base/warnings';
import type { Batch } from './batch';
import { byClassRow } from './class-rows';
import { ANY_NUMBER, type Domain, LOGITS_OF_ROW } from './domains';
import { holdsText } from './equality';
import {
  decodeLabelIds,
  decodeTruths,
  isPlain,
  type LabelSpec,
  masked,
  maskOfLabels,
  maskOfRows,
  PLAIN_LABELS,
  withCodes,
  withExactNames,
} from './labels';
import {
  byElement,
  checkClassCount,
  columnOf,
  commonShape,
  holdsIdsOfRows,
  type Layout,
  operandOf,
  rowLength,
  shapeMismatch,
  weightsFor,
} from './layout';
import { asCodes } from './recoding';

/** How a metric reads labels and scores. By default all columns are pooled. */
export interface ScoreReading {
  readonly labels: LabelSpec;
  readonly classId: number | null;
  /** One curve for each column. */
  readonly multiLabel: boolean;
  /** Weights of the pooled columns. */
  readonly columnWeights: readonly number[] | null;
  /** Whether the caller has said that columns of classes are to be pooled. */
  readonly poolsClasses: boolean;
  /** Whether each row is normalised first. */
  readonly softmax: boolean;
  /** What to set, if class ids meet rows of scores that would be pooled. */
  readonly advice?: string;
}

export const POOLED: ScoreReading = {
  labels: PLAIN_LABELS,
  classId: null,
  multiLabel: false,
  columnWeights: null,
  poolsClasses: false,
  softmax: false,
};

function checkColumns(
  { yPred }: Batch,
  columns: number,
  reading: ScoreReading,
  topK: number | null,
): void {
  const { classId, columnWeights, labels } = reading;
  const refuse = (expected: string): never => {
    throw refusal('ERR_SHAPE', yPred.name, expected, yPred.showShape());
  };
  if (labels.posLabel === null) checkClassCount(yPred, columns, labels.classes?.length);
  if (classId !== null && classId >= columns) refuse(`rows with a column ${classId} for classId`);
  if (topK !== null && topK > columns) refuse(`rows of at least topK = ${topK} scores`);
  if (columnWeights && columnWeights.length !== columns)
    refuse(`rows of ${columnWeights.length} scores, one for each of labelWeights`);
  if (reading.softmax && columns < 2)
    refuse("rows of at least two logits for fromLogits: 'softmax'");
}

/** `areLogits` says whether the kernel will take the scores for logits. */
export function byScore(
  given: Batch,
  reading: ScoreReading,
  areLogits: boolean,
  topK: number | null = null,
): Layout {
  const { labels, classId, multiLabel, columnWeights, softmax } = reading;
  const usesColumns = classId !== null || multiLabel || columnWeights !== null || topK !== null;
  const hasIds = holdsIdsOfRows(given);
  if (!usesColumns && !softmax && !hasIds && isPlain(labels) && !given.yTrue.dictionary)
    return byElement(given);

  const batch = withExactNames(given, labels, false);
  if (hasIds && labels.posLabel !== null) throw idsWithPosLabel(batch);
  if (hasIds && !usesColumns && !reading.poolsClasses) {
    throw shapeMismatch(batch.yTrue, batch.yPred, reading.advice);
  }
  const shape = hasIds ? batch.yPred.shape : commonShape(batch);
  if (shape.length < 2 && labels.classes && labels.posLabel === null && !usesColumns) {
    throw new ValueError(
      'ERR_OPTION',
      'With one score for each label, say which of the classes is positive: set posLabel.',
    );
  }
  const needsRows = usesColumns || softmax || (labels.classes !== null && labels.posLabel === null);
  const leastRank = topK !== null && classId === null ? 1 : 2;
  const columns = needsRows || hasIds ? rowLength(batch.yPred, -1, shape, leastRank) : 1;
  if (needsRows) checkColumns(batch, columns, reading, topK);
  // `topK` ranks all the columns, and then picks its own.
  const column = topK === null ? classId : null;
  const layout = hasIds
    ? ofClassIds(batch, labels, columns, column)
    : ofTruths(batch, labels, columns, column, areLogits || softmax);
  return softmax ? withSoftmax(layout, columns, column) : layout;
}

function idsWithPosLabel({ yPred }: Batch): ValueError {
  const advice = 'For rows of scores, name the columns with classes in place of posLabel.';
  return refusal(
    'ERR_SHAPE',
    yPred.name,
    'one score for each label, with posLabel',
    yPred.showShape(),
    advice,
  );
}

function ofClassIds(batch: Batch, spec: LabelSpec, columns: number, column: number | null): Layout {
  const { yTrue, yPred, sampleWeight } = batch;
  const labels = operandOf(asCodes(yTrue));
  const ids = decodeLabelIds(yTrue, labels, spec, columns);
  const scores = operandOf(yPred);
  const rows = {
    batch,
    shape: yPred.shape,
    columns,
    labels: scores,
    predictions: scores,
    weights: weightsFor(sampleWeight, yPred.shape),
    sideInput: undefined,
    decoding: undefined,
  };
  const layout = column === null ? rows : columnOf(rows, column);
  const truths: Source =
    column === null
      ? { operation: 'oneHot', source: ids.source, width: columns }
      : {
          operation: 'lookup',
          source: ids.source,
          values: new Float64Array(columns).fill(1, column, column + 1),
          parameter: NaN,
        };
  const weights = masked(layout.weights, maskOfLabels(yTrue, labels, spec), layout.columns);
  return { ...layout, labels, decoding: { labels: { ...ids, source: truths }, weights } };
}

function ofTruths(
  batch: Batch,
  spec: LabelSpec,
  columns: number,
  column: number | null,
  areLogits: boolean,
): Layout {
  const { yTrue, yPred } = batch;
  const predictsClasses = spec.posLabel !== null && holdsClasses(batch);
  const rows = { ...byElement(withCodes(batch, true, predictsClasses), columns), batch };
  const layout = column === null ? rows : columnOf(rows, column);
  if (spec.posLabel === null && columns > 1) {
    // The labels are rows of truth values, and the names and ignored classes those of the columns.
    const mask = maskOfRows(rows.labels, columns, spec);
    const labels = decodeTruths(yTrue, layout.labels, PLAIN_LABELS);
    return {
      ...layout,
      decoding: { labels, weights: masked(layout.weights, mask, layout.columns) },
    };
  }
  if (predictsClasses && areLogits)
    throw refusal('ERR_TYPE', yPred.name, 'numbers, with fromLogits', 'predicted classes');
  if (!predictsClasses) warnOfPredictedIds(batch, spec);
  const decoding = {
    labels: decodeTruths(yTrue, layout.labels, spec),
    predictions: predictsClasses ? decodeTruths(yPred, layout.predictions, spec) : undefined,
    weights: masked(layout.weights, maskOfLabels(yTrue, layout.labels, spec)),
  };
  return { ...layout, decoding };
}

/** Whether the predictions are strings or booleans, which no score is. */
export function holdsClasses({ yPred, predictsBooleans }: Batch): boolean {
  return predictsBooleans === true || holdsText(yPred);
}

/** Under posLabel 2, a predicted 1 would be the highest score, and so count as a 2. */
export function warnOfPredictedIds({ yPred }: Batch, { posLabel }: LabelSpec): void {
  if (typeof posLabel === 'string' || posLabel === null || Number(posLabel) === 1) return;
  if (hasWarned('SCORES_LIKE_IDS')) return;
  for (let at = 0; at < yPred.data.length; at++) {
    const score = yPred.numberAt(at);
    if (score !== 0 && score !== 1) return;
  }
  warnOnce(
    'SCORES_LIKE_IDS',
    `All predictions are 0 or 1, and are read as scores for posLabel ${posLabel}. If they are predicted classes, pass 1 where that class is predicted and 0 elsewhere.`,
  );
}

const softmaxOf = (source: Operand, width: number): Source => ({
  operation: 'softmax',
  source,
  width,
});

/** For a layout whose units are rows. */
export function withRowSoftmax(layout: Layout): Layout {
  const predictions = {
    source: softmaxOf(layout.predictions, layout.columns),
    domain: LOGITS_OF_ROW,
  };
  return { ...layout, decoding: { ...layout.decoding, predictions } };
}

function withSoftmax(layout: Layout, width: number, column: number | null): Layout {
  const predictions = operandOf(layout.batch.yPred);
  const rows = softmaxOf(predictions, width);
  const source: Source =
    column === null ? rows : { operation: 'column', source: rows, width, parameter: column };
  const decoded = { source, domain: LOGITS_OF_ROW, together: column === null ? width : 1 };
  return { ...layout, predictions, decoding: { ...layout.decoding, predictions: decoded } };
}

/**
 * For the calibration of the top label: each row's highest score, against whether its class is the
 * label.
 */
export function byTopScore(
  batch: Batch,
  { labels, softmax }: ScoreReading,
  domain: Domain,
): Layout {
  const layout = byClassRow(batch, labels, -1, true);
  const { columns: width, predictions, decoding } = layout;
  const range = softmax ? ANY_NUMBER : domain;
  const highest = (source: Source): Source => ({ operation: 'argmax', source, width });
  const ids =
    decoding?.labels && holdsIdsOfRows(batch)
      ? validIds(decoding.labels.source, width)
      : highest(layout.labels);
  const rows = softmax ? softmaxOf(predictions, width) : predictions;
  return {
    ...layout,
    columns: 1,
    decoding: {
      weights: decoding?.weights,
      labels: {
        source: { operation: 'equal', source: ids, second: highest(predictions) },
        domain: decoding?.labels?.domain ?? ANY_NUMBER,
      },
      predictions: {
        source: { operation: 'max', source: rows, width, range },
        domain: softmax ? LOGITS_OF_ROW : domain,
      },
    },
  };
}

const validIds = (source: Source, count: number): Source => ({
  operation: 'lookup',
  source,
  values: new Float64Array(count).map((_, id) => id),
  parameter: NaN,
});
