import './built-ins';

export type { Isa } from '../binding';
export { ValueError, type ValueErrorCode } from './base/errors';
export * from './classes';
export {
  type ArrowBatch,
  type Batches,
  type EvaluateOptions,
  type EvaluationBatch,
  evaluate,
  type Progress,
} from './compose/evaluate';
export type { Members, Results } from './compose/metric-set';
export type { AnySliceName, SliceName } from './compose/slice-index';
export type { SliceResults } from './compose/slice-names';
export type { SlicedOptions } from './compose/sliced';
export type { WindowedOptions } from './compose/windowed';
export type { InputsOf, ResultOf } from './compose/wrapper';
export type { CurveName, SummationMethod } from './curves/area';
export type { CurveTable } from './curves/curve';
export type { OperatingPoint, Rate } from './curves/operating-point';
export type { Bounds, ConfidenceInterval } from './curves/uncertainty';
export {
  type CheckOptions,
  check,
  type Finding,
  type Rule,
  type Status,
  type Verdict,
} from './decide/check';
export type { Comparison, Estimate } from './decide/estimates';
export type { ComparedOptions, ResampledOptions, ResultWith } from './decide/resampling';
export type { ClassName } from './input/class-names';
export type { Keys, SliceKey } from './input/keys';
export type { Quantity } from './input/quantity';
export type { ItemId, Judgments, Queries, QueryLabels, RaggedView } from './input/read-ragged';
export type { Units } from './input/units';
export * from './input-types';
export type {
  BinaryAccuracyOptions,
  ClassMeanOptions,
  ExactMatchOptions,
  SparseTopKOptions,
  TopKOptions,
} from './metrics/classification/accuracy';
export type {
  CohenKappaOptions,
  ConfusionMatrixOptions,
  KappaWeighting,
} from './metrics/classification/agreement';
export type { AUCOptions } from './metrics/classification/auc';
export type { ScoreAverage } from './metrics/classification/averaging';
export type { BestFScoreOptions } from './metrics/classification/best-threshold';
export type {
  BrierScoreOptions,
  CalibrationErrorOptions,
  ProbabilityOptions,
  ReliabilityCurve,
} from './metrics/classification/calibration';
export type { Average } from './metrics/classification/class-scores';
export type {
  CurveAverage,
  CurveMode,
  CurveOptions,
  CurveResult,
  MultiLabelOptions,
} from './metrics/classification/curve-metric';
export type { F1ScoreOptions, FBetaScoreOptions, PerClass } from './metrics/classification/f-score';
export type { HingeOptions } from './metrics/classification/hinge';
export type {
  BinaryIoUOptions,
  MeanIoUOptions,
  OneHotMeanIoUOptions,
  TargetClasses,
} from './metrics/classification/iou';
export type {
  BinaryLabelOptions,
  ClassOptions,
  FromLogits,
} from './metrics/classification/label-options';
export type {
  ClassesOptions,
  ClassificationReport,
  ClassScores,
} from './metrics/classification/matrix-metric';
export type { RateOptions, RateResult } from './metrics/classification/precision-recall';
export type {
  AxisOptions,
  BinaryCrossentropyOptions,
  CategoricalCrossentropyOptions,
  CrossentropyOptions,
  LogitsOptions,
  SmoothingOptions,
  SparseCategoricalCrossentropyOptions,
} from './metrics/classification/probabilistic';
export type { TargetOptions } from './metrics/classification/rate-at-target';
export type {
  CountOptions,
  PerThreshold,
  Thresholds,
} from './metrics/classification/thresholded';
export { type AUCComparison, compareAUC } from './metrics/compare-auc';
export type { BuiltInOptions, MetricConfig, MetricOptions } from './metrics/config';
export { deserialize } from './metrics/deserialize';
export {
  type AnyMetric,
  type AsyncOptions,
  type LabelsAndPredictions,
  Metric,
  type MetricClass,
  type Revivers,
  type Values,
} from './metrics/metric';
export type { QueryInputs, RankingOptions } from './metrics/ranking/query-metric';
export type { Gain, NDCGOptions } from './metrics/ranking/ranking';
export type { MeanMetricWrapperOptions, MetricFunction } from './metrics/reduction';
export type { ExplainedVarianceOptions } from './metrics/regression/covariation';
export type { MeanRelativeErrorOptions } from './metrics/regression/errors';
export type { PinballLossOptions, TweedieDevianceOptions } from './metrics/regression/losses';
export type { ClassAggregation, R2ScoreOptions } from './metrics/regression/r2';
export type { MeanOptions } from './metrics/term-metric';
export { type Drift, drift } from './metrics/values/drift';
export type { AnyQuantile, QuantileMode, QuantileOptions } from './metrics/values/quantile';
export type { InputsFor, ValueOptions } from './metrics/values/value-metric';
export type {
  BinaryPresetOptions,
  ClassesPresetOptions,
  MulticlassPresetOptions,
  MultilabelPresetOptions,
  RankingPresetOptions,
  RegressionPresetOptions,
} from './presets/options';
export { presets } from './presets/presets';
export type { SliceLabel } from './results/parts';
export { type ComparedRecord, type MetricRecord, type RecordOf, records } from './results/records';
export { type RuntimeInfo, runtimeInfo, setNumThreads } from './runtime/control';
export type { MetricBatch } from './states/plain-state';
