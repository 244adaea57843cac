// Runs of cells, whose bytes native/cells/runs.h describes.
import { savedRecord, verify } from '../serial/saved';
import type { Moves } from './cells';

/** Never changed, so states may share it. */
export interface Runs {
  /** For each run: its slot, and where it begins and ends in `bytes`. The slots never fall. */
  readonly index: Uint32Array;
  readonly bytes: Uint8Array;
}

/** Where the runs of a slot, or of the next that has any, begin in an index. */
export function firstRunFrom(index: Uint32Array, slot: number): number {
  let low = 0;
  let high = index.length / 3;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (index[3 * middle] < slot) low = middle + 1;
    else high = middle;
  }
  return 3 * low;
}

function sortedBySlot(index: Uint32Array): Uint32Array {
  const order = Array.from({ length: index.length / 3 }, (_, i) => 3 * i);
  order.sort((a, b) => index[a] - index[b]);
  const sorted = new Uint32Array(index.length);
  for (let i = 0; i < sorted.length; i++) sorted[i] = index[order[(i / 3) | 0] + (i % 3)];
  return sorted;
}

/** The runs that the moves take, under their new slots. No slot is taken twice. */
export function moved({ index, bytes }: Runs, { numbers, length }: Moves): Runs {
  const taken: number[] = [];
  let isInOrder = true;
  for (let move = 0; move < length; move += 3) {
    const from = numbers[move + 1];
    const end = from + numbers[move + 2];
    for (let at = firstRunFrom(index, from); at < index.length && index[at] < end; at += 3) {
      const slot = index[at] - from + numbers[move];
      isInOrder &&= taken.length === 0 || taken[taken.length - 3] <= slot;
      taken.push(slot, index[at + 1], index[at + 2]);
    }
  }
  const entries = new Uint32Array(taken);
  return { index: isInOrder ? entries : sortedBySlot(entries), bytes };
}

/** For runs that lie one after another, one at most for each slot. */
export function saveRuns({ index, bytes }: Runs, slots: number): unknown {
  const lengths = new Uint32Array(slots);
  for (let at = 0; at < index.length; at += 3) lengths[index[at]] = index[at + 2] - index[at + 1];
  return { lengths, bytes };
}

export function loadRuns(saved: unknown, slots: number): Runs {
  const { lengths, bytes } = savedRecord(saved, 'cells');
  verify(
    lengths instanceof Uint32Array && lengths.length === slots && bytes instanceof Uint8Array,
    'cells',
  );
  const index = new Uint32Array(3 * slots);
  let end = 0;
  for (let slot = 0; slot < slots; slot++) {
    index[3 * slot] = slot;
    index[3 * slot + 1] = end;
    end += lengths[slot];
    index[3 * slot + 2] = end;
  }
  verify(end === bytes.length, 'cells');
  return { index, bytes };
}
