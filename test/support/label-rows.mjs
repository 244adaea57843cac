// The catalog's rows for the options that read labels and scores as users hold them.
import { bit, classId, filled, probability, real, uniform } from './batches.mjs';
import { BINARY } from './naive/binary.mjs';
import { CLASSES } from './naive/classes.mjs';
import {
  aboveThreshold,
  againstRest,
  fBeta,
  ofTopLabel,
  overClasses,
  precision,
  readingLabels,
  recall,
} from './naive/labels.mjs';
import { MEANS } from './naive/means.mjs';
import { asTensor } from './tensors.mjs';

const MODELS = { ...BINARY, ...CLASSES, ...MEANS };

const among = (names) => (random) => names[classId(names.length)(random)];

const classes = [30, 2, 7, 11];
const NAMES = [filled(among(classes)), filled(among(classes))];
const NAME_AND_ROWS = [filled(among(classes)), filled(probability, 4)];
const ID_AND_ROWS = [filled(classId(5)), filled(probability, 5)];
const ID_AND_LOGITS = [filled(classId(5)), filled((random) => 6 * uniform(random), 5)];
const MULTI_HOT = [filled(bit, 5), filled(probability, 5)];
const ONE_OR_TWO = [filled(among([1, 2])), filled(probability)];
const SIGNS = [filled(among([-1, 1])), filled(real)];
const PADDED = [filled(among([0, 1, 2, 3, 100, 120]), 3), filled(real, 3, 4)];
const padding = { ignoreClass: [100, 120], meanOver: 'elements' };

const oneHot = true;
const predicted = true;
const softmax = { fromLogits: 'softmax' };

/** `catalogRow` is an argument, since the catalog imports this file. */
export function labelRows(catalogRow) {
  /** `form` is as for `readingLabels`, and may hold a `model` for the rewritten batch. */
  function row(className, options, makers, { model = MODELS[className], ...form } = {}) {
    const plain = catalogRow(className, options, makers);
    return {
      ...plain,
      naive: form.isByRow ? model(options) : readingLabels(model, form)(options),
      // A probability that differs in its last bit can fall on the other side of a threshold.
      tolerance: options.fromLogits === 'softmax' ? 1e-5 : plain.tolerance,
      weightShape: ([labels]) => asTensor(labels).shape.slice(0, form.isByRow ? -1 : undefined),
    };
  }

  /** Each score is a unit of its own, as it is against one-hot rows. */
  const byScore = (each) => ({ ...each, unitsPerRow: each.options.classes?.length ?? 5 });
  const curve = (className, options, makers) =>
    byScore(row(className, options, makers, { oneHot, model: againstRest(MODELS[className]) }));
  const SCORES = { Precision: precision, Recall: recall, F1Score: fBeta, FBetaScore: fBeta };
  const rate = (className, options, makers, form) =>
    row(className, options, makers, { model: overClasses(SCORES[className]), ...form });
  const thresholded = (className, options, makers) =>
    row(className, options, makers, { model: aboveThreshold(MODELS[className]) });

  return [
    ...['grid', 'sketch', 'exact'].flatMap((mode) => [
      row('AUC', { mode, posLabel: 2 }, ONE_OR_TWO),
      curve('AUC', { mode, average: 'macro', classes }, NAME_AND_ROWS),
      curve('AveragePrecision', { mode, average: 'weighted' }, ID_AND_ROWS),
    ]),
    curve('AUC', { average: 'micro' }, ID_AND_ROWS),
    curve('AUC', { average: null, numLabels: 5, ...softmax }, ID_AND_LOGITS),
    row('AUC', { classes, classId: 7 }, NAME_AND_ROWS, { oneHot }),
    row('Precision', { posLabel: -1, fromLogits: true }, SIGNS),
    row('Recall', { classId: 3, thresholds: 0.2, ...softmax }, ID_AND_LOGITS, { oneHot }),
    byScore(row('Recall', { topK: 2, classes }, NAME_AND_ROWS, { oneHot })),

    rate('Precision', { average: 'macro' }, ID_AND_ROWS, { oneHot }),
    rate('Precision', { average: null, classes }, NAMES, { predicted }),
    rate('Precision', { average: 'samples', thresholds: 0.4 }, MULTI_HOT, { isByRow: true }),
    rate('Recall', { average: 'weighted', thresholds: 0.3, ...softmax }, ID_AND_LOGITS, { oneHot }),
    rate('F1Score', { average: 'macro', classes }, NAME_AND_ROWS, { oneHot }),
    rate('FBetaScore', { average: 'samples', beta: 2, threshold: 0.5 }, MULTI_HOT, {
      isByRow: true,
    }),
    row('F1Score', { average: 'binary', posLabel: 2 }, ONE_OR_TWO, { model: MODELS.BinaryFScore }),
    row('F1Score', { average: 'weighted' }, NAMES, { model: withFound(overClasses(fBeta)) }),

    row('ConfusionMatrix', { classes }, NAMES, { predicted }),
    row('MatthewsCorrelation', {}, NAMES, { model: withFound(MODELS.MatthewsCorrelation) }),
    row('IoU', { classes, targetClassIds: [7, 30] }, NAMES, { predicted }),
    thresholded('MatthewsCorrelation', { threshold: 0.3, posLabel: 2 }, ONE_OR_TWO),
    thresholded('CohenKappa', { posLabel: 1, fromLogits: true }, SIGNS),

    row('BinaryAccuracy', { posLabel: 2 }, ONE_OR_TWO),
    row('BinaryCrossentropy', { posLabel: 1, fromLogits: true }, SIGNS),
    row('BinaryCrossentropy', { epsilon: 2 ** -10, posLabel: 2 }, ONE_OR_TWO),
    row('CategoricalCrossentropy', { classes }, NAME_AND_ROWS, { oneHot }),
    row('CategoricalAccuracy', padding, PADDED, { oneHot }),
    row('SparseCategoricalAccuracy', padding, PADDED),
    row('Perplexity', { ignoreClass: [100, 120], fromLogits: true }, PADDED),
    row('BrierScore', { multiClass: true, ...softmax }, ID_AND_LOGITS, { oneHot }),
    row('CalibrationError', { multiClass: true, classes }, NAME_AND_ROWS, {
      model: ofTopLabel(MODELS.CalibrationError),
    }),
  ];
}

/** `model` for classes that are found in the data. */
function withFound(model) {
  const found = classes.toSorted((a, b) => a - b);
  return (options) => readingLabels(model, { predicted })({ ...options, classes: found });
}
