// How a confusion matrix reads a batch: each side becomes class ids.
import type { Operand, Source } from '../../binding';
import { refusal } from '../base/errors';
import type { Batch } from '../input/batch';
import { placeOf } from '../input/class-names';
import { ANY_NUMBER, classIds, type Domain } from '../input/domains';
import { holdsText } from '../input/equality';
import {
  type Decoded,
  decodeIds,
  decodeTruths,
  type LabelSpec,
  masked,
  maskOfLabels,
  maskOfRows,
  withCodes,
} from '../input/labels';
import { byRow, holdsIdsOfRows, type Layout, rowLength } from '../input/layout';
import { holdsClasses, warnOfPredictedIds } from '../input/score-layout';
import type { Tensor } from '../input/tensor';

/** Whether each side holds class ids or rows along `axis`. Null lets the shapes decide. */
interface InputForm {
  readonly sparseYTrue: boolean | null;
  readonly sparseYPred: boolean | null;
  readonly axis: number;
  /** What to do, if a predicted class turns out to be a fraction. */
  readonly advice?: string;
  /** What to do, if rows of scores arrive where one prediction is expected for each label. */
  readonly rowsAdvice?: string;
}

export const CLASS_IDS: InputForm = { sparseYTrue: true, sparseYPred: true, axis: -1 };

/** A prediction is a score, and positive if as a float32 it is above the cut. */
export interface BinaryScores {
  readonly cut: number;
  readonly domain: Domain;
}

export interface ConfusionReading {
  /** Null if the data decides. */
  readonly classes: number | null;
  readonly labels: LabelSpec;
  readonly scores: BinaryScores | null;
  readonly form: InputForm;
}

/** The axis of each side's rows, or null if it holds ids; and the length of those rows. */
interface Sides {
  readonly labelAxis: number | null;
  readonly predictionAxis: number | null;
  readonly width: number | undefined;
}

export function sidesOf(batch: Batch, { classes, form }: ConfusionReading): Sides {
  const { yTrue, yPred } = batch;
  const { axis } = form;
  const hasIds = holdsIdsOfRows(batch, axis);
  const looksLikeRows = (tensor: Tensor, other: Tensor): boolean => {
    const length = tensor.shape.length < 2 || holdsText(tensor) ? 0 : (tensor.shape.at(axis) ?? 0);
    if (classes !== null) return length === classes && classes > 1;
    return length > 1 && tensor.shape.length >= other.shape.length;
  };
  const axisOf = (tensor: Tensor, hasRows: boolean): number | null => {
    if (!hasRows) return null;
    if (rowLength(tensor, axis) === (classes ?? tensor.shape.at(axis))) return axis;
    const expected = `rows of numClasses = ${classes} values along axis ${axis}`;
    throw refusal('ERR_SHAPE', tensor.name, expected, tensor.showShape());
  };
  const predictsRows = !(form.sparseYPred ?? !(hasIds || looksLikeRows(yPred, yTrue)));
  // Ids work wherever one-hot rows do.
  const labelsRows =
    !(hasIds && predictsRows) && !(form.sparseYTrue ?? !looksLikeRows(yTrue, yPred));
  if (hasIds && !predictsRows && !labelsRows && !holdsText(yPred)) {
    const expected = `one prediction for each label, of which there is ${yTrue.showShape()}`;
    throw refusal('ERR_SHAPE', yPred.name, expected, yPred.showShape(), form.rowsAdvice);
  }
  const [labelAxis, predictionAxis] = [axisOf(yTrue, labelsRows), axisOf(yPred, predictsRows)];
  const width = predictsRows ? yPred.shape.at(axis) : labelsRows ? yTrue.shape.at(axis) : undefined;
  return { labelAxis, predictionAxis, width };
}

/** Gives the ids of a side that holds no rows. */
export type IdDecoder = (
  tensor: Tensor,
  operand: Operand,
  side: 'labels' | 'predictions',
) => Decoded;

export function fixedIds({ labels, form }: ConfusionReading, count: number): IdDecoder {
  const ids = classIds(count);
  const predicted = { advice: form.advice, isAdviceForFractions: true, ...ids };
  return (tensor, operand, side) =>
    decodeIds(tensor, operand, labels, side, side === 'labels' ? ids : predicted);
}

/** The layout's columns are the number of classes, as the reduction takes it. */
export function byPair(
  batch: Batch,
  { labels: spec, scores }: ConfusionReading,
  { labelAxis, predictionAxis }: Sides,
  count: number,
  idsOf: IdDecoder,
): Layout {
  const { yTrue, yPred } = batch;
  const predictsScores = scores !== null && !(spec.posLabel !== null && holdsClasses(batch));
  const coded = withCodes(batch, labelAxis === null, predictionAxis === null && !predictsScores);
  const layout = byRow(coded, labelAxis, predictionAxis);
  const ofRows = (source: Source): Decoded => ({
    source: { operation: 'argmax', source, width: count },
    domain: ANY_NUMBER,
  });
  const ofIds: IdDecoder =
    spec.posLabel !== null && !spec.classes
      ? (tensor, operand) => decodeTruths(tensor, operand, spec)
      : idsOf;

  const labels = labelAxis === null ? ofIds(yTrue, layout.labels, 'labels') : ofRows(layout.labels);
  const predictions = predictsScores
    ? thresholded(batch, layout.predictions, scores, spec)
    : predictionAxis === null
      ? ofIds(yPred, layout.predictions, 'predictions')
      : ofRows(layout.predictions);
  const mask =
    labelAxis === null
      ? maskOfLabels(yTrue, layout.labels, spec)
      : maskOfRows(layout.labels, count, spec, false);
  const decoding = { labels, predictions, weights: masked(layout.weights, mask) };
  return { ...layout, batch, columns: count, decoding };
}

function thresholded(
  batch: Batch,
  source: Operand,
  { cut, domain }: BinaryScores,
  spec: LabelSpec,
): Decoded {
  warnOfPredictedIds(batch, spec);
  const { classes, posLabel } = spec;
  const positive = classes && posLabel !== null ? placeOf(posLabel, classes) : 1;
  const values = Float64Array.of(1 - positive, positive);
  return { source: { operation: 'above', source, parameter: cut, values, range: domain }, domain };
}
