// A row is a query. Tied scores give the mean over all their orders.
import type { QueryMeasure } from '../../../binding';
import { oneOf, readOptions, type Schema, withDefault } from '../../base/options';
import type { QueryTotals } from '../../states/query-sums';
import { BUILT_IN_SCHEMA, type BuiltInOptions } from '../config';
import { QueryMetric, RANKING, RankingMetric, type RankingOptions } from './query-metric';

export type Gain = 'linear' | 'exponential';

export interface NDCGOptions extends RankingOptions {
  /** What a grade is worth: itself (`'linear'`, the default), or 2^grade - 1. */
  gain?: Gain | null;
}

const NDCG_SCHEMA = {
  ...RANKING,
  gain: withDefault(oneOf('linear', 'exponential'), 'linear'),
} satisfies Schema<NDCGOptions>;

/**
 * Normalised discounted cumulative gain: the sum of gain / log2(1 + rank) over the best `k` items,
 * as a share of that sum for the best possible order.
 *
 * @example
 * new NDCG({ k: 2 }).updateState([[0, 3, 1]], [[0.9, 0.5, 0.1]]).result(); // => 0.521296
 */
export class NDCG extends QueryMetric<NDCGOptions> {
  constructor(options?: NDCGOptions) {
    super(readOptions(new.target.name, options, NDCG_SCHEMA));
  }

  protected measure(): QueryMeasure {
    return this.options.gain === 'exponential' ? 'exponentialNdcg' : 'ndcg';
  }
}

/**
 * The mean of 1 / the rank of each query's first relevant item, or of 0 if that is past `k`.
 *
 * @example
 * const mrr = new MeanReciprocalRank({ fromSortedIds: true });
 * mrr.updateState([['b'], ['x']], [['a', 'b', 'c'], ['x']]).result(); // => 0.75
 */
export class MeanReciprocalRank extends RankingMetric {
  protected measure(): QueryMeasure {
    return 'reciprocalRank';
  }
}

/**
 * For each query, the precisions at its relevant items among the best `k`, summed and divided by
 * the number of all its relevant items, as in trec_eval.
 *
 * @example
 * new MeanAveragePrecision().updateState([[1, 0, 1]], [[0.9, 0.5, 0.1]]).result(); // => 5 / 6
 */
export class MeanAveragePrecision extends RankingMetric {
  protected measure(): QueryMeasure {
    return 'averagePrecision';
  }
}

/**
 * The relevant items among each query's best `k`, divided by `k` even if the row is shorter.
 *
 * @example
 * new PrecisionAtK({ k: 2 }).updateState([[1, 0, 1]], [[0.9, 0.5, 0.1]]).result(); // => 0.5
 */
export class PrecisionAtK extends RankingMetric {
  protected measure(): QueryMeasure {
    return 'precision';
  }
}

/**
 * The share of each query's relevant items that are among its best `k`.
 *
 * @example
 * const recall = new RecallAtK({ k: 2, fromSortedIds: true });
 * recall.updateState([[7, 8, 9, 10]], [[9, 3, 7]]).result(); // => 0.25
 */
export class RecallAtK extends RankingMetric {
  protected measure(): QueryMeasure {
    return 'recall';
  }
}

/**
 * The share of queries that have a relevant item among their best `k`.
 *
 * @example
 * new HitRate({ k: 1 }).updateState([[1, 0], [0, 0, 1]], [[2, 1], [3, 2, 1]]).result(); // => 0.5
 */
export class HitRate extends RankingMetric {
  protected measure(): QueryMeasure {
    return 'hit';
  }
}

/**
 * The mean of each query's exact AUC. A query in which all or none is relevant is left out.
 *
 * @example
 * new GroupAUC().updateState([[1, 0, 0], [1, 1]], [[2, 3, 1], [2, 1]]).result(); // => 0.5
 */
export class GroupAUC extends QueryMetric<BuiltInOptions> {
  constructor(options?: BuiltInOptions) {
    super(readOptions(new.target.name, options, BUILT_IN_SCHEMA));
  }

  protected measure(): QueryMeasure {
    return 'auc';
  }

  protected override compute(totals: QueryTotals): number {
    return super.compute({ ...totals, undefinedWeight: 0 });
  }
}
