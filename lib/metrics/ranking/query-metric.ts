import type { QueryMeasure } from '../../../binding';
import { LIMITS } from '../../base/limits';
import { flag, integerFrom, optional, readOptions, type Schema } from '../../base/options';
import type { Queries, QueryLabels } from '../../input/read-ragged';
import { QuerySums, type QueryTotals } from '../../states/query-sums';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric } from '../metric';

export interface RankingOptions extends BuiltInOptions {
  /** Only the best `k` items of a query count. By default, all do. */
  k?: number | null;
  /**
   * `yPred` holds the retrieved ids, best first, and `yTrue` the relevant ids or their grades. By
   * default `yPred` holds scores, and `yTrue` a grade for each.
   */
  fromSortedIds?: boolean | null;
}

export type QueryInputs = [yTrue: QueryLabels, yPred: Queries];

export const RANKING = {
  ...BUILT_IN_SCHEMA,
  k: optional(integerFrom(1, LIMITS.rowLength)),
  fromSortedIds: flag,
} satisfies Schema<RankingOptions>;

/** The weighted mean over queries of a native measure. */
export abstract class QueryMetric<Options extends RankingOptions = RankingOptions> extends Metric<
  number,
  QueryTotals,
  Options,
  QueryInputs
> {
  protected abstract measure(): QueryMeasure;

  protected initialState(): QuerySums {
    return new QuerySums({
      measure: this.measure(),
      k: this.options.k ?? null,
      fromSortedIds: this.options.fromSortedIds ?? false,
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected compute({ total, weight, undefinedWeight }: QueryTotals): number {
    const counted = this.options.onUndefined === 'nan' ? weight : weight + undefinedWeight;
    return counted === 0 ? undefinedAs(this.options) : Math.min(1, total / counted);
  }
}

/** A `QueryMetric` with just the usual options. */
export abstract class RankingMetric extends QueryMetric {
  constructor(options?: RankingOptions) {
    super(readOptions(new.target.name, options, RANKING));
  }
}
