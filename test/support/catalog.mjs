// One row for each metric class and each set of options that takes another path. A new metric
// joins the contract suite and the kernel properties with a row here and a model in naive/.
import * as streamscore from 'streamscore';
import {
  bit,
  classId,
  classIdOrIgnored,
  filled,
  oneHot,
  probability,
  rate,
  real,
  uniform,
} from './batches.mjs';
import { labelRows } from './label-rows.mjs';
import { BINARY } from './naive/binary.mjs';
import { CLASSES } from './naive/classes.mjs';
import { MEANS } from './naive/means.mjs';
import { RANKING } from './naive/ranking.mjs';
import { VALUES } from './naive/values.mjs';
import { asTensor } from './tensors.mjs';

export const EXPORTS = { ...streamscore };

const MODELS = { ...BINARY, ...CLASSES, ...MEANS, ...RANKING, ...VALUES };

/** These go through a vectorised `log` or `exp`. */
const TRANSCENDENTAL = /Crossentropy|KLDivergence|Perplexity|Poisson|Log|Brier|Calibration|Tweedie/;

/** These give a weight to each row of scores, where the others give one to each element. */
const BY_ROW = /Categorical|KLDivergence|Cosine|Pearson|Concordance|F1|FBeta|OneHot|ExactMatch/;

const showOption = (_, value) =>
  value?.length > 6 && Array.isArray(value) ? `${value.length} values` : value;

/**
 * - `make(extraOptions)` gives an empty metric.
 * - `batch(random, rows)` gives the arguments of `updateState` before the weights.
 * - `naive(...batch, sampleWeight)` gives the result for that one batch, to within `tolerance`.
 * - `weightShape(batch)` is the shape of the finest weights that the batch can have.
 * - `revivers` is what `deserialize` and `fromConfig` need.
 * - `hasFixedShape` means that every batch must have as many rows as the first.
 */
export function catalogRow(className, options, makers) {
  const shown = JSON.stringify(options, showOption).replaceAll('"', '');
  return {
    name: shown === '{}' ? className : `${className} ${shown}`,
    className,
    options,
    make: (extraOptions) => new EXPORTS[className]({ ...options, ...extraOptions }),
    batch: (random, rows) => makers.map((maker) => maker(random, rows)),
    naive: MODELS[className](options),
    tolerance: TRANSCENDENTAL.test(className) ? 1e-6 : 1e-12,
    weightShape(batch) {
      const { shape } = asTensor(batch.at(-1));
      const isByRow =
        options.sparseYPred === undefined
          ? BY_ROW.test(className) || className in RANKING
          : !options.sparseYPred;
      return isByRow ? shape.toSpliced(options.axis ?? -1, 1) : shape;
    },
    revivers: { functions: options.fn ? [options.fn] : [] },
    hasFixedShape: className === 'MeanTensor',
  };
}

function scaledGap(yTrue, yPred, { scale }) {
  return Array.from(yPred.data, (p, i) => scale * Math.abs(Number(p) - Number(yTrue.data[i])));
}

const SCORES = [filled(bit), filled(probability)];
const LOGITS = [filled(bit), filled(real)];
const SCORE_ROWS = [filled(bit, 5), filled(probability, 5)];
const LOGIT_ROWS = [filled(bit, 5), filled(real, 5)];
const REALS = [filled(real), filled(real)];
const REAL_ROWS = [filled(real, 3), filled(real, 3)];
const aboveOne = (random) => 1 + rate(random);
const VARIED_ROWS = [filled(uniform, 6), filled(uniform, 6)];
const VARIED_PLANES = [filled(uniform, 6, 3), filled(uniform, 6, 3)];
const IDS = [filled(classId(4)), filled(classId(4))];
const ID_PLANES = [filled(classIdOrIgnored(4), 3), filled(classId(4), 3)];
const ID_AND_ROWS = [filled(classId(7)), filled(probability, 7)];
const ONE_HOT_ROWS = [oneHot(7), filled(probability, 7)];

const QUERIES = [filled((random) => bit(random) * classId(4)(random), 6), filled(real, 6)];
const RETRIEVED = [filled(classId(9), 3), filled(classId(9), 5)];

const FEW = [0.7, 0.2, 0.5, 0.2];
const UNEVEN = Array.from({ length: 40 }, (_, i) => (i / 39) ** 2);
const MANY = Array.from({ length: 1000 }, (_, i) => Math.sqrt(i / 1499));
const LABEL_WEIGHTS = [1, 0.3, 0, 2, 1.5];

const row = catalogRow;

