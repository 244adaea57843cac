import { type Batch, mapBatch, partsByRow, rowsOf } from '../input/batch';
import { refusal } from '../input/errors';
import { keyAt, type SliceKey } from '../input/keys';
import { arrayTypeOf, Tensor } from '../input/tensor';
import { addon } from '../runtime/addon';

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

/**
 * Sorts a batch's rows by its first keys, and calls `take` with each destination's rows and the
 * remaining keys. Those rows are valid only during the call.
 */
export function forEachGroup<Destination>(
  batch: Batch,
  route: (key: SliceKey) => Destination,
  take: (destination: Destination, rows: Batch) => void,
): void {
  const [keys, ...innerKeys] = batch.keys;
  const parts = partsByRow(batch);
  if (keys.data.length !== rowsOf(batch))
    throw refusal('ERR_SHAPE', keys.name, 'one key for each row', keys.showShape());
  const inner = { ...batch, keys: innerKeys };
  if (keys.data.length <= 1) {
    if (keys.data.length === 1) take(route(keyAt(keys, 0)), inner);
    return;
  }
  parts.delete(keys);

  const { buffer, copies } = roomFor([...parts]);
  const groups = addon.partition(
    keys.data,
    ...[...copies].flatMap(([part, copy]) => [part.data, copy.data]),
  );
  let begin = 0;
  let destination = route(keyAt(keys, groups[0]));
  for (let i = 0; i < groups.length; i += 2) {
    const next = i + 2 < groups.length ? route(keyAt(keys, groups[i + 2])) : undefined;
    // Neighbours that go to the same place, as overflowing keys do, go in one call.
    if (next === destination) continue;
    const end = groups[i + 1];
    take(
      destination,
      mapBatch(inner, (part) => copies.get(part)?.rows(begin, end) ?? part),
    );
    begin = end;
    destination = next as Destination;
  }
  if (buffer.byteLength <= LARGEST_KEPT) spare.push(buffer);
}
