import * as classes from './classes';
import { registerBuiltIns } from './metrics/registry';

registerBuiltIns(classes);

export { ValueError, type ValueErrorCode } from './base/errors';
export * from './classes';
export {
  type EvaluateOptions,
  type EvaluationBatch,
  evaluate,
  type Progress,
} from './compose/evaluate';
export type { SlicedOptions } from './compose/sliced';
export type { WindowedOptions } from './compose/windowed';
export type { CurveTable } from './curves/curve';
export type { OperatingPoint } from './curves/operating-point';
export type { Bounds, ConfidenceInterval } from './curves/uncertainty';
export type { Keys, SliceKey } from './input/keys';
export type { Input, Labels } from './input/read';
export type { Shaped } from './input/tensor';
export type { ClassificationReport } from './metrics/classification/agreement';
export type { AUCOptions } from './metrics/classification/auc';
export type { ReliabilityCurve } from './metrics/classification/calibration';
export type { CurveMode } from './metrics/classification/curve-metric';
export { type AUCComparison, compareAUC } from './metrics/compare-auc';
export type { MetricConfig, MetricOptions } from './metrics/config';
export { deserialize } from './metrics/deserialize';
export { type AnyMetric, Metric, type Revivers } from './metrics/metric';
export { type RuntimeInfo, runtimeInfo, setNumThreads } from './runtime/control';
export type { MetricBatch } from './states/plain-state';
