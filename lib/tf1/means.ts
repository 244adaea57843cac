import { axis, badOption, checked, integer, integerFrom } from '../base/options';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, INTEGERS } from '../input/domains';
import { withCommonCodes } from '../input/equality';
import type { Shape, Shaped } from '../input/shape';
import { Tensor } from '../input/tensor';
import { warnDeprecated } from '../runtime/deprecation';
import { TensorSums } from '../states/tensor-sums';
import { type Sums, TermSum } from '../states/term-sum';
import { EQUAL, type Term, VALUE } from '../states/terms';
import { type Elements, readMixed } from './elements';
import { type MetricOps, type Recipe, stream } from './ops';
import { type Feed, read, STREAMING, type StreamingOptions } from './options';

/** Unlike Keras 3, TensorFlow 1 gives every element the same weight. */
export function meanOf(term: Term, value = (sum: Sums): number => sum.mean): Recipe<Sums, number> {
  return { state: new TermSum({ term, averagesSamples: false, skipInvalid: false }), value };
}

/** The weighted mean of all elements. */
export function mean(values: Feed, options?: StreamingOptions): MetricOps {
  return stream(meanOf(VALUE), { values }, read(options, STREAMING));
}

/** The weighted mean of each element, over batches of one shape. */
export function mean_tensor(
  values: Feed,
  options?: StreamingOptions,
): MetricOps<Shaped<Float64Array>> {
  return stream(
    { state: new TensorSums({ skipInvalid: false }), value: (sums) => sums.means(0) },
    { values },
    read(options, STREAMING),
  );
}

/** The number of elements, or the sum of their weights. */
export function count(values: Feed<Elements>, options?: StreamingOptions): MetricOps {
  return stream(
    { ...equality(), value: (sum) => sum.weight },
    { values },
    read(options, STREAMING),
  );
}

/** A string may meet a number here, which the state would refuse. */
const comparable = (tensors: Tensor[]): readonly Tensor[] =>
  tensors.some(({ dictionary }) => dictionary) ? withCommonCodes(tensors) : tensors;

function equality(): Recipe<Sums, number> {
  return {
    ...meanOf(EQUAL),
    read: (values, names) => comparable(values.map((value, i) => readMixed(value, names[i]))),
  };
}

/** How often a prediction equals its label. They may be strings. */
export function accuracy(
  labels: Feed<Elements>,
  predictions: Feed<Elements>,
  options?: StreamingOptions,
): MetricOps {
  return stream(equality(), { labels, predictions }, read(options, STREAMING));
}

const anyNumber = checked<number>(
  'a number',
  (value) => typeof value === 'number' && !Number.isNaN(value),
);

/** The share, from 0 to 1, of values below the threshold. Both are rounded to float32. */
export function percentage_below(
  values: Feed,
  threshold: number,
  options?: StreamingOptions,
): MetricOps {
  const term: Term = {
    element: 'below',
    parameter: anyNumber(threshold, 'threshold'),
    labels: ANY_NUMBER,
    predictions: ANY_NUMBER,
  };
  return stream(meanOf(term), { values }, read(options, STREAMING));
}

/** The mean of `|predictions - labels|`. */
export function mean_absolute_error(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return stream(
    meanOf({ element: 'absoluteError' }),
    { labels, predictions },
    read(options, STREAMING),
  );
}

/** The mean of `(predictions - labels)²`. */
export function mean_squared_error(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return stream(
    meanOf({ element: 'squaredError' }),
    { labels, predictions },
    read(options, STREAMING),
  );
}

/** The square root of the mean squared error over all batches. */
export function root_mean_squared_error(
  labels: Feed,
  predictions: Feed,
  options?: StreamingOptions,
): MetricOps {
  return stream(
    meanOf({ element: 'squaredError' }, (sum) => Math.sqrt(sum.mean)),
    { labels, predictions },
    read(options, STREAMING),
  );
}

/** The mean of `|predictions - labels| / normalizer`; where that is 0 the error counts as 0. */
export function mean_relative_error(
  labels: Feed,
  predictions: Feed,
  normalizer: Feed,
  options?: StreamingOptions,
): MetricOps {
  return stream(
    meanOf({ element: 'relativeError' }),
    { labels, predictions, normalizer },
    read(options, STREAMING),
  );
}

const reshaped = (tensor: Tensor, shape: Shape): Tensor =>
  new Tensor(tensor.name, tensor.plain().data, shape);

/** TensorFlow keeps `dim` in the weights, with length 1, and takes a flat array as one row. */
function asRows(batch: Batch, dim: number): Batch {
  const { yTrue, yPred, sampleWeight } = batch;
  if (yPred.shape.length === 1 && yTrue.shape.length === 1) {
    if (dim !== 0 && dim !== -1) throw badOption('dim', `an axis of the ${yPred.showShape()}`, dim);
    const lift = (tensor: Tensor): Tensor =>
      reshaped(tensor, dim < 0 ? [1, ...tensor.shape] : [...tensor.shape, 1]);
    return { ...batch, yTrue: lift(yTrue), yPred: lift(yPred) };
  }
  if (sampleWeight?.shape.length !== yPred.shape.length || sampleWeight.shape.at(dim) !== 1)
    return batch;
  return { ...batch, sampleWeight: reshaped(sampleWeight, sampleWeight.shape.toSpliced(dim, 1)) };
}

/** One minus the mean dot product along `dim`. The vectors must already have length 1. */
export function mean_cosine_distance(
  labels: Feed,
  predictions: Feed,
  dim: number,
  options?: StreamingOptions,
): MetricOps {
  const recipe = meanOf(
    { row: 'dot', axis: axis(integer(dim, 'dim'), 'dim') },
    (sum) => 1 - sum.mean,
  );
  return stream(
    { ...recipe, adjust: (batch) => asRows(batch, dim) },
    { labels, predictions },
    read(options, STREAMING),
  );
}

/**
 * How often fewer than k classes score above the label. Every tie is a hit, and a label that is no
 * class is a miss.
 * @deprecated Use `streaming_sparse_recall_at_k`.
 */
export function streaming_recall_at_k(
  predictions: Feed,
  labels: Feed,
  k: number,
  options?: StreamingOptions,
): MetricOps {
  warnDeprecated('streaming_recall_at_k', 'streaming_sparse_recall_at_k');
  const term: Term = {
    row: 'sparseTopKMatch',
    sparse: true,
    parameter: integerFrom(1)(k, 'k'),
    labels: INTEGERS,
    predictions: ANY_NUMBER,
  };
  return stream(
    { ...meanOf(term), isSparse: true },
    { labels, predictions },
    read(options, STREAMING),
  );
}
