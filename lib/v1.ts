// tf.compat.v1.metrics. Every function takes labels first.

export * from './input-types';
export { mean_iou, mean_per_class_accuracy } from './tf1/classes';
export {
  false_negatives,
  false_negatives_at_thresholds,
  false_positives,
  false_positives_at_thresholds,
  precision,
  precision_at_thresholds,
  recall,
  recall_at_thresholds,
  true_negatives,
  true_negatives_at_thresholds,
  true_positives,
  true_positives_at_thresholds,
} from './tf1/counts';
export type { Element, Elements } from './tf1/elements';
export { get_collection, local_variables_initializer, reset_default_graph } from './tf1/graph';
export {
  type AucOptions,
  auc,
  type CurveGridOptions,
  sensitivity_at_specificity,
  specificity_at_sensitivity,
} from './tf1/grid';
export {
  accuracy,
  mean,
  mean_absolute_error,
  mean_cosine_distance,
  mean_relative_error,
  mean_squared_error,
  mean_tensor,
  percentage_below,
  root_mean_squared_error,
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
  average_precision_at_k,
  type ClassIdOptions,
  type LabelSets,
  precision_at_k,
  precision_at_top_k,
  recall_at_k,
  recall_at_top_k,
  sparse_average_precision_at_k,
  sparse_precision_at_k,
  type TopKOptions,
} from './tf1/ranking';
