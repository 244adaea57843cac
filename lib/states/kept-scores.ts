import { memoized } from '../base/memo';
import { ScoreCells } from '../cells/score-cells';
import type { Chunk } from '../cells/score-run';
import { type Curve, newPoints, type Points } from '../curves/curve';
import type { GroupIds, Groups } from '../engine/groups';
import { createReducer } from '../engine/reducer';
import type { Update } from '../engine/update';
import type { Batch } from '../input/batch';
import { ANY_NUMBER } from '../input/domains';
import { sizeOf } from '../input/shape';
import { addon } from '../runtime/addon';
import { binaryChecks, nativeColumns, planColumns, type RankedSpec } from './binary';
import { checkRoomForMerge, checkRoomForRows } from './exact-room';
import { ScoreTable } from './score-table';
import type { Plan } from './table';

export const keeperOf = memoized((spec: RankedSpec) =>
  createReducer({ kind: 'keptScores', ...nativeColumns(spec) }, binaryChecks(spec, ANY_NUMBER)),
);

const POINTS_AT_ONCE = 4096;

/** The curve is never held whole, as it would take six times the memory of the scores. */
function* walk(negatives: Chunk, positives: Chunk): Generator<Points> {
  const cursor = Float64Array.of(negatives.scores.length, positives.scores.length, 0, 0);
  // Room for the point that is carried over, and for the last point of all.
  const { thresholds, truePositives, falsePositives } = newPoints(
    Math.min(cursor[0] + cursor[1], POINTS_AT_ONCE) + 2,
  );
  const arrays = [thresholds, truePositives, falsePositives];
  for (let carried = 0; ; carried = 1) {
    const [first, second, third] = arrays.map((array) => array.subarray(carried, -1));
    let length =
      carried +
      addon.walkScores(
        negatives.scores,
        negatives.weights,
        positives.scores,
        positives.weights,
        cursor,
        first,
        second,
        third,
      );
    const isLast = cursor[0] + cursor[1] === 0;
    if (isLast) {
      thresholds[length] = -Infinity;
      truePositives[length] = cursor[2];
      falsePositives[length++] = cursor[3];
    }
    yield { length, thresholds, truePositives, falsePositives };
    if (isLast) return;
    for (const array of arrays) array[0] = array[length - 1];
  }
}

/** Every score, at its own precision. */
export class KeptScores extends ScoreTable<RankedSpec, ScoreCells> {
  constructor(spec: RankedSpec) {
    super(spec, new ScoreCells());
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  protected plan(batch: Batch): Plan {
    return planColumns(batch, this.spec, keeperOf(this.spec), this.spec.fromLogits);
  }

  readonly #sizeOf = (group: number): number => {
    let size = 0;
    for (let label = 0; label < this.at(group).labels; label++) {
      for (const run of this.cells.of(this.slotOf(group, label))) size += run.length;
    }
    return size;
  };

  override stage(batch: Batch, groups: Groups, update: Update): void {
    const { shape } = batch.yPred;
    const size = sizeOf(this.spec.classId === null ? shape : shape.slice(0, -1));
    const rows = shape[0] ?? 1;
    checkRoomForRows(this.cells.size, this.#sizeOf, { size, rows, groups }, update);
    super.stage(batch, groups, update);
  }

  override stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const kept = this.cells.size + other.cells.size;
    checkRoomForMerge(kept, this.#sizeOf, into, (i) => other.#sizeOf(from[i]), update);
    super.stageMerge(other, from, into, update);
  }

  protected curveIn(slot: number): Curve {
    const runs = this.cells.of(slot);
    const double = runs.some((run) => run.isDouble);
    const [negatives, positives] = runs.map((run) => run.sorted(double));
    const curve = {
      positives: positives.scores.length,
      negatives: negatives.scores.length,
      stretches: () => walk(negatives, positives),
    };
    if (!negatives.weights && !positives.weights) {
      return {
        ...curve,
        countPairs: () => addon.countPairs(negatives.scores, positives.scores),
        sumPrecisions: () => addon.sumPrecisions(negatives.scores, positives.scores),
      };
    }
    // Totals summed in the walk's own order leave exactly nothing below the last point.
    for (const { length, truePositives, falsePositives } of curve.stretches()) {
      curve.positives = truePositives[length - 1];
      curve.negatives = falsePositives[length - 1];
    }
    return curve;
  }
}
