import type { GroupIds, Groups } from '../engine/groups';
import { RowCounter } from '../engine/row-counter';
import { State } from '../engine/state';
import type { Update } from '../engine/update';
import type { Arity, Batch } from '../input/batch';
import { verify } from '../serial/saved';

const ANY_INPUTS: Arity = { keys: 0, inputs: 1, fitsAnyInputs: true };

/** The number of rows in each group. Grouping has counted them already, so it reads no value. */
export class RowCounts extends State<number> {
  readonly #rows = new RowCounter();

  get mergeKey(): string {
    return 'RowCounts';
  }

  override get shareKey(): string {
    return this.mergeKey;
  }

  override get arity(): Arity {
    return ANY_INPUTS;
  }

  override get pieceSize(): number {
    return 2 ** 30;
  }

  stage(_batch: Batch, { ids, partition }: Groups, update: Update): void {
    this.#rows.stage(ids, partition.sizes, update);
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    this.#rows.stageMerge(other.#rows, from, into, update);
  }

  at(group: number): number {
    return this.#rows.of(group);
  }

  override rowCountOf(group: number): number {
    return this.#rows.of(group);
  }

  skippedIn(): number {
    return 0;
  }

  magnitude(): number {
    return this.#rows.total;
  }

  empty(): this {
    return new RowCounts() as this;
  }

  save(groups: GroupIds): unknown {
    return this.#rows.save(groups);
  }

  load(saved: unknown, count: number): void {
    this.#rows.load(saved, count);
    verify(Number.isFinite(this.#rows.total), 'count of rows');
  }
}
