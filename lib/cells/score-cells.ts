import type { FloatArray } from '../../binding';
import type { Amounts } from '../engine/reduce';
import { savedList, savedRecord, verify } from '../serial/saved';
import type { Cells, Moves } from './cells';
import { type Chunk, joinChunks, ScoreRun } from './score-run';

/** The scores of one slot: those of the negatives, then those of the positives. */
type ScoreRuns = readonly [negatives: ScoreRun, positives: ScoreRun];

/** Calls `visit` with each chunk that a reduction has kept, and its slot and label. */
export function forEachChunk(
  amounts: Amounts,
  visit: (slot: number, label: number, chunk: Chunk) => void,
): void {
  const index = amounts.index as Uint32Array;
  const scores = amounts.scores as FloatArray;
  let kept = 0;
  for (let at = 0; at < index.length; at += 3) kept += index[at + 2] - index[at + 1];
  for (let at = 0; at < index.length; at += 3) {
    const [begin, end] = [index[at + 1], index[at + 2]];
    const chunk = {
      scores: scores.subarray(begin, end),
      weights: amounts.weights?.subarray(begin, end),
    };
    // A view would keep the room of the masked rows alive.
    visit(index[at] >>> 1, index[at] & 1, kept < scores.length ? joinChunks([chunk]) : chunk);
  }
}

function forEachMove(
  { numbers, length }: Moves,
  visit: (into: number, from: number) => void,
): void {
  for (let at = 0; at < length; at += 3) {
    for (let i = 0; i < numbers[at + 2]; i++) visit(numbers[at] + i, numbers[at + 1] + i);
  }
}

/** Every score, at its own precision. */
export class ScoreCells implements Cells {
  readonly #slots: ScoreRuns[] = [];
  /** The number of scores in all slots. */
  size = 0;

  of(slot: number): ScoreRuns {
    return this.#slots[slot] ?? [new ScoreRun(), new ScoreRun()];
  }

  #writable(slot: number): ScoreRuns {
    this.#slots[slot] ??= this.of(slot);
    return this.#slots[slot];
  }

  hasRoomFor(): boolean {
    return true;
  }

  reserve(): void {}

  add(amounts: Amounts, moves: Moves): void {
    const targets: number[] = [];
    forEachMove(moves, (into, from) => {
      targets[from] = into;
    });
    forEachChunk(amounts, (slot, label, chunk) => {
      this.#writable(targets[slot])[label].append(chunk);
      this.size += chunk.scores.length;
    });
  }

  merge(other: this, moves: Moves): void {
    forEachMove(moves, (into, from) => {
      for (const [label, run] of other.of(from).entries()) {
        this.#writable(into)[label].add(run);
        this.size += run.length;
      }
    });
  }

  magnitude(): number {
    return this.#slots.flat().reduce((sum, run) => sum + run.weight, 0);
  }

  save(slots: Uint32Array): unknown {
    return Array.from(slots, (slot) => {
      const [negatives, positives] = this.of(slot);
      return { negatives: negatives.save(), positives: positives.save() };
    });
  }

  load(saved: unknown, slots: number): void {
    const list = savedList(saved, 'scores');
    verify(list.length === slots, 'scores');
    for (const [slot, each] of list.entries()) {
      const { negatives, positives } = savedRecord(each, 'scores');
      for (const [label, run] of this.#writable(slot).entries()) {
        run.load(label === 0 ? negatives : positives);
        this.size += run.length;
      }
    }
  }
}
