import { finite, flag, integerFrom, withDefault } from '../../base/options';
import { ANY_NUMBER, INTEGERS } from '../../input/domains';
import type { Labels } from '../../input/read';
import { EQUAL, type Term } from '../../states/term-sum';
import type { BuiltInOptions } from '../config';
import { PlainTermMetric, TermMetric } from '../term-metric';

const ANY_VALUES = { labels: ANY_NUMBER, predictions: ANY_NUMBER };

/** How often a prediction equals its label. Both may be strings, and integers of any size. */
export class Accuracy extends PlainTermMetric<[yTrue: Labels, yPred: Labels]> {
  protected term(): Term {
    return EQUAL;
  }
}

export interface BinaryAccuracyOptions extends BuiltInOptions {
  /** A score above this predicts 1. Defaults to 0.5; use 0 for logits. */
  threshold?: number;
}

const BINARY = { threshold: withDefault(finite, 0.5) };

/** How often a thresholded score equals its label, which is 0 or 1. */
export class BinaryAccuracy extends TermMetric<typeof BINARY> {
  constructor(options?: BinaryAccuracyOptions) {
    super(options, BINARY);
  }

  protected term(): Term {
    return { element: 'binaryMatch', parameter: this.options.threshold, ...ANY_VALUES };
  }
}

/** How often a row's highest score is at its one-hot label. The first of equal scores wins. */
export class CategoricalAccuracy extends PlainTermMetric {
  protected term(): Term {
    return { row: 'categoricalMatch', ...ANY_VALUES };
  }
}

/** As `CategoricalAccuracy`, with class ids as labels. */
export class SparseCategoricalAccuracy extends PlainTermMetric {
  protected term(): Term {
    return { row: 'sparseMatch', sparse: true, predictions: ANY_NUMBER };
  }
}

export interface TopKOptions extends BuiltInOptions {
  /** Defaults to 5. */
  k?: number;
}

const TOP_K = { k: withDefault(integerFrom(1), 5) };

/**
 * How often fewer than k scores of a row are above that of its one-hot label. Every tie is a hit,
 * as in Keras, so a model whose scores are all equal gets 1.
 */
export class TopKCategoricalAccuracy extends TermMetric<typeof TOP_K> {
  constructor(options?: TopKOptions) {
    super(options, TOP_K);
  }

  protected term(): Term {
    return { row: 'topKMatch', parameter: this.options.k, ...ANY_VALUES };
  }
}

export interface SparseTopKOptions extends TopKOptions {
  /** Whether the predictions are class ids, best first, instead of scores. */
  fromSortedIds?: boolean;
}

const SPARSE_TOP_K = { ...TOP_K, fromSortedIds: flag };

/** As `TopKCategoricalAccuracy`, with class ids as labels. Every tie is a hit here too. */
export class SparseTopKCategoricalAccuracy extends TermMetric<typeof SPARSE_TOP_K> {
  constructor(options?: SparseTopKOptions) {
    super(options, SPARSE_TOP_K);
  }

  protected term(): Term {
    const common = { sparse: true, parameter: this.options.k, predictions: ANY_NUMBER };
    return this.options.fromSortedIds
      ? { row: 'sortedIdsMatch', labels: INTEGERS, ...common }
      : { row: 'sparseTopKMatch', ...common };
  }
}
