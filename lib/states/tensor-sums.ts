import type { Arity, Batch } from '../input/batch';
import { FINITE } from '../input/domains';
import { byElement, type Layout } from '../input/layout';
import { type Shape, type Shaped, sizeOf } from '../input/tensor';
import { DenseState } from './dense';
import { type LeafSpec, perSpec } from './leaf';
import { Reducer } from './reducer';
import { VALUES } from './state';

const reducerOf = perSpec(
  ({ skipInvalid }: LeafSpec) =>
    new Reducer(
      { kind: 'tensorSums' },
      { labels: FINITE, predictions: FINITE, skipInvalid, watchNegativeLabels: false },
    ),
);

/** A weighted sum and a weight for each element of a batch of fixed shape. */
export class TensorSums extends DenseState<LeafSpec> {
  protected get cellsEach(): number {
    return 2;
  }

  protected override get extentRank(): undefined {
    return undefined;
  }

  override get arity(): Arity {
    return VALUES;
  }

  override splits(): boolean {
    return false;
  }

  protected override extentOf(layout: Layout): Shape {
    return layout.shape;
  }

  protected override isValidCell(value: number, cell: number): boolean {
    return cell % 2 === 0 ? !Number.isNaN(value) : value >= 0;
  }

  protected createReducer(): Reducer {
    return reducerOf(this.spec);
  }

  protected layoutOf(batch: Batch): Layout {
    return byElement(batch);
  }

  get means(): Shaped<Float64Array> {
    const { stored: cells = [], extent: shape = [0] } = this;
    const data = new Float64Array(sizeOf(shape)).map((_, i) =>
      cells[2 * i + 1] > 0 ? cells[2 * i] / cells[2 * i + 1] : 0,
    );
    return { data, shape: [...shape] };
  }
}
