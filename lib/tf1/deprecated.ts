// The functions of tf.contrib.metrics that TensorFlow deprecated for one of tf.compat.v1.metrics.
import type { Shaped } from '../input/shape';
import { warnDeprecated } from '../runtime/deprecation';
import * as counts from './counts';
import type { Elements } from './elements';
import { auc, CURVE_GRID, type CurveGridOptions } from './grid';
import * as means from './means';
import type { MetricOps } from './ops';
import { type Feed, read, type StreamingOptions } from './options';

function replacedBy<F extends (...args: never[]) => unknown>(name: string, replacement: F): F {
  const order = name === 'mean' || name === 'mean_tensor' ? '' : ', which takes labels first';
  warnDeprecated(`streaming_${name}`, `${name} from streamscore/v1${order}`);
  return replacement;
}

/** @deprecated Use `true_positives` from streamscore/v1, which takes labels first. */
export function streaming_true_positives(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('true_positives', counts.true_positives)(labels, predictions, options);
}

/** @deprecated Use `false_positives` from streamscore/v1, which takes labels first. */
export function streaming_false_positives(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('false_positives', counts.false_positives)(labels, predictions, options);
}

/** @deprecated Use `true_negatives` from streamscore/v1, which takes labels first. */
export function streaming_true_negatives(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('true_negatives', counts.true_negatives)(labels, predictions, options);
}

/** @deprecated Use `false_negatives` from streamscore/v1, which takes labels first. */
export function streaming_false_negatives(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('false_negatives', counts.false_negatives)(labels, predictions, options);
}

/** @deprecated Use `precision` from streamscore/v1, which takes labels first. */
export function streaming_precision(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('precision', counts.precision)(labels, predictions, options);
}

/** @deprecated Use `recall` from streamscore/v1, which takes labels first. */
export function streaming_recall(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('recall', counts.recall)(labels, predictions, options);
}

/** @deprecated Use `precision_at_thresholds` from streamscore/v1, which takes labels first. */
export function streaming_precision_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return replacedBy('precision_at_thresholds', counts.precision_at_thresholds)(
    labels,
    predictions,
    thresholds,
    options,
  );
}

/** @deprecated Use `recall_at_thresholds` from streamscore/v1, which takes labels first. */
export function streaming_recall_at_thresholds(
  predictions: Feed,
  labels: Feed,
  thresholds: ArrayLike<number>,
  options?: StreamingOptions,
): MetricOps<number[]> {
  return replacedBy('recall_at_thresholds', counts.recall_at_thresholds)(
    labels,
    predictions,
    thresholds,
    options,
  );
}

/** @deprecated Use `auc` from streamscore/v1, which takes labels first. */
export function streaming_auc(
  predictions: Feed,
  labels: Feed,
  options?: CurveGridOptions,
): MetricOps {
  return replacedBy('auc', auc)(labels, predictions, read(options, CURVE_GRID) as CurveGridOptions);
}

/** @deprecated Use `mean` from streamscore/v1. */
export function streaming_mean(values: Feed, options?: StreamingOptions): MetricOps {
  return replacedBy('mean', means.mean)(values, options);
}

/** @deprecated Use `mean_tensor` from streamscore/v1. */
export function streaming_mean_tensor(
  values: Feed,
  options?: StreamingOptions,
): MetricOps<Shaped<Float64Array>> {
  return replacedBy('mean_tensor', means.mean_tensor)(values, options);
}

/** @deprecated Use `accuracy` from streamscore/v1, which takes labels first. */
export function streaming_accuracy(
  predictions: Feed<Elements>,
  labels: Feed<Elements>,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('accuracy', means.accuracy)(labels, predictions, options);
}

/** @deprecated Use `mean_absolute_error` from streamscore/v1, which takes labels first. */
export function streaming_mean_absolute_error(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('mean_absolute_error', means.mean_absolute_error)(labels, predictions, options);
}

/** @deprecated Use `mean_squared_error` from streamscore/v1, which takes labels first. */
export function streaming_mean_squared_error(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('mean_squared_error', means.mean_squared_error)(labels, predictions, options);
}

/** @deprecated Use `root_mean_squared_error` from streamscore/v1, which takes labels first. */
export function streaming_root_mean_squared_error(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return replacedBy('root_mean_squared_error', means.root_mean_squared_error)(
    labels,
    predictions,
    options,
  );
}
