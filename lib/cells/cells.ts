import type { Amounts } from '../engine/reduce';

/**
 * Which slots to add to which. Each move is three numbers: the first slot to add to, the first to
 * take from, and how many.
 */
export class Moves {
  readonly memory: ArrayBuffer;
  readonly numbers: Uint32Array;
  length = 0;

  private constructor(most: number) {
    this.memory = new ArrayBuffer(12 * most);
    this.numbers = new Uint32Array(this.memory);
  }

  /** Making an array that the addon can read costs more than a small update, so one is reused. */
  static readonly #few = new Moves(1024);

  /** An empty list, which is valid until the next is asked for. */
  static withRoomFor(most: number): Moves {
    const moves = 3 * most <= Moves.#few.numbers.length ? Moves.#few : new Moves(most);
    moves.length = 0;
    return moves;
  }

  push(into: number, from: number, count: number): void {
    const { numbers, length } = this;
    const before = length > 0 ? numbers[length - 1] : 0;
    if (before && numbers[length - 3] + before === into && numbers[length - 2] + before === from) {
      numbers[length - 1] += count;
    } else {
      numbers[this.length++] = into;
      numbers[this.length++] = from;
      numbers[this.length++] = count;
    }
  }
}

/** The memory of a state: a row of slots, of which each group has one, or one for each column. */
export interface Cells {
  /** Makes room for so many slots, or throws. */
  reserve(slots: number): void;
  /** Whether `reserve` is sure to allow so many. */
  hasRoomFor(slots: number): boolean;
  /** The amounts' slots are those of the reduction. */
  add(amounts: Amounts, moves: Moves): void;
  merge(other: this, moves: Moves): void;
  /** Does the additions that `add` and `merge` have put off. */
  settle?(): void;
  /** As `State.magnitude`. */
  magnitude(): number;
  save(slots: Uint32Array): unknown;
  /** Checks that `saved` is large enough for so many slots before it allocates any. */
  load(saved: unknown, slots: number): void;
}
