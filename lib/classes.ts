// Every built-in metric. `deserialize` finds a class here by its name.
export { MetricSet } from './compose/metric-set';
export { Sliced } from './compose/sliced';
export { Windowed } from './compose/windowed';
export { Compared, Resampled } from './decide/resampling';
export {
  Accuracy,
  BinaryAccuracy,
  CategoricalAccuracy,
  ExactMatch,
  SparseCategoricalAccuracy,
  SparseTopKCategoricalAccuracy,
  TopKCategoricalAccuracy,
} from './metrics/classification/accuracy';
export {
  BalancedAccuracy,
  CohenKappa,
  ConfusionMatrix,
  MatthewsCorrelation,
} from './metrics/classification/agreement';
export { AUC, AveragePrecision } from './metrics/classification/auc';
export {
  BestFScore,
  EqualErrorRate,
  KolmogorovSmirnov,
} from './metrics/classification/best-threshold';
export { BrierScore, CalibrationError } from './metrics/classification/calibration';
export {
  FalseNegatives,
  FalsePositives,
  NegativePredictiveValue,
  Specificity,
  TrueNegatives,
  TruePositives,
} from './metrics/classification/counts';
export { F1Score, FBetaScore } from './metrics/classification/f-score';
export { CategoricalHinge, Hinge, SquaredHinge } from './metrics/classification/hinge';
export { BinaryIoU, IoU, MeanIoU, OneHotIoU, OneHotMeanIoU } from './metrics/classification/iou';
export { Precision, Recall } from './metrics/classification/precision-recall';
export {
  BinaryCrossentropy,
  CategoricalCrossentropy,
  KLDivergence,
  Perplexity,
  Poisson,
  SparseCategoricalCrossentropy,
} from './metrics/classification/probabilistic';
export {
  PrecisionAtRecall,
  RecallAtPrecision,
  SensitivityAtSpecificity,
  SpecificityAtSensitivity,
} from './metrics/classification/rate-at-target';
export {
  GroupAUC,
  HitRate,
  MeanAveragePrecision,
  MeanReciprocalRank,
  NDCG,
  PrecisionAtK,
  RecallAtK,
} from './metrics/ranking/ranking';
export { MeanMetricWrapper, MeanTensor } from './metrics/reduction';
export { Correlation, ExplainedVariance } from './metrics/regression/covariation';
export {
  LogCoshError,
  MeanAbsoluteError,
  MeanAbsolutePercentageError,
  MeanRelativeError,
  MeanSquaredError,
  MeanSquaredLogarithmicError,
  RootMeanSquaredError,
} from './metrics/regression/errors';
export { PinballLoss, TweedieDeviance } from './metrics/regression/losses';
export { R2Score } from './metrics/regression/r2';
export {
  ConcordanceCorrelation,
  CosineSimilarity,
  PearsonCorrelation,
} from './metrics/regression/similarity';
export { Quantile } from './metrics/values/quantile';
export { RowCount } from './metrics/values/row-count';
export { Max, Mean, Min, Sum, Variance } from './metrics/values/statistics';
