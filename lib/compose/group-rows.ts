import type { NumericArray } from '../../binding';
import { refusal } from '../base/errors';
import { arrayTypeOf } from '../base/typed-arrays';
import { type Batch, mapBatch, partsByRow, rowsOf } from '../input/batch';
import { Codebook } from '../input/codebook';
import { keyAt, type SliceKey } from '../input/keys';
import { Tensor } from '../input/tensor';
import { addon } from '../runtime/addon';
import { isEmpty } from '../states/leaf';
import type { Grouping } from '../states/state';

interface Group<Destination> {
  /** In the caller's rows. */
  readonly firstRow: number;
  /** In the sorted rows. */
  readonly end: number;
  readonly destination: Destination;
}

/** Fresh memory costs more in page faults than the copy itself, so a little is kept for reuse. */
const LARGEST_KEPT = 16 * 2 ** 20;
const spare: ArrayBuffer[] = [];

const paddedBytes = ({ data }: Tensor): number => Math.ceil(data.byteLength / 64) * 64;

function roomFor(parts: readonly Tensor[]): { buffer: ArrayBuffer; copies: Map<Tensor, Tensor> } {
  const bytes = parts.reduce((sum, part) => sum + paddedBytes(part), 0);
  const kept = spare.pop();
  const buffer = kept && kept.byteLength >= bytes ? kept : new ArrayBuffer(bytes);
  const copies = new Map<Tensor, Tensor>();
  let offset = 0;
  for (const part of parts) {
    const Type = arrayTypeOf(part.data);
    copies.set(
      part,
      new Tensor(
        part.name,
        new Type(buffer, offset, part.data.length),
        part.shape,
        undefined,
        part.dictionary,
      ),
    );
    offset += paddedBytes(part);
  }
  return { buffer, copies };
}

/** For each row, the number of its destination. `routes` is by the value in `keys`. */
function numbered<Destination>(keys: NumericArray, routes: Map<unknown, Destination>): Int32Array {
  const book = new Codebook();
  const numbers = new Map(Array.from(routes, ([key, place]) => [key, book.codeOf(place)]));
  const codes = new Int32Array(keys.length);
  for (let row = 0; row < codes.length; row++) codes[row] = numbers.get(keys[row]) as number;
  return codes;
}

function keyedParts(batch: Batch): Set<Tensor> {
  const [keys] = batch.keys;
  const parts = partsByRow(batch);
  if (keys.data.length === rowsOf(batch)) return parts;
  throw refusal('ERR_SHAPE', keys.name, 'one key for each row', keys.showShape());
}

let spareNumbers = new Int32Array(0);

/** Numbers a batch's first keys and moves no row. The numbers are valid until the next call. */
export function groupingOf<Destination>(
  batch: Batch,
  route: (key: SliceKey) => Destination,
): Grouping<Destination> {
  keyedParts(batch);
  const [keys] = batch.keys;
  if (spareNumbers.length < keys.data.length) spareNumbers = new Int32Array(keys.data.length);
  const numbers = spareNumbers.subarray(0, keys.data.length);
  const firstRows = addon.numberKeys(keys.data, numbers);
  return {
    numbers,
    count: firstRows.length,
    destination: (number) => route(keyAt(keys, firstRows[number])),
  };
}

/**
 * Sorts a batch's rows by its first keys, and calls `take` with each destination's rows and the
 * remaining keys. Those rows are valid only during the call. A destination of several keys gets
 * their rows key by key, or with `keepsOrder` all at once and as they came, which costs more.
 */
export function forEachGroup<Destination>(
  given: Batch,
  route: (key: SliceKey) => Destination,
  take: (destination: Destination, rows: Batch) => void,
  keepsOrder: boolean,
): void {
  const batch = mapBatch(given, (part) => part.rowMajor());
  const [keys, ...innerKeys] = batch.keys;
  const parts = keyedParts(batch);
  if (isEmpty(batch)) return;
  const inner = { ...batch, keys: innerKeys };
  if (keys.data.length <= 1) {
    if (keys.data.length === 1) take(route(keyAt(keys, 0)), inner);
    return;
  }
  parts.delete(keys);

  const { buffer, copies } = roomFor([...parts]);
  const columns = [...copies].flatMap(([part, copy]) => [part.data, copy.data]);
  const groupBy = (codes: NumericArray): Group<Destination>[] => {
    const pairs = addon.partition(codes, ...columns);
    return Array.from({ length: pairs.length / 2 }, (_, i) => ({
      firstRow: pairs[2 * i],
      end: pairs[2 * i + 1],
      destination: route(keyAt(keys, pairs[2 * i])),
    }));
  };
  let groups = groupBy(keys.data);
  if (keepsOrder) {
    const routes = new Map(groups.map((group) => [keys.data[group.firstRow], group.destination]));
    if (new Set(routes.values()).size < groups.length)
      groups = groupBy(numbered(keys.data, routes));
  }

  let begin = 0;
  for (const [i, { destination, end }] of groups.entries()) {
    // Neighbours that go to the same place, as overflowing keys do, go in one call.
    if (groups[i + 1]?.destination === destination) continue;
    take(
      destination,
      mapBatch(inner, (part) => copies.get(part)?.rows(begin, end) ?? part),
    );
    begin = end;
  }
  if (buffer.byteLength <= LARGEST_KEPT) spare.push(buffer);
}
