// tf.contrib.metrics. Most streaming_* functions take predictions first.

export type { NestedArray } from './input/nested';
export * from './input-types';
export {
  auc_using_histogram,
  type EqualThresholdsOptions,
  type HistogramOptions,
  type PrecisionRecallData,
  precision_recall_at_equal_thresholds,
} from './tf1/bins';
export { type ConfusionMatrixOptions, cohen_kappa, confusion_matrix } from './tf1/classes';
export { type ConcatOptions, streaming_concat } from './tf1/concat';
export { streaming_covariance, streaming_pearson_correlation } from './tf1/covariance';
export * from './tf1/deprecated';
export type { Element, ElementArray, Elements } from './tf1/elements';
export {
  type AucData,
  type AucIntervalOptions,
  auc_with_confidence_intervals,
  streaming_dynamic_auc,
} from './tf1/exact';
export { get_collection, local_variables_initializer, reset_default_graph } from './tf1/graph';
export {
  type CurveGridOptions,
  f1_score,
  precision_at_recall,
  type RecallAtPrecisionOptions,
  recall_at_precision,
  streaming_curve_points,
} from './tf1/grid';
export {
  count,
  percentage_below as streaming_percentage_less,
  streaming_recall_at_k,
} from './tf1/means';
export type { MetricOps } from './tf1/ops';
export type {
  CollectionOptions,
  CurveOption,
  Feed,
  GridOptions,
  NameOption,
  StreamingOptions,
  WeightsOption,
} from './tf1/options';
export {
  type ClassIdOptions,
  type LabelSets,
  sparse_recall_at_top_k,
  streaming_sparse_average_precision_at_top_k,
  streaming_sparse_precision_at_top_k,
} from './tf1/ranking';
export * from './tf1/reordered';
export {
  type SetOptions,
  type Sets,
  set_difference,
  set_intersection,
  set_size,
  set_union,
} from './tf1/sets';
export { accuracy, aggregate_metric_map, aggregate_metrics } from './tf1/stateless';
