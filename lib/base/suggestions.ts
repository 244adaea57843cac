import { closest, distance } from 'fastest-levenshtein';

const plain = (name: string): string => name.slice(0, 100).replaceAll('_', '').toLowerCase();

/**
 * What scikit-learn, TorchMetrics and Keras call an option, and what may do its job here, best
 * first. Names that differ only in case and underscores, such as `pos_label`, need no entry.
 */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  labels: ['classes'],
  target_names: ['classes'],
  class_names: ['classes'],
  n_classes: ['numClasses'],
  ignore_index: ['ignoreClass'],
  zero_division: ['onUndefined'],
  nan_strategy: ['onInvalid'],
  n_bins: ['numBins'],
  top_k: ['k'],
  k: ['topK'],
  eps: ['epsilon'],
  logits: ['fromLogits'],
  weights: ['weighting', 'sampleWeight'],
  multioutput: ['classAggregation'],
  adjusted: ['numRegressors'],
  min_precision: ['precision'],
  min_recall: ['recall'],
  min_sensitivity: ['sensitivity'],
  min_specificity: ['specificity'],
  alpha: ['quantile'],
  dim: ['axis'],
};

const BY_PLAIN_NAME = new Map(
  Object.entries(OTHER_NAMES).map(([name, ours]) => [plain(name), ours]),
);

/** A slip is one edit or a swap of neighbours, or two edits in a long name. */
function isSlip(given: string, name: string): boolean {
  const edits = distance(given, name);
  const length = Math.min(given.length, name.length);
  const hasSameLetters = (): boolean => `${[...given].sort()}` === `${[...name].sort()}`;
  return edits === 1 ? length >= 3 : edits === 2 && (length >= 9 || hasSameLetters());
}

/** The one of `known` that was probably meant, if there is one. */
export function suggestion(given: string, known: readonly string[]): string | undefined {
  const wanted = plain(given);
  const names = known.map(plain);
  const nearest = closest(wanted, names);
  if (nearest === undefined) return undefined;
  const ours = BY_PLAIN_NAME.get(wanted)?.find((name) => known.includes(name));
  if (nearest !== wanted && ours) return ours;
  return nearest === wanted || isSlip(wanted, nearest) ? known[names.indexOf(nearest)] : undefined;
}
