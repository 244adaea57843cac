import { LIMITS } from '../base/limits';
import {
  badOption,
  listOf,
  oneOf,
  optional,
  type Parsed,
  readOptions,
  text,
} from '../base/options';
import * as metrics from '../classes';
import { type Members, MetricSet } from '../compose/metric-set';
import type { OwnSchema } from '../metrics/term-metric';
import {
  BINARY,
  type BinaryPresetOptions,
  CLASSES,
  type ClassesPresetOptions,
  MULTICLASS,
  MULTILABEL,
  type MulticlassPresetOptions,
  type MultilabelPresetOptions,
  RANKING,
  type RankingPresetOptions,
  REGRESSION,
  type RegressionPresetOptions,
} from './options';

const onUndefined = 'nan';

/** scikit-learn's clip for the log loss of float64 scores. */
const epsilon = 2 ** -52;

/** Tokens and pixels count once each, as they do in the members that are no means. */
const meanOver = 'elements';

function binary({ mode, threshold, fromLogits, ...labelling }: Parsed<typeof BINARY>) {
  if (labelling.classes && labelling.posLabel === null)
    throw badOption('posLabel', 'the positive one of the classes', undefined);
  const labels = { ...labelling, onUndefined } as const;
  const scores = { ...labels, fromLogits };
  return {
    rows: new metrics.RowCount(),
    positiveRate: new metrics.Mean({ ...labels, of: 'yTrue', meanOver }),
    auc: new metrics.AUC({ ...scores, mode }),
    averagePrecision: new metrics.AveragePrecision({ ...scores, mode }),
    logLoss: new metrics.BinaryCrossentropy({ ...scores, epsilon, meanOver }),
    brier: new metrics.BrierScore({ ...scores, meanOver }),
    calibrationError: new metrics.CalibrationError(scores),
    accuracy: new metrics.BinaryAccuracy({ ...scores, threshold, meanOver }),
    precision: new metrics.Precision({ ...scores, thresholds: threshold }),
    recall: new metrics.Recall({ ...scores, thresholds: threshold }),
    f1: new metrics.F1Score({ ...scores, threshold, average: 'binary' }),
  };
}

function agreement(options: Parsed<typeof CLASSES>, sparseYPred: boolean) {
  const labels = { ...options, onUndefined } as const;
  return {
    balancedAccuracy: new metrics.BalancedAccuracy({ ...labels, sparseYPred }),
    macroF1: new metrics.F1Score({ ...labels, average: 'macro' }),
    matthews: new metrics.MatthewsCorrelation({ ...labels, sparseYPred }),
    confusion: new metrics.ConfusionMatrix({ ...labels, sparseYPred }),
  };
}

const classes = (options: Parsed<typeof CLASSES>) => ({
  rows: new metrics.RowCount(),
  accuracy: new metrics.Accuracy({ ...options, onUndefined, meanOver }),
  ...agreement(options, true),
});

function multiclass({ mode, fromLogits, ...labelling }: Parsed<typeof MULTICLASS>) {
  const labels = { ...labelling, onUndefined } as const;
  const scores = { ...labels, fromLogits: fromLogits && 'softmax' } as const;
  return {
    rows: new metrics.RowCount(),
    accuracy: new metrics.CategoricalAccuracy({ ...labels, meanOver }),
    ...agreement(labelling, false),
    macroAuc: new metrics.AUC({ ...scores, mode, average: 'macro' }),
    logLoss: new metrics.CategoricalCrossentropy({ ...scores, epsilon, meanOver }),
    calibrationError: new metrics.CalibrationError({ ...scores, multiClass: true }),
  };
}

function multilabel({ mode, threshold, ...options }: Parsed<typeof MULTILABEL>) {
  const scores = { ...options, onUndefined } as const;
  return {
    rows: new metrics.RowCount(),
    exactMatch: new metrics.ExactMatch({ ...scores, threshold, meanOver }),
    microF1: new metrics.F1Score({ ...scores, threshold, average: 'micro' }),
    macroF1: new metrics.F1Score({ ...scores, threshold, average: 'macro' }),
    macroAuc: new metrics.AUC({ ...scores, mode, average: 'macro' }),
    macroAveragePrecision: new metrics.AveragePrecision({ ...scores, mode, average: 'macro' }),
  };
}

function regression({ mode, onInvalid }: Parsed<typeof REGRESSION>) {
  const values = { onInvalid, onUndefined } as const;
  const errors = { ...values, of: 'absoluteError' } as const;
  return {
    rows: new metrics.RowCount(),
    rmse: new metrics.RootMeanSquaredError(values),
    mae: new metrics.MeanAbsoluteError(values),
    medianAbsoluteError: new metrics.Quantile({ ...errors, mode, q: 0.5 }),
    p95AbsoluteError: new metrics.Quantile({ ...errors, mode, q: 0.95 }),
    maxAbsoluteError: new metrics.Max(errors),
    bias: new metrics.Mean({ ...values, of: 'error' }),
    r2: new metrics.R2Score(values),
    correlation: new metrics.Correlation(values),
  };
}

function ranking(options: Parsed<typeof RANKING>) {
  const queries = { ...options, onUndefined } as const;
  return {
    rows: new metrics.RowCount(),
    ndcg: new metrics.NDCG(queries),
    mrr: new metrics.MeanReciprocalRank(queries),
    map: new metrics.MeanAveragePrecision(queries),
    precision: new metrics.PrecisionAtK(queries),
    recall: new metrics.RecallAtK(queries),
  };
}

type Preset<Options, M extends Members> = <Kept extends keyof M & string = keyof M & string>(
  options?: Options & {
    /** The members to keep. By default, all. */
    only?: readonly Kept[] | null;
  },
) => MetricSet<Pick<M, Kept>>;

const preset =
  <Options>(name: string) =>
  <S extends OwnSchema, M extends Members>(schema: S, membersOf: (options: Parsed<S>) => M) =>
    ((given) => {
      const only = optional(listOf(text, LIMITS.labels));
      const { only: kept, ...options } = readOptions(`presets.${name}`, given, { ...schema, only });
      const members = membersOf(options as Parsed<S>);
      const names = Object.keys(members);
      const chosen = kept ? listOf(oneOf(...names), LIMITS.labels)(kept, 'only') : names;
      return new MetricSet(Object.fromEntries(chosen.map((each) => [each, members[each]])));
    }) as Preset<Options, M>;

/**
 * The usual metrics of a task, as an ordinary `MetricSet`. A value that does not exist is NaN.
 *
 * @example
 * const report = presets.binary({ posLabel: 'spam', only: ['rows', 'auc', 'recall'] });
 * report.updateState(['ham', 'spam', 'spam'], [0.1, 0.4, 0.9]).result(); // => { rows: 3, auc: 1, recall: 0.5 }
 */
export const presets = Object.freeze({
  /** Labels and one score each. */
  binary: preset<BinaryPresetOptions>('binary')(BINARY, binary),
  /** Labels and predicted classes. */
  classes: preset<ClassesPresetOptions>('classes')(CLASSES, classes),
  /** Labels and rows of scores. */
  multiclass: preset<MulticlassPresetOptions>('multiclass')(MULTICLASS, multiclass),
  /** Multi-hot rows and rows of scores. */
  multilabel: preset<MultilabelPresetOptions>('multilabel')(MULTILABEL, multilabel),
  /** Values and predictions. */
  regression: preset<RegressionPresetOptions>('regression')(REGRESSION, regression),
  /** A row for each query: grades and scores, or relevant and retrieved ids. */
  ranking: preset<RankingPresetOptions>('ranking')(RANKING, ranking),
});
