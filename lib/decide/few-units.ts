import type { GroupIds, Groups } from '../engine/groups';
import type { Update } from '../engine/update';
import type { Tensor } from '../input/tensor';
import { unitAt } from '../input/units';
import { savedList, verify } from '../serial/saved';

/** With fewer rows or units there is no interval. */
export const FEWEST = 10;

/** Null once there are enough. */
type Seen = readonly number[] | null;

/** Remembers each group's units until it has enough, since two of them may share a fold. */
export class FewUnits {
  readonly #seen: (Seen | undefined)[] = [];

  hasEnough(group: number): boolean {
    return this.#seen[group] === null;
  }

  #seenIn(group: number): Seen {
    return this.hasEnough(group) ? null : (this.#seen[group] ?? []);
  }

  #note(group: number, units: Seen): void {
    const own = this.#seenIn(group);
    const all = own && units && [...new Set([...own, ...units])];
    this.#seen[group] = all && all.length < FEWEST ? all.sort((a, b) => a - b) : null;
  }

  /** `foldsOf` counts the folds that a group will have. Each holds other units. */
  stage(units: Tensor, groups: Groups, foldsOf: (group: number) => number, update: Update): void {
    const found = new Map<number, Set<number> | null>();
    for (let i = 0; i < groups.ids.length; i++) {
      const group = groups.ids[i];
      if (!this.hasEnough(group)) found.set(group, foldsOf(group) < FEWEST ? new Set() : null);
    }
    if (units.size === 1) {
      for (const seen of found.values()) seen?.add(unitAt(units, 0));
    } else if ([...found.values()].some(Boolean)) {
      const { parents, firstRows } = groups.partition.splitBy(units);
      for (let part = 0; part < parents.length; part++) {
        const seen = found.get(groups.ids[parents[part]]);
        if (seen && seen.size < FEWEST) seen.add(unitAt(units, firstRows[part]));
      }
    }
    update.onCommit(() => {
      for (const [group, seen] of found) this.#note(group, seen && [...seen]);
    });
  }

  stageMerge(other: FewUnits, from: GroupIds, into: GroupIds, update: Update): void {
    update.onCommit(() => {
      for (let i = 0; i < from.length; i++) this.#note(into[i], other.#seenIn(from[i]));
    });
  }

  save(groups: GroupIds): unknown {
    return Array.from(groups, (group) => this.#seenIn(group));
  }

  load(saved: unknown, count: number): void {
    const groups = savedList(saved, 'units');
    verify(groups.length === count, 'units');
    for (const [group, seen] of groups.entries()) {
      verify(seen === null || savedList(seen, 'units').every(Number.isSafeInteger), 'units');
      this.#note(group, seen as Seen);
    }
  }
}