const curveRows = (mode) => [
  row('AUC', { mode }, SCORES),
  row('AUC', { mode, fromLogits: true }, LOGITS),
  row('AUC', { mode, curve: 'PR', classId: 3 }, SCORE_ROWS),
  row('AUC', { mode, multiLabel: true }, SCORE_ROWS),
  row('AUC', { mode, labelWeights: LABEL_WEIGHTS }, SCORE_ROWS),
  row('AveragePrecision', { mode }, SCORES),
  row('AveragePrecision', { mode, multiLabel: true, labelWeights: LABEL_WEIGHTS }, SCORE_ROWS),
  row('SensitivityAtSpecificity', { mode, specificity: 0.7 }, SCORES),
  row('SpecificityAtSensitivity', { mode, sensitivity: 0.6, classId: 0 }, SCORE_ROWS),
  row('RecallAtPrecision', { mode, precision: 0.42, fromLogits: true }, LOGITS),
  row('PrecisionAtRecall', { mode, recall: 0.8 }, SCORES),
  row('AUC', { mode, maxFpr: 0.3 }, SCORES),
  row('KolmogorovSmirnov', { mode }, SCORES),
  row('EqualErrorRate', { mode, fromLogits: true }, LOGITS),
  row('BestFScore', { mode, beta: 2 }, SCORES),
];

