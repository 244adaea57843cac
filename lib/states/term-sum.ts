import { memoized } from '../base/memo';
import { COMPENSATED, DenseCells } from '../cells/dense-cells';
import { createReducer, type Reducer } from '../engine/reducer';
import { VALUES } from '../engine/state';
import type { Arity, Batch } from '../input/batch';
import { classIds, FINITE } from '../input/domains';
import { holdsIdsOfRows, spansFirstAxis } from '../input/layout';
import { sizeOf } from '../input/shape';
import type { Column } from '../input/tensor';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';
import { layoutOf, type Term } from './terms';

export interface TermSpec extends TableSpec {
  readonly term: Term;
  /** Keras gives each entry of the first axis one weight, however many units it holds. */
  readonly averagesSamples: boolean;
}

/** `classes` is the length of a row if the kernel reads class ids, and otherwise 0. */
function reducerFor({ term, skipInvalid }: TermSpec, classes: number): Reducer {
  const { parameter, least, leastGap, predictions = FINITE, otherFault } = term;
  const parameters = { parameter, least, leastGap };
  const checks = { labels: term.labels ?? FINITE, predictions, skipInvalid, otherFault };
  if ('element' in term) {
    const { element, watchLabels } = term;
    return createReducer(
      { kind: 'elementSum', term: element, ...parameters },
      { watchLabels, ...checks },
    );
  }
  const row = (classes > 0 && term.forIds) || term.row;
  const labels = classes === 0 || (term.sparse && term.labels) ? checks.labels : classIds(classes);
  return createReducer({ kind: 'rowSum', term: row, ...parameters }, { ...checks, labels });
}

const lastReducerOf = memoized((_: TermSpec): { classes: number; reducer?: Reducer } => ({
  classes: 0,
}));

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

  protected plan(batch: Batch): Plan | undefined {
    const { term, averagesSamples } = this.spec;
    const layout = layoutOf(term, batch);
    if (!layout) return undefined;
    const divisor = averagesSamples ? sizeOf(layout.shape) / (layout.shape[0] ?? 1) : 1;
    const readsIds =
      'row' in term && (term.sparse || (term.forIds && holdsIdsOfRows(batch, term.axis)));
    const classes = readsIds ? layout.columns : 0;
    if (!this.#last.reducer || this.#last.classes !== classes) {
      this.#last.reducer = reducerFor(this.spec, classes);
      this.#last.classes = classes;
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
