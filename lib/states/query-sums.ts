import type { QueryMeasure } from '../../binding';
import { memoized } from '../base/memo';
import { COMPENSATED, DenseCells } from '../cells/dense-cells';
import { createReducer } from '../engine/reducer';
import { RAGGED_ROWS } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { ANY_NUMBER } from '../input/domains';
import { byRetrievedQuery, byScoredQuery, GRADES, IDS } from '../input/queries';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

interface QuerySpec extends TableSpec {
  readonly measure: QueryMeasure;
  readonly k: number | null;
  readonly fromSortedIds: boolean;
}

export interface QueryTotals {
  /** The weighted sum of the queries' values. */
  readonly total: number;
  /** The weight of the queries that have a value, and of those that have none. */
  readonly weight: number;
  readonly undefinedWeight: number;
}

const reducerOf = memoized(({ measure, k, fromSortedIds, skipInvalid }: QuerySpec) =>
  createReducer(
    { kind: 'querySums', measure, k, fromSortedIds },
    {
      labels: fromSortedIds ? IDS : GRADES,
      predictions: fromSortedIds ? IDS : ANY_NUMBER,
      skipInvalid,
    },
  ),
);

/** Each pair of sums is followed by what rounding took from them, which may be negative. */
const isValid = (value: number, cell: number): boolean =>
  Number.isFinite(value) && (cell % 4 >= 2 || value >= 0);

/**
 * The weighted sum of one ranking metric over queries. The tables of a set have sums of their own,
 * and the addon ranks each query once for them all, whatever their `k`.
 */
export class QuerySums extends DenseTable<QuerySpec, QueryTotals> {
  constructor(spec: QuerySpec) {
    super(spec, new DenseCells(8, COMPENSATED, isValid));
  }

  override get arity(): Arity {
    return RAGGED_ROWS;
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  protected plan(batch: Batch): Plan {
    const layout = this.spec.fromSortedIds ? byRetrievedQuery(batch) : byScoredQuery(batch);
    return { reducer: reducerOf(this.spec), layout };
  }

  at(group: number): QueryTotals {
    const slot = this.slotOf(group);
    const sum = (cell: number): number =>
      this.cells.get(slot, cell) + this.cells.get(slot, cell + 2);
    return { total: sum(0), weight: sum(1), undefinedWeight: sum(5) };
  }
}
