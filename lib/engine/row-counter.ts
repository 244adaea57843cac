import { savedNumbers } from '../serial/saved';
import type { GroupIds } from './groups';
import type { Update } from './update';

/** The number of rows in each group of a state. NaN where they come from a format without counts. */
export class RowCounter {
  readonly #rows: number[] = [];

  of(group: number): number {
    return this.#rows[group] ?? 0;
  }

  get total(): number {
    return this.#rows.reduce((sum, rows) => sum + rows, 0);
  }

  stage(groups: GroupIds, rows: ArrayLike<number>, update: Update): void {
    update.onCommit(() => {
      for (let i = 0; i < groups.length; i++) this.#rows[groups[i]] = this.of(groups[i]) + rows[i];
    });
  }

  stageMerge(other: RowCounter, from: GroupIds, into: GroupIds, update: Update): void {
    const rows: number[] = [];
    for (let i = 0; i < from.length; i++) rows.push(other.of(from[i]));
    this.stage(into, rows, update);
  }

  save(groups: GroupIds): Float64Array {
    return Float64Array.from(groups, (group) => this.of(group));
  }

  load(saved: unknown, count: number): void {
    const isCount = (rows: number): boolean =>
      Number.isNaN(rows) || (Number.isInteger(rows) && rows >= 0);
    const counts = saved ?? new Float64Array(count).fill(NaN);
    for (const rows of savedNumbers(counts, count, isCount)) this.#rows.push(rows);
  }
}
