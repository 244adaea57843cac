import type { CellKind } from '../../binding';
import { checkLimit, LIMITS } from '../base/limits';
import type { Amounts } from '../engine/reduce';
import { addon } from '../runtime/addon';
import { verify } from '../serial/saved';
import type { Cells, Moves } from './cells';
import { loadRuns, moved, type Runs, saveRuns } from './runs';

export const PLAIN: CellKind = 0;
export const COMPENSATED: CellKind = 1;
export const MOMENTS: CellKind = 2;
export const EXTREMES: CellKind = 3;

/** Saved runs skip at most so many zeros, so that a few bytes cannot stand for a huge array. */
const LONGEST_GAP = 31;

const NO_MEMORY = new ArrayBuffer(0);
const NOTHING = new Float64Array(NO_MEMORY);

export const packCells = (cells: Float64Array, width: number, slots: Uint32Array): unknown => {
  const [index, bytes] = addon.toRuns(width, cells, slots, LONGEST_GAP);
  return saveRuns({ index, bytes }, slots.length);
};

/** Every cell of every slot, in one array. */
export class DenseCells implements Cells {
  #memory = NO_MEMORY;
  #cells = NOTHING;

  /** `isValid` is asked about loaded cells, by their place in a slot. */
  constructor(
    readonly width: number,
    private readonly kind: CellKind,
    private readonly isValid: (value: number, cell: number) => boolean,
  ) {}

  /** 0 for the slot -1, which stands for a group that has no data. */
  get(slot: number, cell: number): number {
    return slot < 0 ? 0 : this.#cells[slot * this.width + cell];
  }

  /** All the cells of a slot, to read. */
  of(slot: number): Float64Array {
    const { width } = this;
    return slot < 0
      ? new Float64Array(width)
      : this.#cells.subarray(slot * width, (slot + 1) * width);
  }

  /** Throws if one group cannot have so many slots. */
  checkGroup(slots: number): void {
    checkLimit('the number of sums that the metric keeps', slots * this.width, LIMITS.cells);
  }

  hasRoomFor(slots: number): boolean {
    return slots * this.width <= LIMITS.allCells;
  }

  reserve(slots: number): void {
    const size = slots * this.width;
    const old = this.#cells;
    if (size <= old.length) return;
    checkLimit('the number of sums in all slices', size, LIMITS.allCells, 'Lower maxSlices.');
    const spare = Math.min(LIMITS.allCells, 1.5 * old.length);
    this.#memory = new ArrayBuffer(8 * Math.max(size, spare - (spare % this.width)));
    this.#cells = new Float64Array(this.#memory);
    this.#cells.set(old);
  }

  add(amounts: Amounts, moves: Moves): void {
    const { sums } = amounts;
    if (sums) this.#combine(sums.memory, sums.first, moves);
    else this.#addRuns(moved(amounts as Runs, moves));
  }

  merge(other: this, moves: Moves): void {
    this.#combine(other.#memory, 0, moves);
  }

  #combine(added: ArrayBuffer, first: number, { memory, length }: Moves): void {
    addon.combineCells(this.kind, this.width, this.#memory, added, first, memory, length);
  }

  #addRuns({ index, bytes }: Runs): void {
    addon.addRuns(this.width, this.#cells, index, bytes);
  }

  magnitude(): number {
    return addon.measureCells(this.kind, this.#cells);
  }

  save(slots: Uint32Array): unknown {
    return packCells(this.#cells, this.width, slots);
  }

  load(saved: unknown, slots: number): void {
    const { width } = this;
    const runs = loadRuns(saved, slots);
    verify(slots * width <= (LONGEST_GAP + 1) * runs.bytes.length, 'sums');
    this.reserve(slots);
    this.#addRuns(runs);
    verify(
      this.#cells.every((value, i) => value === 0 || this.isValid(value, i % width)),
      'sums',
    );
    // A merge adds a weight's rest to the weight, which must not then fall below 0.
    for (let at = 0; this.kind === COMPENSATED && at < this.#cells.length; at += 4)
      verify(this.#cells[at + 1] + this.#cells[at + 3] >= 0, 'sums');
  }
}
