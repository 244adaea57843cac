import type { GroupIds, Groups } from '../engine/groups';
import { State } from '../engine/state';
import type { Update } from '../engine/update';
import type { Arity, Batch } from '../input/batch';
import { savedNumbers } from '../serial/saved';

const ANY_INPUTS: Arity = { keys: 0, inputs: 1, fitsAnyInputs: true };

/** The number of rows in each group. Grouping has counted them already, so it reads no value. */
export class RowCounts extends State<number> {
  readonly #rows: number[] = [];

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
    this.#stageRows(ids, partition.sizes, update);
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const rows = Array.from(from, (group) => other.at(group));
    this.#stageRows(into, rows, update);
  }

  #stageRows(ids: GroupIds, rows: ArrayLike<number>, update: Update): void {
    update.onCommit(() => {
      for (let i = 0; i < ids.length; i++) this.#rows[ids[i]] = this.at(ids[i]) + rows[i];
    });
  }

  at(group: number): number {
    return this.#rows[group] ?? 0;
  }

  skippedIn(): number {
    return 0;
  }

  magnitude(): number {
    return this.#rows.reduce((sum, rows) => sum + rows, 0);
  }

  empty(): this {
    return new RowCounts() as this;
  }

  save(groups: GroupIds): unknown {
    return Float64Array.from(groups, (group) => this.at(group));
  }

  load(saved: unknown, count: number): void {
    const isCount = (rows: number): boolean => Number.isInteger(rows) && rows >= 0;
    for (const rows of savedNumbers(saved, count, isCount)) this.#rows.push(rows);
  }
}
