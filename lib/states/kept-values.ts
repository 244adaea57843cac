import { ScoreCells } from '../cells/score-cells';
import type { ScoreRun } from '../cells/score-run';
import type { Distribution } from '../distributions/distribution';
import type { GroupIds, Groups } from '../engine/groups';
import type { Update } from '../engine/update';
import { type Batch, elementsOf, rowsOf } from '../input/batch';
import { checkRoomForMerge, checkRoomForRows } from './exact-room';
import { type ValueSpec, ValueTable, valueReducers } from './value-table';

const reducerOf = valueReducers('keptScores');

/** Every value, at its own precision. They are kept as the scores of negative labels. */
export class KeptValues extends ValueTable<ScoreCells, Distribution> {
  constructor(spec: ValueSpec) {
    super(spec, new ScoreCells(), reducerOf);
  }

  override get pieceSize(): number {
    return 2 ** 18;
  }

  #runOf(group: number): ScoreRun {
    return this.cells.of(this.slotOf(group))[0];
  }

  readonly #sizeOf = (group: number): number => this.#runOf(group).length;

  override stage(batch: Batch, groups: Groups, update: Update): void {
    const { of } = this.spec;
    const size = of === 'yTrue' || of === 'yPred' ? batch[of].size : elementsOf(batch);
    checkRoomForRows(this.cells.size, this.#sizeOf, { size, rows: rowsOf(batch), groups }, update);
    super.stage(batch, groups, update);
  }

  override stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const kept = this.cells.size + other.cells.size;
    checkRoomForMerge(kept, this.#sizeOf, into, (i) => other.#sizeOf(from[i]), update);
    super.stageMerge(other, from, into, update);
  }

  at(group: number): Distribution {
    const run = this.#runOf(group);
    const { scores, weights } = run.sorted(run.isDouble);
    return { values: scores, weights, boundsOf: (value) => ({ lower: value, upper: value }) };
  }
}
