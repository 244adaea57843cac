import { memoized } from '../base/memo';
import type { Batch } from '../input/batch';
import type { NestedArray } from '../input/nested';
import { readTensor } from '../input/read';
import type { Column } from '../input/tensor';
import type { Plan } from './table';
import { type TermSpec, TermSum } from './term-sum';

interface NormalizedSpec extends TermSpec {
  readonly normalizer: NestedArray<number>;
}

const normalizerOf = memoized((spec: NormalizedSpec) => readTensor(spec.normalizer, 'normalizer'));

/** A sum whose terms are divided by a fixed tensor. */
export class NormalizedSum extends TermSum<NormalizedSpec> {
  /** Only if the normalizer is the same for every row. */
  override splits({ yPred }: Batch<Column>): boolean {
    const { shape } = normalizerOf(this.spec);
    return (shape[0] ?? 1) === 1 || (shape.length < yPred.shape.length && yPred.shape.at(-1) !== 1);
  }

  protected override plan(batch: Batch): Plan | undefined {
    return super.plan({ normalizer: normalizerOf(this.spec), ...batch });
  }
}
