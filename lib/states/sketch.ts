import { memoized } from '../base/memo';
import { SparseCells } from '../cells/sparse-cells';
import type { Curve, Points } from '../curves/curve';
import { createReducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER } from '../input/domains';
import { addon } from '../runtime/addon';
import { binaryChecks, nativeColumns, planColumns, type RankedSpec } from './binary';
import { ScoreTable } from './score-table';
import type { Plan } from './table';

/** As in native/kernels/kernels.h. */
const SKETCH_BUCKETS = 195_074;

const reducerOf = memoized((spec: RankedSpec) =>
  createReducer({ kind: 'sketch', ...nativeColumns(spec) }, binaryChecks(spec, ANY_NUMBER)),
);

// New memory for each slice's points would cost more than reading them, so curves take turns here.
let room = new Float64Array(0);
let scratchOwner: Points | undefined;

function readPoints({ runs, most }: ReturnType<SparseCells['runsOf']>): Points {
  if (room.length < 3 * (most + 1)) room = new Float64Array(6 * (most + 1));
  const length = addon.readSketch(room, ...runs);
  const column = (nth: number): Float64Array =>
    room.subarray((nth * room.length) / 3, (nth * room.length) / 3 + length);
  scratchOwner = {
    length,
    thresholds: column(0),
    truePositives: column(1),
    falsePositives: column(2),
  };
  return scratchOwner;
}

/** Counts in fixed, fine buckets that cover all real numbers. */
export class Sketch extends ScoreTable<RankedSpec, SparseCells> {
  constructor(spec: RankedSpec) {
    super(spec, new SparseCells(2 * SKETCH_BUCKETS));
  }

  override get pieceSize(): number {
    return this.spec.multiLabel ? 2 ** 17 : 2 ** 21;
  }

  protected plan(batch: Batch): Plan {
    return planColumns(batch, this.spec, reducerOf(this.spec), this.spec.fromLogits);
  }

  /** A point at the upper edge of each bucket in use, and one below them all. */
  protected curveIn(slot: number): Curve {
    const runs = this.cells.runsOf(slot);
    let points = readPoints(runs);
    return {
      positives: points.truePositives[points.length - 1],
      negatives: points.falsePositives[points.length - 1],
      stretches() {
        if (scratchOwner !== points) points = readPoints(runs);
        return [points];
      },
    };
  }
}
