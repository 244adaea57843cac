import { type AllMoments, type ColumnMoments, Moments } from '../states/moments';
import { type MetricOps, stream } from './ops';
import { type Feed, read, STREAMING, type StreamingOptions } from './options';

/** Weights are frequencies, so nothing is known until they sum to more than 1. */
function ofMoments(
  formula: (moments: ColumnMoments) => number,
  labels: Feed,
  predictions: Feed,
  options: unknown,
): MetricOps {
  const value = (state: AllMoments): number =>
    state.column(0).weight > 1 ? formula(state.column(0)) : NaN;
  return stream(
    { state: new Moments({ perColumn: false, skipInvalid: false }), value },
    { labels, predictions },
    read(options, STREAMING),
  );
}

/** The unbiased sample covariance; NaN until the weights sum to more than 1. */
export function streaming_covariance(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofMoments(({ products, weight }) => products / (weight - 1), labels, predictions, options);
}

/** Pearson's correlation over all elements; NaN while either side is constant. */
export function streaming_pearson_correlation(
  predictions: Feed,
  labels: Feed,
  options?: StreamingOptions,
): MetricOps {
  return ofMoments(
    (sums) => sums.products / (Math.sqrt(sums.labelSquares) * Math.sqrt(sums.predictionSquares)),
    labels,
    predictions,
    options,
  );
}
