import { memoized } from '../base/memo';
import { SparseCells } from '../cells/sparse-cells';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER } from '../input/domains';
import { withExactNames } from '../input/labels';
import { spansFirstAxis } from '../input/layout';
import type { Column } from '../input/tensor';
import { Confusion } from './confusion';
import {
  byPair,
  type ConfusionReading,
  fixedIds,
  type IdDecoder,
  sidesOf,
} from './confusion-layout';
import { type Plan, Table, type TableSpec } from './table';

export interface ConfusionSpec extends TableSpec, ConfusionReading {}

/** The kernel holds ids against the number of classes by itself. */
const reducerOf = memoized(({ skipInvalid, classes }: ConfusionSpec) =>
  createReducer(
    { kind: 'confusion', mayBeDense: classes !== null },
    { labels: ANY_NUMBER, predictions: ANY_NUMBER, skipInvalid },
  ),
);

/** The weight of each pair of a true and a predicted class. */
export abstract class PairTable<Memory extends SparseCells = SparseCells> extends Table<
  ConfusionSpec,
  Memory,
  Confusion
> {
  protected readonly reducer = reducerOf(this.spec);

  override splits({ yTrue, yPred }: Batch<Column>): boolean {
    return [yTrue, yPred].every(
      ({ shape }) => shape.length < 2 || !spansFirstAxis(this.spec.form.axis, shape),
    );
  }
}

/** For classes that the options fix. */
export class ConfusionCounts extends PairTable {
  readonly #count: number;
  readonly #idsOf: IdDecoder;

  constructor(spec: ConfusionSpec) {
    const count = spec.classes as number;
    super(spec, new SparseCells(count ** 2));
    this.#count = count;
    this.#idsOf = fixedIds(spec, count);
  }

  protected plan(given: Batch): Plan {
    const { spec } = this;
    const batch = withExactNames(given, spec.labels, true);
    const layout = byPair(batch, spec, sidesOf(batch, spec), this.#count, this.#idsOf);
    return { reducer: this.reducer, layout };
  }

  at(group: number): Confusion {
    return new Confusion(
      this.#count,
      this.cells.pairsOf(this.slotOf(group)),
      this.spec.labels.classes,
    );
  }
}
