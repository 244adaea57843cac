import { checkLimit, LIMITS } from '../base/limits';
import { typeOf } from '../base/typed-arrays';
import { type Curve, newPoints, type Points } from '../curves/curve';
import type { Batch } from '../input/batch';
import { ANY_NUMBER } from '../input/domains';
import type { Layout } from '../input/layout';
import { sizeOf } from '../input/tensor';
import { addon } from '../runtime/addon';
import { savedRecord } from '../serial/saved';
import { binaryChecks } from './binary';
import type { Staged } from './leaf';
import { PerLabelState, type ScoreStore, type StagedColumn } from './per-label';
import { type Checks, settle } from './reducer';
import { type Chunk, joinChunks, ScoreRun } from './score-run';
import type { RankedSpec } from './sketch';
import type { Commit } from './state';

export interface Split {
  readonly negatives: Chunk[];
  readonly positives: Chunk[];
  readonly skipped: number;
}

/** Copies a batch's scores apart by label. Equal labels always give the same order of rows. */
export function splitScores(layout: Layout, checks: Checks): Split {
  const { data } = layout.batch.yPred;
  const size = sizeOf(layout.shape);
  const isSingle = data.BYTES_PER_ELEMENT <= 2 || typeOf(data) === 'Float32Array';
  const scores = isSingle ? new Float32Array(size) : new Float64Array(size);
  const weights = layout.weights && new Float64Array(size);
  const outcome = addon.keepScores(
    checks,
    layout.labels,
    layout.predictions,
    layout.weights,
    scores,
    weights,
  );
  const split: Split = { negatives: [], positives: [], skipped: settle(outcome, layout, checks) };

  const bounds = outcome.pairs;
  let kept = 0;
  for (let i = 0; i < bounds.length; i += 2) kept += bounds[i + 1] - bounds[i];
  for (let i = 0; i < bounds.length; i += 2) {
    const chunk = {
      scores: scores.subarray(bounds[i], bounds[i + 1]),
      weights: weights?.subarray(bounds[i], bounds[i + 1]),
    };
    // A view would keep the room of the masked rows alive.
    (i % 4 === 0 ? split.negatives : split.positives).push(
      kept < size ? joinChunks([chunk]) : chunk,
    );
  }
  return split;
}

function scaled(chunk: Chunk, factor: number): Chunk {
  if (factor === 1) return chunk;
  const weights =
    chunk.weights?.map((weight) => weight * factor) ??
    new Float64Array(chunk.scores.length).fill(factor);
  return { scores: chunk.scores, weights };
}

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

class Runs implements ScoreStore<Runs> {
  readonly negatives = new ScoreRun();
  readonly positives = new ScoreRun();

  add(other: Runs): void {
    this.negatives.add(other.negatives);
    this.positives.add(other.positives);
  }

  curve(): Curve {
    const double = this.negatives.isDouble || this.positives.isDouble;
    const negatives = this.negatives.sorted(double);
    const positives = this.positives.sorted(double);
    const curve = {
      positives: positives.scores.length,
      negatives: negatives.scores.length,
      stretches: () => walk(negatives, positives),
    };
    if (!negatives.weights && !positives.weights) {
      return { ...curve, countPairs: () => addon.countPairs(negatives.scores, positives.scores) };
    }
    // Totals summed in the walk's own order leave exactly nothing below the last point.
    for (const { length, truePositives, falsePositives } of curve.stretches()) {
      curve.positives = truePositives[length - 1];
      curve.negatives = falsePositives[length - 1];
    }
    return curve;
  }

  save(): unknown {
    return { negatives: this.negatives.save(), positives: this.positives.save() };
  }

  load(saved: unknown): void {
    const { negatives, positives } = savedRecord(saved, 'scores');
    this.negatives.load(negatives);
    this.positives.load(positives);
  }
}

export function checkExactRows(rows: number): void {
  checkLimit(
    "the number of scores that mode: 'exact' keeps",
    rows,
    LIMITS.exactRows,
    "Use mode: 'sketch', whose memory is bounded.",
  );
}

/** Every score, at its own precision. */
export class KeptScores extends PerLabelState<RankedSpec, Runs> {
  get rows(): number {
    return this.stores.reduce(
      (sum, runs) => sum + runs.negatives.length + runs.positives.length,
      0,
    );
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  protected createStore(): Runs {
    return new Runs();
  }

  protected override stageData(batch: Batch): Staged {
    const { size, shape } = batch.yPred;
    checkExactRows(this.rows + (this.spec.classId === null ? size : sizeOf(shape.slice(0, -1))));
    return super.stageData(batch);
  }

  protected override stageMergeData(other: this): Commit {
    checkExactRows(this.rows + other.rows);
    return super.stageMergeData(other);
  }

  protected stageColumn(layout: Layout): StagedColumn<Runs> {
    const { negatives, positives, skipped } = splitScores(
      layout,
      binaryChecks(this.spec, ANY_NUMBER),
    );
    const addTo = (runs: Runs, factor: number): void => {
      for (const chunk of negatives) runs.negatives.append(scaled(chunk, factor));
      for (const chunk of positives) runs.positives.append(scaled(chunk, factor));
    };
    return { skipped, addTo };
  }
}
