import type { ElementTerm, RowTerm } from '../../binding';
import { memoized } from '../base/memo';
import { COMPENSATED, DenseCells } from '../cells/dense-cells';
import { createReducer, type Reducer } from '../engine/reducer';
import { VALUES } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { ANY_NUMBER, classIds, type Domain, FINITE } from '../input/domains';
import { comparableIds, comparablePairs } from '../input/equality';
import { byRow, spansFirstAxis } from '../input/layout';
import { byQuantity } from '../input/quantity';
import { type Column, sizeOf } from '../input/tensor';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

interface CommonTerm {
  readonly parameter?: number;
  /** Finite numbers by default. Sparse labels must by default be columns of the row. */
  readonly labels?: Domain;
  readonly predictions?: Domain;
  readonly otherFault?: string;
}

export interface ElementwiseTerm extends CommonTerm {
  readonly element: ElementTerm;
  readonly inputs?: 1;
  /** The only one of two inputs that it reads. */
  readonly side?: 'yTrue' | 'yPred';
  readonly castsLabels?: boolean;
}

export interface RowwiseTerm extends CommonTerm {
  readonly row: RowTerm;
  readonly axis?: number;
  readonly sparse?: boolean;
  readonly ignoredLabel?: number | null;
}

export type Term = ElementwiseTerm | RowwiseTerm;

export interface TermSpec extends TableSpec {
  readonly term: Term;
  /** Keras gives each entry of the first axis one weight, however many units it holds. */
  readonly averagesSamples: boolean;
}

function reducerFor({ term, skipInvalid }: TermSpec, columns: number): Reducer {
  const { parameter, predictions = FINITE, otherFault } = term;
  const isElementwise = 'element' in term;
  const labels = term.labels ?? (!isElementwise && term.sparse ? classIds(columns) : FINITE);
  return createReducer(
    isElementwise
      ? { kind: 'elementSum', term: term.element, parameter }
      : { kind: 'rowSum', term: term.row, parameter, ignoredLabel: term.ignoredLabel },
    {
      labels,
      predictions,
      skipInvalid,
      otherFault,
      watchNegativeLabels: isElementwise && !!term.castsLabels,
    },
  );
}

const lastReducerOf = memoized((_: TermSpec): { columns: number; reducer?: Reducer } => ({
  columns: 0,
}));

export const VALUE: ElementwiseTerm = { element: 'value', inputs: 1 };

export const EQUAL: ElementwiseTerm = {
  element: 'equal',
  labels: ANY_NUMBER,
  predictions: ANY_NUMBER,
};

function comparableFor(term: Term, batch: Batch): Batch {
  if ('element' in term) return term.element === 'equal' ? comparablePairs(batch) : batch;
  return term.row === 'sortedIdsMatch' ? comparableIds(batch) : batch;
}

export interface Sums {
  readonly total: number;
  readonly weight: number;
  /** 0 if there is no weight. */
  readonly mean: number;
}

const isValid = (value: number, cell: number): boolean =>
  Number.isFinite(value) && (cell !== 1 || value >= 0);

/** The weighted sum of a term over elements or rows, and the sum of the weights. */
export class TermSum<Spec extends TermSpec = TermSpec> extends DenseTable<Spec, Sums> {
  readonly #last = lastReducerOf(this.spec);

  constructor(spec: Spec) {
    super(spec, new DenseCells(4, COMPENSATED, isValid));
  }

  override get arity(): Arity {
    return 'inputs' in this.spec.term ? VALUES : super.arity;
  }

  override splits({ yPred }: Batch<Column>): boolean {
    const { term } = this.spec;
    return 'element' in term || !spansFirstAxis(term.axis ?? -1, yPred.shape);
  }

  protected plan(given: Batch): Plan | undefined {
    const { term, averagesSamples } = this.spec;
    const batch = comparableFor(term, given);
    const layout =
      'element' in term
        ? byQuantity(batch, term.side ?? null)
        : byRow(batch, term.sparse ? null : (term.axis ?? -1), term.axis ?? -1);
    if (!layout) return undefined;
    const divisor = averagesSamples ? sizeOf(layout.shape) / (layout.shape[0] ?? 1) : 1;
    if (!this.#last.reducer || this.#last.columns !== layout.columns) {
      this.#last.reducer = reducerFor(this.spec, layout.columns);
      this.#last.columns = layout.columns;
    }
    return { reducer: this.#last.reducer, layout, divisor };
  }

  at(group: number): Sums {
    const { cells } = this;
    const slot = this.slotOf(group);
    const total = cells.get(slot, 0) + cells.get(slot, 2);
    const weight = cells.get(slot, 1) + cells.get(slot, 3);
    return { total, weight, mean: weight === 0 ? 0 : total / weight };
  }
}
