import type { Reduction } from '../../binding';
import { memoized } from '../base/memo';
import type { Cells } from '../cells/cells';
import { createReducer } from '../engine/reducer';
import { VALUES } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { type Domain, FINITE } from '../input/domains';
import type { LabelSpec } from '../input/labels';
import { byQuantity, type Quantity, termOf } from '../input/quantity';
import { type Plan, Table, type TableSpec } from './table';

export interface ValueSpec extends TableSpec {
  /** Null for a metric of one input. */
  readonly of: Quantity | null;
  /** How `'yTrue'` is read. */
  readonly labels: LabelSpec;
}

type Kind = Extract<Reduction['kind'], 'extremes' | 'keptScores' | 'moments' | 'valueSketch'>;

/** Gives the reducer of one kind of state for each spec. */
export const valueReducers = (kind: Kind, domain: Domain = FINITE) =>
  memoized(({ of, skipInvalid }: ValueSpec) =>
    createReducer({ kind, of: termOf(of) }, { labels: domain, predictions: domain, skipInvalid }),
  );

/** A table that pools one value of each element. */
export abstract class ValueTable<Memory extends Cells, Reading> extends Table<
  ValueSpec,
  Memory,
  Reading
> {
  constructor(
    spec: ValueSpec,
    cells: Memory,
    private readonly reducerOf: ReturnType<typeof valueReducers>,
  ) {
    super(spec, cells);
  }

  override get arity(): Arity {
    return this.spec.of ? super.arity : VALUES;
  }

  protected plan(batch: Batch): Plan | undefined {
    const layout = byQuantity(batch, this.spec.of, this.spec.labels);
    return layout && { reducer: this.reducerOf(this.spec), layout };
  }
}