export const CATALOG = [
  row('TruePositives', {}, SCORES),
  row('FalsePositives', { thresholds: FEW }, SCORES),
  row('TrueNegatives', { thresholds: UNEVEN }, SCORE_ROWS),
  row('FalseNegatives', { thresholds: [0, 0.3, 1], fromLogits: true }, LOGITS),
  row('Precision', {}, SCORES),
  row('Precision', { thresholds: MANY }, SCORES),
  row('Precision', { topK: 2 }, LOGIT_ROWS),
  row('Precision', { classId: 1, thresholds: [0.3] }, SCORE_ROWS),
  row('Recall', { thresholds: UNEVEN, fromLogits: true }, LOGITS),
  row('Recall', { topK: 3, thresholds: FEW }, SCORE_ROWS),
  row('Recall', { topK: 2, classId: 4 }, LOGIT_ROWS),
  row('Specificity', { thresholds: FEW }, SCORES),
  row('NegativePredictiveValue', { fromLogits: true }, LOGITS),

  ...['grid', 'sketch', 'exact'].flatMap(curveRows),
  row('AUC', { numThresholds: 3, summationMethod: 'minoring' }, SCORES),
  row('AUC', { numThresholds: 3001, curve: 'PR', summationMethod: 'majoring' }, SCORES),
  row('AUC', { thresholds: UNEVEN, curve: 'PRGAIN' }, SCORES),
  row('AUC', { multiLabel: true, numLabels: 5, fromLogits: true }, LOGIT_ROWS),
  row('RecallAtPrecision', { precision: 0.3, numThresholds: 1 }, SCORES),

  row('BrierScore', {}, SCORES),
  row('BrierScore', { fromLogits: true }, LOGITS),
  row('CalibrationError', {}, SCORES),
  row('CalibrationError', { numBins: 10, norm: 'maximum', classId: 2 }, SCORE_ROWS),
  row('CalibrationError', { fromLogits: true }, LOGITS),

  row('Accuracy', {}, IDS),
  row('BinaryAccuracy', {}, SCORES),
  row('BinaryAccuracy', { threshold: 0 }, LOGIT_ROWS),
  row('ExactMatch', { threshold: 0.6 }, [filled(bit, 2), filled(probability, 2)]),
  row('CategoricalAccuracy', {}, ONE_HOT_ROWS),
  row('SparseCategoricalAccuracy', {}, ID_AND_ROWS),
  row('SparseCategoricalAccuracy', { name: 'tokens' }, [filled(classId(4), 3), filled(real, 3, 4)]),
  row('TopKCategoricalAccuracy', { k: 2 }, ONE_HOT_ROWS),
  row('SparseTopKCategoricalAccuracy', {}, ID_AND_ROWS),
  row('SparseTopKCategoricalAccuracy', { k: 3, fromSortedIds: true }, [
    filled(classId(9)),
    filled(classId(9), 5),
  ]),

  row('F1Score', {}, ONE_HOT_ROWS),
  row('F1Score', { average: 'micro', threshold: 0.3 }, SCORE_ROWS),
  row('FBetaScore', { average: 'macro', beta: 2 }, LOGIT_ROWS),
  row('FBetaScore', { average: 'weighted', beta: 0.5, threshold: 0.5 }, SCORE_ROWS),

  row('BinaryCrossentropy', {}, SCORES),
  row('BinaryCrossentropy', { labelSmoothing: 0.2 }, SCORE_ROWS),
  row('BinaryCrossentropy', { fromLogits: true }, [filled(probability), filled(real)]),
  row('CategoricalCrossentropy', {}, ONE_HOT_ROWS),
  row('CategoricalCrossentropy', { fromLogits: true, labelSmoothing: 0.1, axis: 1 }, [
    oneHot(4, 3),
    filled(real, 4, 3),
  ]),
  row('SparseCategoricalCrossentropy', {}, ID_AND_ROWS),
  row('SparseCategoricalCrossentropy', { fromLogits: true, ignoreClass: -1, axis: 1 }, [
    filled(classIdOrIgnored(4), 3),
    filled(real, 4, 3),
  ]),
  row('KLDivergence', {}, [filled(probability, 5), filled(probability, 5)]),
  row('Poisson', {}, [filled(classId(5)), filled(rate)]),
  row('Hinge', {}, LOGITS),
  row('SquaredHinge', {}, [filled(classIdOrIgnored(2), 3), filled(real, 3)]),
  row('CategoricalHinge', {}, [oneHot(4), filled(real, 4)]),

  row('IoU', { numClasses: 4, targetClassIds: [1, 3] }, IDS),
  row('MeanIoU', { numClasses: 5, ignoreClass: -1 }, ID_PLANES),
  row('MeanIoU', { numClasses: 7, sparseYPred: false }, ID_AND_ROWS),
  row('BinaryIoU', { threshold: 0.3 }, SCORES),
  row('OneHotIoU', { numClasses: 7, targetClassIds: [0, 2], ignoreClass: 2 }, ONE_HOT_ROWS),
  row('OneHotMeanIoU', { numClasses: 4, axis: 1 }, [oneHot(4, 3), filled(real, 4, 3)]),
  row('OneHotMeanIoU', { numClasses: 4, sparseYPred: true }, [oneHot(4), filled(classId(4))]),
  row('ConfusionMatrix', { numClasses: 4 }, IDS),
  row('MatthewsCorrelation', { numClasses: 7, sparseYPred: false }, ID_AND_ROWS),
  row('BalancedAccuracy', { numClasses: 6 }, IDS),
  row('CohenKappa', { numClasses: 4, ignoreClass: -1 }, ID_PLANES),
  row('CohenKappa', { numClasses: 100, weighting: 'quadratic' }, [
    filled(classId(100)),
    filled(classId(100)),
  ]),

  ...labelRows(row),

  row('MeanSquaredError', {}, REALS),
  row('RootMeanSquaredError', {}, REAL_ROWS),
  row('MeanAbsoluteError', {}, [filled(real, 2, 3), filled(real, 2, 3)]),
  row('MeanAbsolutePercentageError', {}, REALS),
  row('MeanSquaredLogarithmicError', {}, REALS),
  row('LogCoshError', {}, REALS),
  row('MeanRelativeError', { normalizer: [2, 0, 0.3] }, REAL_ROWS),
  row('R2Score', {}, REALS),
  row('R2Score', { classAggregation: null }, REAL_ROWS),
  row('R2Score', { classAggregation: 'variance_weighted_average', numRegressors: 2 }, REAL_ROWS),
  row('ExplainedVariance', {}, REALS),
  row('ExplainedVariance', { classAggregation: null }, REAL_ROWS),
  row('Correlation', {}, REAL_ROWS),
  row('PinballLoss', { quantile: 0.9 }, REALS),
  row('TweedieDeviance', { power: -1 }, [filled(real), filled(aboveOne)]),
  row('TweedieDeviance', { power: 1 }, [filled(rate), filled(aboveOne)]),
  row('TweedieDeviance', { power: 1.5 }, [filled(rate, 3), filled(aboveOne, 3)]),
  row('TweedieDeviance', { power: 2 }, [filled(aboveOne), filled(aboveOne)]),
  row('CosineSimilarity', {}, REAL_ROWS),
  row('CosineSimilarity', { axis: 1 }, VARIED_PLANES),
  row('PearsonCorrelation', {}, VARIED_ROWS),
  row('ConcordanceCorrelation', { axis: -2 }, VARIED_PLANES),

  row('NDCG', {}, QUERIES),
  row('NDCG', { k: 3, gain: 'exponential' }, QUERIES),
  row('NDCG', { k: 4, fromSortedIds: true }, RETRIEVED),
  row('MeanReciprocalRank', { k: 2 }, QUERIES),
  row('MeanAveragePrecision', {}, QUERIES),
  row('PrecisionAtK', { k: 2 }, [filled(bit, 2, 4), filled(real, 2, 4)]),
  row('RecallAtK', { k: 3, fromSortedIds: true }, RETRIEVED),
  row('HitRate', { k: 2 }, QUERIES),
  row('GroupAUC', {}, QUERIES),

  row('Sum', {}, [filled(real, 3)]),
  row('Mean', {}, [filled(real)]),
  row('Mean', { of: 'error' }, REAL_ROWS),
  row('Min', {}, [filled(real, 3)]),
  row('Max', { of: 'absoluteError' }, REALS),
  row('Variance', {}, [filled(real)]),
  row('Variance', { of: 'error' }, REAL_ROWS),
  row('Quantile', {}, [filled(real)]),
  row('Quantile', { q: [0.75, 0, 0.25, 1], of: 'error' }, REAL_ROWS),
  row('Quantile', { q: [0.75, 0, 0.25, 1], mode: 'exact' }, [filled(real, 3)]),
  row('Quantile', { mode: 'exact', of: 'absoluteError' }, REALS),
  row('MeanTensor', {}, [filled(real, 2)]),
  row('MeanMetricWrapper', { fn: scaledGap, kwargs: { scale: 3 } }, REALS),
];

/** The row of that name. */
export function catalogEntry(name) {
  const found = CATALOG.find((each) => each.name === name);
  if (!found) throw new Error(`The catalog has no ${name}.`);
  return found;
}
