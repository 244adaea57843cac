import { type Batch, mapBatch, partsByRow, rowsOf } from '../input/batch';
import { addon } from '../runtime/addon';
import type { Groups } from './groups';
import { groupingArguments } from './job-arguments';

/**
 * Each group's rows as a batch of their own, in their own order, from a sorted copy. This is the way
 * for users' code, and for the few options under which rows mean something only all together.
 */
export function* rowsByGroup(
  batch: Batch,
  groups: Groups,
): Generator<[group: number, rows: Batch]> {
  const { ids, grouping } = groups.reached;
  if (!grouping) return yield [ids[0], batch];
  const order = new Uint32Array(rowsOf(batch));
  const ends = addon.sortRows(order, ...groupingArguments(grouping));
  const copies = new Map(Array.from(partsByRow(batch), (part) => [part, part.reordered(order)]));
  for (const [i, end] of ends.entries()) {
    const begin = i === 0 ? 0 : ends[i - 1];
    yield [ids[i], mapBatch(batch, (part) => copies.get(part)?.rows(begin, end) ?? part)];
  }
}
