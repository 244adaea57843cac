import { finite, flag, integerFrom, proportion, withDefault } from '../../base/options';
import { ANY_NUMBER, INTEGERS, PROBABILITIES } from '../../input/domains';
import { EQUAL, type Term } from '../../states/terms';
import { cutFor } from '../../states/thresholds';
import { type MeanOptions, TermMetric } from '../term-metric';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  CLASS_SCHEMA,
  type ClassOptions,
  type FromLogits,
  fromLogits,
  labelSpecOf,
  scoreReadingOf,
} from './label-options';
import { binaryScores } from './matrix-metric';

const ANY_VALUES = { labels: ANY_NUMBER, predictions: ANY_NUMBER };

export interface ClassMeanOptions extends MeanOptions, ClassOptions {}

/** A mean over labels that are classes, with no other options of its own. */
export abstract class ClassTermMetric extends TermMetric<typeof CLASS_SCHEMA> {
  constructor(options?: ClassMeanOptions) {
    super(options, CLASS_SCHEMA);
  }
}

/**
 * How often a prediction equals its label. Both may be strings, and integers of any size.
 *
 * @example
 * new Accuracy().updateState(['cat', 'dog', 'dog'], ['cat', 'dog', 'cat']).result(); // => 2 / 3
 */
export class Accuracy extends ClassTermMetric {
  protected term(): Term {
    return { classes: labelSpecOf(this.options), ...EQUAL };
  }
}

export interface BinaryAccuracyOptions extends MeanOptions, BinaryLabelOptions {
  /** A score above this predicts the positive class. Defaults to 0.5. */
  threshold?: number;
  /** Whether the scores are logits. The threshold is then a probability. */
  fromLogits?: FromLogits;
}

const BINARY = { ...BINARY_LABEL_SCHEMA, threshold: withDefault(finite, 0.5), fromLogits };

/**
 * How often a thresholded score equals its label, which is 0 or 1 unless `posLabel` is set.
 *
 * @example
 * new BinaryAccuracy({ posLabel: 'spam' }).updateState(['spam', 'ham'], [0.9, 0.6]).result(); // => 0.5
 */
export class BinaryAccuracy extends TermMetric<typeof BINARY> {
  protected term(): Term {
    const { threshold, posLabel } = this.options;
    const { cut, domain } = binaryScores(threshold, {
      posLabel,
      fromLogits: this.options.fromLogits === true,
    });
    return {
      element: 'binaryMatch',
      parameter: cut,
      labels: ANY_NUMBER,
      predictions: domain,
      scores: scoreReadingOf(this.options, 'For class ids, use CategoricalAccuracy.'),
      areLogits: this.options.fromLogits === true,
      watchLabels: 'notBinary',
    };
  }

  constructor(options?: BinaryAccuracyOptions) {
    super(options, BINARY);
  }
}

export interface ExactMatchOptions extends ClassMeanOptions {
  /** A score above this predicts its column. From 0 to 1; defaults to 0.5. */
  threshold?: number;
  /** Whether the scores are logits. The threshold remains a probability. */
  fromLogits?: FromLogits;
}

const EXACT_MATCH = { ...CLASS_SCHEMA, threshold: withDefault(proportion, 0.5), fromLogits };

/**
 * How often every column of a row is predicted rightly: scikit-learn's subset accuracy.
 *
 * @example
 * new ExactMatch().updateState([[1, 0], [1, 1]], [[0.9, 0.2], [0.8, 0.4]]).result(); // => 0.5
 */
export class ExactMatch extends TermMetric<typeof EXACT_MATCH> {
  constructor(options?: ExactMatchOptions) {
    super(options, EXACT_MATCH);
  }

  protected term(): Term {
    const areLogits = this.options.fromLogits === true;
    return {
      row: 'allMatch',
      parameter: cutFor(this.options.threshold, areLogits ? 'logits' : 'probabilities'),
      labels: ANY_NUMBER,
      predictions: areLogits ? ANY_NUMBER : PROBABILITIES,
      classes: labelSpecOf(this.options),
      softmax: this.options.fromLogits === 'softmax',
    };
  }
}

/**
 * How often a row's highest score is at its label, a one-hot row or a class. The first of equal
 * scores wins.
 *
 * @example
 * new CategoricalAccuracy().updateState([[0, 1], [1, 0]], [[0.2, 0.8], [0.4, 0.6]]).result(); // => 0.5
 */
export class CategoricalAccuracy extends ClassTermMetric {
  protected term(): Term {
    return {
      row: 'categoricalMatch',
      forIds: 'sparseMatch',
      ...ANY_VALUES,
      classes: labelSpecOf(this.options),
      ranksColumns: true,
    };
  }
}

/**
 * As `CategoricalAccuracy`, for labels that are classes.
 *
 * @example
 * const scores = [[0.2, 0.8], [0.4, 0.6], [0.5, 0.5]];
 * new SparseCategoricalAccuracy({ ignoreClass: -100 }).updateState([1, 0, -100], scores).result(); // => 0.5
 */
export class SparseCategoricalAccuracy extends ClassTermMetric {
  protected term(): Term {
    return {
      row: 'sparseMatch',
      sparse: true,
      predictions: ANY_NUMBER,
      classes: labelSpecOf(this.options),
      ranksColumns: true,
    };
  }
}

export interface TopKOptions extends ClassMeanOptions {
  /** Defaults to 5. */
  k?: number;
}

const TOP_K = { ...CLASS_SCHEMA, k: withDefault(integerFrom(1), 5) };

/**
 * How often fewer than k scores of a row are above that of its label, a one-hot row or a class.
 * Every tie is a hit, as in Keras, so a model whose scores are all equal gets 1.
 *
 * @example
 * new TopKCategoricalAccuracy({ k: 2 }).updateState([[0, 1, 0]], [[0.5, 0.3, 0.2]]).result(); // => 1
 */
export class TopKCategoricalAccuracy extends TermMetric<typeof TOP_K> {
  constructor(options?: TopKOptions) {
    super(options, TOP_K);
  }

  protected term(): Term {
    const classes = labelSpecOf(this.options);
    return {
      row: 'topKMatch',
      forIds: 'sparseTopKMatch',
      parameter: this.options.k,
      ...ANY_VALUES,
      classes,
      ranksColumns: true,
    };
  }
}

export interface SparseTopKOptions extends TopKOptions {
  /** Whether the predictions are classes, best first, instead of scores. */
  fromSortedIds?: boolean;
}

const SPARSE_TOP_K = { ...TOP_K, fromSortedIds: flag };

/**
 * As `TopKCategoricalAccuracy`, for labels that are classes. Every tie is a hit here too.
 *
 * @example
 * new SparseTopKCategoricalAccuracy({ k: 2 }).updateState([2], [[0.5, 0.3, 0.2]]).result(); // => 0
 */
export class SparseTopKCategoricalAccuracy extends TermMetric<typeof SPARSE_TOP_K> {
  constructor(options?: SparseTopKOptions) {
    super(options, SPARSE_TOP_K);
  }

  protected term(): Term {
    const classes = labelSpecOf(this.options);
    const common = { sparse: true, parameter: this.options.k, predictions: ANY_NUMBER, classes };
    return this.options.fromSortedIds
      ? { row: 'sortedIdsMatch', labels: INTEGERS, ...common }
      : { row: 'sparseTopKMatch', ranksColumns: true, ...common };
  }
}
