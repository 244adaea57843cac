import { ownCopy } from '../base/key-map';
import { LIMITS } from '../base/limits';
import { listOfLength } from '../base/lists';
import { type ClassName, isClassName } from '../input/class-names';
import { Codebook } from '../input/codebook';
import { canonical } from '../input/integers';
import { addon } from '../runtime/addon';
import { savedList, savedRecord, verify } from '../serial/saved';
import type { Moves } from './cells';
import type { Runs } from './runs';
import { SparseCells } from './sparse-cells';

/** The matrix has room for this many classes, so that a new one moves no cell. */
export const STRIDE = LIMITS.classes;

/** The cells of confusion matrices whose classes are numbered in order of arrival. */
export class NamedPairs extends SparseCells {
  readonly #book = new Codebook();

  constructor() {
    super(STRIDE ** 2);
  }

  get names(): ClassName[] {
    return listOfLength(this.#book.length, (id) => this.nameOf(id));
  }

  get count(): number {
    return this.#book.length;
  }

  nameOf(id: number): ClassName {
    return this.#book.get(id) as ClassName;
  }

  has(name: unknown): boolean {
    return this.#book.find(canonical(name)) !== undefined;
  }

  /** Takes in the names, and gives the runs of a matrix of them under this one's numbers. */
  adopt(names: readonly ClassName[], { index, bytes }: Runs, stride = names.length): Runs {
    const ids = Uint32Array.from(
      names,
      (name) => this.#book.find(name) ?? this.#book.codeOf(ownCopy(name)),
    );
    if (index.length === 0 || (stride === STRIDE && ids.every((id, i) => id === i)))
      return { index, bytes };
    const renumbered = addon.renumberPairs(stride, ids, index, bytes);
    return { index: renumbered[0], bytes: renumbered[1] };
  }

  override merge(other: this, moves: Moves): void {
    const { names } = other;
    super.merge(other, moves, (runs) => this.adopt(names, runs, STRIDE));
  }

  override save(slots: Uint32Array): unknown {
    return { names: this.names, runs: super.save(slots) };
  }

  override load(saved: unknown, slots: number): void {
    const record = savedRecord(saved, 'classes');
    const names = savedList(record.names, 'classes');
    verify(names.length <= LIMITS.listedClasses, 'classes');
    for (const [id, name] of names.entries())
      verify(isClassName(name) && this.#book.codeOf(canonical(name)) === id, 'classes');
    super.load(record.runs, slots);
    for (let slot = 0; slot < slots; slot++) {
      const isNamed = (cell: number, i: number): boolean =>
        i % 2 === 1 || (cell < names.length * STRIDE && cell % STRIDE < names.length);
      verify(this.pairsOf(slot).every(isNamed), 'classes');
    }
  }
}
