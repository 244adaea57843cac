// Metrics of a confusion matrix.

import { refusal } from '../base/errors';
import { LIMITS } from '../base/limits';
import { integerFrom, oneOf, optional } from '../base/options';
import { type Batch, NO_KEYS } from '../input/batch';
import { PLAIN_LABELS } from '../input/labels';
import { type Input, readTensor } from '../input/read';
import { Tensor } from '../input/tensor';
import { cohenKappa } from '../metrics/classification/agreement';
import { averaged, meanIoU, orElse, recallOf } from '../metrics/classification/class-scores';
import type { Confusion } from '../states/confusion';
import { ConfusionCounts } from '../states/confusion-counts';
import { CLASS_IDS } from '../states/confusion-layout';
import { fetch, type MetricOps, readingOf, stream, streamWith, weightsOf } from './ops';
import {
  anything,
  type Feed,
  NAME,
  type NameOption,
  read,
  STREAMING,
  type StreamingOptions,
  type WeightsOption,
} from './options';

export function countsOf(
  classes: number,
  least = 1,
  limit: number = LIMITS.classes,
): ConfusionCounts {
  integerFrom(least, limit)(classes, 'num_classes');
  return new ConfusionCounts({
    classes,
    labels: PLAIN_LABELS,
    scores: null,
    form: CLASS_IDS,
    skipInvalid: false,
  });
}

/** Intersection over union, averaged over the classes that appear. The update gives the matrix. */
export function mean_iou(
  labels: Feed,
  predictions: Feed,
  num_classes: number,
  options?: StreamingOptions,
): MetricOps<number, number[][]> {
  const state = countsOf(num_classes, 1, LIMITS.listedClasses);
  return streamWith(
    { state, value: ({ seen }) => orElse(meanIoU(seen), 0) },
    { labels, predictions },
    read(options, STREAMING),
    (counts) => counts.matrix(),
  );
}

/** The mean of every class's recall; one never seen counts as 0. The update lists the recalls. */
export function mean_per_class_accuracy(
  labels: Feed,
  predictions: Feed,
  num_classes: number,
  options?: StreamingOptions,
): MetricOps<number, number[]> {
  const value = ({ totals }: Confusion): number => averaged(totals, recallOf, 'macro', 0);
  return streamWith(
    { state: countsOf(num_classes), value },
    { labels, predictions },
    read(options, STREAMING),
    ({ totals }) => totals.map((each) => orElse(recallOf(each), 0)),
  );
}

function oneIdEach(batch: Batch): Batch {
  for (const ids of [batch.yTrue, batch.yPred]) {
    if (ids.size !== (ids.shape[0] ?? 1))
      throw refusal('ERR_SHAPE', ids.name, 'one class id a row', ids.showShape());
  }
  return batch;
}

/** Agreement beyond chance; 0 if chance alone would agree always. */
export function cohen_kappa(
  labels: Feed,
  predictions_idx: Feed,
  num_classes: number,
  options?: StreamingOptions,
): MetricOps {
  const value = (counts: Confusion): number => orElse(cohenKappa(counts, null), 0);
  return stream(
    { state: countsOf(num_classes, 2), value, adjust: oneIdEach },
    { labels, predictions_idx },
    read(options, STREAMING),
  );
}

export interface ConfusionMatrixOptions extends WeightsOption, NameOption {
  /** Defaults to one more than the largest id. */
  num_classes?: number | null;
  /** An integer type cuts the fraction off each weight. By default weights stay as they are. */
  dtype?: 'int32' | 'int64' | 'float32' | 'float64' | null;
}

const MATRIX = {
  ...NAME,
  weights: anything,
  num_classes: optional(integerFrom(1)),
  dtype: optional(oneOf('int32', 'int64', 'float32', 'float64')),
};

function largestId({ data }: Tensor): number {
  let largest = 0;
  for (const id of data) {
    if (id > largest && id < Infinity) largest = Math.floor(Number(id));
  }
  return largest;
}

/** A negative weight stays as it is, to be refused. */
function truncated({ name, data, shape }: Tensor): Tensor {
  return new Tensor(
    name,
    Float64Array.from(data as Float64Array, (weight) =>
      weight > 0 ? Math.trunc(Number(weight)) : Number(weight),
    ),
    shape,
  );
}

/** The matrix of one batch: rows are labels, columns predictions. It keeps no state. */
export function confusion_matrix(
  labels: Feed<Input>,
  predictions: Feed<Input>,
  options?: ConfusionMatrixOptions,
): number[][] {
  const { weights, num_classes, dtype } = read(options, MATRIX);
  const yTrue = readTensor(fetch(labels), 'labels');
  const yPred = readTensor(fetch(predictions), 'predictions');
  const given = weightsOf(fetch(weights));
  const state = countsOf(
    num_classes ?? 1 + Math.max(largestId(yTrue), largestId(yPred)),
    1,
    LIMITS.listedClasses,
  );
  const counts = readingOf(
    state,
    oneIdEach({
      yTrue,
      yPred,
      sampleWeight: given && dtype?.startsWith('int') ? truncated(given.plain()) : given,
      keys: NO_KEYS,
    }),
  );
  return num_classes === null && yTrue.data.length === 0 ? [] : counts.matrix();
}
