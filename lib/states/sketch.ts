import { type Curve, curveOfPoints, newPoints } from '../curves/curve';
import { ANY_NUMBER } from '../input/domains';
import type { Layout } from '../input/layout';
import { binaryChecks, type ColumnSpec } from './binary';
import { perSpec } from './leaf';
import { PAGE, PagedCounts } from './paged-counts';
import { PerLabelState, type ScoreStore, type StagedColumn } from './per-label';
import { Reducer } from './reducer';
import { SKETCH_BUCKETS, upperEdge } from './sketch-buckets';

export interface RankedSpec extends ColumnSpec {
  /** Changes no count, but logits and probabilities must not be merged. */
  readonly fromLogits: boolean;
}

class Buckets extends PagedCounts implements ScoreStore<Buckets> {
  constructor() {
    super(2 * SKETCH_BUCKETS);
  }

  /** A point at the upper edge of each bucket in use, and one below them all. */
  curve(): Curve {
    const { pages, pool } = this;
    const { thresholds, truePositives, falsePositives } = newPoints((pages.length * PAGE) / 2 + 1);
    let length = 0;
    let positives = 0;
    let negatives = 0;
    for (let nth = pages.length - 1; nth >= 0; nth--) {
      const start = this.startOf(pages[nth]);
      for (let i = PAGE - 2; i >= 0; i -= 2) {
        if (pool[start + i] + pool[start + i + 1] === 0) continue;
        thresholds[length] = upperEdge((pages[nth] * PAGE + i) >> 1);
        negatives += pool[start + i];
        positives += pool[start + i + 1];
        truePositives[++length] = positives;
        falsePositives[length] = negatives;
      }
    }
    thresholds[length++] = -Infinity;
    return curveOfPoints(
      { length, thresholds, truePositives, falsePositives },
      positives,
      negatives,
    );
  }
}

const reducerOf = perSpec(
  (spec: RankedSpec) => new Reducer({ kind: 'sketch' }, binaryChecks(spec, ANY_NUMBER)),
);

/** Counts in fixed, fine buckets that cover all real numbers. */
export class Sketch extends PerLabelState<RankedSpec, Buckets> {
  override get pieceSize(): number {
    return this.spec.multiLabel ? 2 ** 17 : 2 ** 21;
  }

  protected createStore(): Buckets {
    return new Buckets();
  }

  protected stageColumn(layout: Layout): StagedColumn<Buckets> {
    const { pairs, skipped } = reducerOf(this.spec).amounts(layout);
    return { skipped, addTo: (buckets, factor) => buckets.addPairs(pairs, factor) };
  }
}
