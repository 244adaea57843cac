import type { ElementTerm, RowTerm } from '../../binding';
import { ValueError, type ValueErrorCode } from '../base/errors';
import type { Arity, Batch } from '../input/batch';
import { ANY_NUMBER, classIds, type Domain, FINITE } from '../input/domains';
import { comparableIds, comparablePairs } from '../input/equality';
import { byElement, byRow, type Layout, spansFirstAxis } from '../input/layout';
import { type Column, sizeOf } from '../input/tensor';
import { savedNumbers } from '../serial/saved';
import { type LeafSpec, LeafState, perSpec, type Staged } from './leaf';
import { Reducer } from './reducer';
import { type Commit, VALUES } from './state';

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
  readonly castsLabels?: boolean;
}

export interface RowwiseTerm extends CommonTerm {
  readonly row: RowTerm;
  readonly axis?: number;
  readonly sparse?: boolean;
  readonly ignoredLabel?: number | null;
}

export type Term = ElementwiseTerm | RowwiseTerm;

export interface TermSpec extends LeafSpec {
  readonly term: Term;
  /** Keras gives each entry of the first axis one weight, however many units it holds. */
  readonly averagesSamples: boolean;
}

function createReducer({ term, skipInvalid }: TermSpec, columns: number): Reducer {
  const { parameter, predictions = FINITE, otherFault } = term;
  const isElementwise = 'element' in term;
  const labels = term.labels ?? (!isElementwise && term.sparse ? classIds(columns) : FINITE);
  return new Reducer(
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

const lastReducerOf = perSpec((_: TermSpec): { columns: number; reducer?: Reducer } => ({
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

const scratch = new Float64Array(2);

/** Neumaier's summation: a million small batches add up to what one large batch gives. */
function addCompensated(sums: number[], at: number, amount: number): void {
  const sum = sums[at];
  const next = sum + amount;
  sums[at + 1] += Math.abs(sum) >= Math.abs(amount) ? sum - next + amount : amount - next + sum;
  sums[at] = next;
}

/** The weighted sum of a term over elements or rows, and the sum of the weights. */
export class TermSum extends LeafState<TermSpec> {
  /** The total and what rounding took from it, then the same for the weight. */
  #sums = [0, 0, 0, 0];
  readonly #last = lastReducerOf(this.spec);

  get total(): number {
    return this.#sums[0] + this.#sums[1];
  }

  get weight(): number {
    return this.#sums[2] + this.#sums[3];
  }

  get mean(): number {
    return this.weight === 0 ? 0 : this.total / this.weight;
  }

  override get arity(): Arity {
    return 'inputs' in this.spec.term ? VALUES : super.arity;
  }

  override splits({ yPred }: Batch<Column>): boolean {
    const { term } = this.spec;
    return 'element' in term || !spansFirstAxis(term.axis ?? -1, yPred.shape);
  }

  #reduce(layout: Layout): number {
    scratch[0] = scratch[1] = 0;
    if (!this.#last.reducer || this.#last.columns !== layout.columns) {
      this.#last.reducer = createReducer(this.spec, layout.columns);
      this.#last.columns = layout.columns;
    }
    return this.#last.reducer.addTo(scratch, layout);
  }

  protected stageData(given: Batch): Staged {
    const { term, averagesSamples } = this.spec;
    const batch = comparableFor(term, given);
    const layout =
      'element' in term
        ? byElement(batch)
        : byRow(batch, term.sparse ? null : (term.axis ?? -1), term.axis ?? -1);
    const skipped = this.#reduce(layout);
    const unitsEach = averagesSamples ? sizeOf(layout.shape) / (layout.shape[0] ?? 1) : 1;
    const total = scratch[0] / unitsEach;
    const weight = scratch[1] / unitsEach;
    this.#checkRoom(total, weight, 'ERR_VALUE');
    return { skipped, commit: () => this.#add(total, weight) };
  }

  /** An infinite sum would spoil every later result. */
  #checkRoom(total: number, weight: number, code: ValueErrorCode): void {
    if (Number.isFinite(this.#sums[0] + total) && Number.isFinite(this.#sums[2] + weight)) return;
    throw new ValueError(
      code,
      'Adding this would overflow the sum of the values or of the weights.',
    );
  }

  #add(total: number, weight: number): void {
    addCompensated(this.#sums, 0, total);
    addCompensated(this.#sums, 2, weight);
  }

  protected stageMergeData(other: this): Commit {
    const [total, lostTotal, weight, lostWeight] = other.#sums;
    this.#checkRoom(total, weight, 'ERR_MERGE');
    return () => {
      this.#add(total, weight);
      this.#sums[1] += lostTotal;
      this.#sums[3] += lostWeight;
    };
  }

  protected resetData(): void {
    this.#sums = [0, 0, 0, 0];
  }

  protected saveData(): unknown {
    return Float64Array.from(this.#sums);
  }

  protected loadData(saved: unknown): void {
    this.#sums = [
      ...savedNumbers(saved, 4, (value, i) => Number.isFinite(value) && (i !== 2 || value >= 0)),
    ];
  }
}
