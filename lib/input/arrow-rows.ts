// A range of an Arrow chunk as one flat tensor: lists are opened, and nulls are written in.
import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { type Chunk, isListType, isNullRow, startOf, TYPE } from './arrow-types';
import { valuesOf } from './arrow-values';
import { copyNumbers, holdsWide, listing } from './integers';
import { checkNullElements, nullWriter } from './nulls';
import { type Shape, sizeOf } from './shape';
import { detached, Tensor } from './tensor';

/** The first row from `begin` whose being null is `isNull`, or else `end`. */
export function findRow(chunk: Chunk, begin: number, end: number, isNull: boolean): number {
  if (chunk.nullCount === 0) return isNull ? end : begin;
  let row = begin;
  while (row < end && isNullRow(chunk, row) !== isNull) row++;
  return row;
}

/** Where a chunk's rows lie in the caller's argument, to name one that is ragged. */
export interface RowOrigin {
  readonly name: string;
  readonly firstRow?: number;
}

function checkLengths(
  chunk: Chunk,
  begin: number,
  end: number,
  size: number,
  place: RowOrigin,
): void {
  if (chunk.type.typeId === TYPE.fixedSizeList) return;
  const { name, firstRow } = place;
  if (chunk.valueOffsets.length <= end) throw detached(name);
  const hasNulls = chunk.nullCount > 0;
  for (let row = begin; row < end; row++) {
    const length = startOf(chunk, row + 1) - startOf(chunk, row);
    if (length === size || (hasNulls && isNullRow(chunk, row))) continue;
    const list =
      firstRow === undefined ? `each inner list of ${name}` : `${name}[${firstRow + row}]`;
    throw refusal('ERR_SHAPE', list, `a list of length ${size}`, `one of length ${length}`);
  }
}

/** What the rows hold, with no regard to their own nulls. */
function contentsOf(
  chunk: Chunk,
  begin: number,
  end: number,
  inner: Shape,
  place: RowOrigin,
): Tensor {
  const { name } = place;
  if (begin === end) return new Tensor(name, new Float64Array(0), [0]);
  if (!isListType(chunk.type)) return valuesOf(chunk, begin, end, name);
  checkLengths(chunk, begin, end, inner[0], place);
  const [items] = chunk.children;
  return flatRows(items, startOf(chunk, begin), startOf(chunk, end), inner.slice(1), { name });
}

/** Doubles have room for a null, and so have codes. */
function nullable(tensor: Tensor): Tensor {
  return !tensor.dictionary && holdsWide(tensor.data) ? listing(tensor, tensor.data) : tensor;
}

/** The elements of a range of rows that each have the shape `inner`. Without nulls, in place. */
export function flatRows(
  chunk: Chunk,
  begin: number,
  end: number,
  inner: Shape,
  place: RowOrigin,
): Tensor {
  const { name } = place;
  const isAllNull = chunk.type.typeId === TYPE.null;
  if (!isAllNull && chunk.nullCount > 0 && chunk.nullBitmap.length * 8 < chunk.offset + end)
    throw detached(name);
  if (!isAllNull && findRow(chunk, begin, end, true) === end)
    return contentsOf(chunk, begin, end, inner, place);

  // Writers may leave out the values under the last nulls.
  let last = isAllNull ? begin : end;
  while (last > begin && isNullRow(chunk, last - 1)) last--;
  const source = nullable(contentsOf(chunk, begin, last, inner, place).rowMajor());
  const width = sizeOf(inner);
  const size = (end - begin) * width;
  checkLimit(`the size of ${name}`, size, LIMITS.convertedElements);
  checkNullElements(size - source.data.length, name);
  const data = source.dictionary ? new Int32Array(size) : new Float64Array(size);
  const writeNull = nullWriter(data);

  // A null in a list of variable length usually has no items, so that the later rows must move.
  const moves = isListType(chunk.type) && chunk.type.typeId !== TYPE.fixedSizeList;
  if (!moves) copyNumbers(source.data, data, 0);
  const itemWidth = sizeOf(inner.slice(1));
  for (let row = begin; row < last; ) {
    const nulls = findRow(chunk, row, last, true);
    if (moves) {
      const from = (startOf(chunk, row) - startOf(chunk, begin)) * itemWidth;
      const run = source.data.subarray(from, from + (nulls - row) * width);
      copyNumbers(run, data, (row - begin) * width);
    }
    row = findRow(chunk, nulls, last, false);
    writeNull((nulls - begin) * width, (row - begin) * width);
  }
  writeNull((last - begin) * width, size);
  return new Tensor(name, data, [size], undefined, source.dictionary);
}
