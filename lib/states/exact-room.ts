// The limit on what exact mode keeps. It holds for each group, so only a table that has passed it
// in all needs a closer look.
import { checkLimit, LIMITS } from '../base/limits';
import type { GroupIds, Groups } from '../engine/groups';
import { MOST_BUFFERED } from '../engine/small-batch-buffer';
import type { Update } from '../engine/update';

type SizeOf = (group: number) => number;

export function checkExactRows(rows: number): void {
  checkLimit(
    "the number of scores that mode: 'exact' keeps",
    rows,
    LIMITS.exactRows,
    "Use mode: 'sketch', whose memory is bounded.",
  );
}

function checkRoom(groups: GroupIds, sizeOf: SizeOf, added: (i: number) => number): void {
  const sizes = new Map<number, number>();
  for (let i = 0; i < groups.length; i++) {
    const size = (sizes.get(groups[i]) ?? sizeOf(groups[i])) + added(i);
    checkExactRows(size);
    sizes.set(groups[i], size);
  }
}

/** For a table that has `kept` scores in all, and a batch that brings `size` more. */
export function checkRoomForRows(
  kept: number,
  sizeOf: SizeOf,
  { size, rows, groups }: { size: number; rows: number; groups: Groups },
  update: Update,
): void {
  if (kept + size + MOST_BUFFERED <= LIMITS.exactRows) return;
  update.isRepeatable = false;
  checkRoom(groups.ids, sizeOf, (i) => (groups.partition.sizes[i] * size) / rows);
}

/** For two tables that have `kept` scores in all. `added(i)` is what `into[i]` would gain. */
export function checkRoomForMerge(
  kept: number,
  sizeOf: SizeOf,
  into: GroupIds,
  added: (i: number) => number,
  update: Update,
): void {
  if (update.isChecked && kept > LIMITS.exactRows) checkRoom(into, sizeOf, added);
}
