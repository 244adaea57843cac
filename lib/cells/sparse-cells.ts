import type { RunArgument } from '../../binding';
import type { Amounts } from '../engine/reduce';
import { addon } from '../runtime/addon';
import { isAmount, verify } from '../serial/saved';
import { type Cells, Moves } from './cells';
import { DenseCells, PLAIN } from './dense-cells';
import { firstRunFrom, loadRuns, moved, type Runs, saveRuns } from './runs';

const MOST_LAYERS = 16;
/** Below this many bytes, merging layers would cost more than reading them apart does. */
const SMALL = 2 ** 14;
/** A layer's offsets have 32 bits. */
const LARGEST_MERGED = 2 ** 30;

const FIRST_SLOT = Uint32Array.of(0);

const sizeOf = ({ index, bytes }: Runs): number => bytes.length + index.byteLength;

const argumentsOf = (layers: readonly Runs[]): RunArgument[] =>
  layers.flatMap(({ index, bytes }) => [index, bytes]);

/** Whether a layer is a small part of another state's, and would keep the rest of that alive. */
function isMostlyUnused({ index, bytes }: Runs): boolean {
  let used = 0;
  for (let at = 0; at < index.length; at += 3) used += index[at + 2] - index[at + 1];
  return 2 * used < bytes.length;
}

/**
 * Only the cells that are not 0. Each change adds a layer of runs, and layers are merged as they
 * grow, so a small change to a large state stays cheap.
 */
export class SparseCells implements Cells {
  readonly #layers: Runs[] = [];
  /** Amounts for one slot that came as sums. A layer for each would cost more than a small batch. */
  #recent: { readonly slot: number; readonly cells: DenseCells } | undefined;

  /** The layers may take `slack` times the bytes that the first does. */
  constructor(
    readonly width: number,
    private readonly slack = 2,
  ) {}

  hasRoomFor(): boolean {
    return true;
  }

  reserve(): void {}

  add(amounts: Amounts, moves: Moves): void {
    if (amounts.sums) this.#gather(amounts, moves.numbers[0]);
    else this.#push(moved(amounts as Runs, moves));
  }

  /** Only a reduction of one slot gives sums. */
  #gather(amounts: Amounts, slot: number): void {
    if (this.#recent?.slot !== slot) {
      this.#writeRecent();
      this.#recent = { slot, cells: new DenseCells(this.width, PLAIN, isAmount) };
      this.#recent.cells.reserve(1);
    }
    const moves = Moves.withRoomFor(1);
    moves.push(0, 0, 1);
    this.#recent.cells.add(amounts, moves);
  }

  #writeRecent(): void {
    const recent = this.#recent;
    if (!recent) return;
    this.#recent = undefined;
    const [index, bytes] = addon.toRuns(this.width, recent.cells.of(0), FIRST_SLOT);
    if (index.length > 0) index[0] = recent.slot;
    this.#push({ index, bytes });
  }

  #finishLayers(): Runs[] {
    this.#writeRecent();
    return this.#layers;
  }

  /** `adapt` may renumber the cells. */
  merge(other: this, moves: Moves, adapt = (runs: Runs): Runs => runs): void {
    for (const layer of other.#finishLayers()) {
      const taken = adapt(moved(layer, moves));
      this.#push(isMostlyUnused(taken) ? this.#joined([taken]) : taken);
    }
  }

  settle(): void {
    const layers = this.#finishLayers();
    const total = layers.reduce((sum, each) => sum + sizeOf(each), 0);
    if (total > 0 && total <= LARGEST_MERGED) layers.push(this.#joined(layers.splice(0)));
  }

  #joined(layers: readonly Runs[]): Runs {
    const [index, bytes] = addon.mergeRuns(this.width, ...argumentsOf(layers));
    return { index, bytes };
  }

  /**
   * All layers are merged once the later ones have used up the slack. Before that, if there are too
   * many, so are the last ones of about one size. A cell is thus rewritten only a few times.
   */
  #push(layer: Runs): void {
    if (layer.index.length === 0) return;
    const layers = this.#finishLayers();
    layers.push(layer);
    const total = layers.reduce((sum, each) => sum + sizeOf(each), 0);
    let first = 0;
    if (total > LARGEST_MERGED || total < this.slack * sizeOf(layers[0]) + SMALL) {
      if (layers.length <= MOST_LAYERS) return;
      first = layers.length - 1;
      for (let size = sizeOf(layer); first > 0; first--) {
        const before = sizeOf(layers[first - 1]);
        if (size + before > LARGEST_MERGED || (before > size && first < layers.length - 1)) break;
        size += before;
      }
    }
    if (first < layers.length - 1) layers.push(this.#joined(layers.splice(first)));
  }

  /** The runs of a slot, as arguments for the addon, and a bound on the number of their cells. */
  runsOf(slot: number): { runs: RunArgument[]; most: number } {
    const runs: RunArgument[] = [];
    let most = 0;
    for (const { index, bytes } of slot < 0 ? [] : this.#finishLayers()) {
      const first = firstRunFrom(index, slot);
      let end = first;
      for (; end < index.length && index[end] === slot; end += 3)
        most += index[end + 2] - index[end + 1];
      if (end > first) runs.push(index.subarray(first, end), bytes);
    }
    return { runs, most: Math.min(most, this.width) };
  }

  /** Cell, amount, cell, amount and so on, by rising cell. */
  pairsOf(slot: number): Float64Array | number[] {
    if (this.#layers.length > 0 || this.#recent?.slot !== slot)
      return addon.readRuns(this.width, ...this.runsOf(slot).runs);
    const cells = this.#recent.cells.of(0);
    const pairs: number[] = [];
    for (let cell = 0; cell < cells.length; cell++)
      if (cells[cell] > 0) pairs.push(cell, cells[cell]);
    return pairs;
  }

  magnitude(): number {
    return addon.measureRuns(this.width, ...argumentsOf(this.#finishLayers()));
  }

  save(slots: Uint32Array): unknown {
    const moves = Moves.withRoomFor(slots.length);
    for (const [i, slot] of slots.entries()) moves.push(i, slot, 1);
    return saveRuns(
      this.#joined(this.#finishLayers().map((layer) => moved(layer, moves))),
      slots.length,
    );
  }

  load(saved: unknown, slots: number): void {
    this.#push(loadRuns(saved, slots));
    verify(!Number.isNaN(this.magnitude()), 'counts');
  }
}
