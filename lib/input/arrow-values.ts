// The values in a range of an Arrow chunk that is no list. What lies under a null is of no meaning.
import { addon } from '../runtime/addon';
import { type Chunk, HALF_PRECISION, isNullRow, isText, startOf, TYPE } from './arrow-types';
import { encodeList, readNumberList } from './lists';
import { detached, Tensor } from './tensor';

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

function decodeRows(
  chunk: Chunk,
  begin: number,
  end: number,
  decode: (row: number) => unknown,
): unknown[] {
  const hasNulls = chunk.nullCount > 0;
  const values: unknown[] = [];
  for (let row = begin; row < end; row++)
    values.push(hasNulls && isNullRow(chunk, row) ? null : decode(row));
  return values;
}

/** A view is 16 bytes: a length, then up to 12 bytes of text, or a prefix, a buffer and an offset. */
function viewDecoder({ values, variadicBuffers }: Chunk, name: string): (row: number) => string {
  const views = bytesOf(values);
  return (row) => {
    const at = 16 * row;
    const length = views.readInt32LE(at);
    if (length <= 12) return views.toString('utf8', at + 4, at + 4 + length);
    const bytes = variadicBuffers[views.readInt32LE(at + 8)];
    const start = views.readInt32LE(at + 12);
    if (!(start + length <= bytes?.length)) throw detached(name);
    return bytesOf(bytes).toString('utf8', start, start + length);
  };
}

function textDecoder(chunk: Chunk): (row: number) => string {
  // A column of empty strings may have no buffer.
  if (!chunk.values?.length) return () => '';
  const bytes = bytesOf(chunk.values);
  return (row) => bytes.toString('utf8', startOf(chunk, row), startOf(chunk, row + 1));
}

/** A decimal is an integer of several words, over a power of ten. Whole ones stay exact. */
function decimalDecoder({ type, values }: Chunk): (row: number) => number | bigint {
  const { bitWidth = 128, scale = 0 } = type;
  const width = bitWidth / 32;
  return (row) => {
    let bits = 0n;
    for (let word = width - 1; word >= 0; word--)
      bits = (bits << 32n) | BigInt(values[row * width + word]);
    const integer = BigInt.asIntN(bitWidth, bits);
    // Parsing rounds once, where a division could round twice.
    return scale === 0 ? integer : Number(`${integer}e${-scale}`);
  };
}

/** The length that `values` must have for the rows before `end`. */
function neededLength(chunk: Chunk, end: number): number {
  const { typeId, bitWidth = 128 } = chunk.type;
  if (typeId === TYPE.bool) return (chunk.offset + end) / 8;
  if (typeId === TYPE.decimal) return (end * bitWidth) / 32;
  if (typeId === TYPE.utf8View) return 16 * end;
  return isText(chunk.type) ? startOf(chunk, end) : end;
}

/** Numbers and a dictionary's codes are used in place. */
export function valuesOf(chunk: Chunk, begin: number, end: number, name: string): Tensor {
  const { type, values, dictionary } = chunk;
  const shape = [end - begin];
  if (!(neededLength(chunk, end) <= (values?.length ?? 0))) throw detached(name);
  if (isText(type)) {
    const decode = type.typeId === TYPE.utf8View ? viewDecoder(chunk, name) : textDecoder(chunk);
    return encodeList(decodeRows(chunk, begin, end, decode), shape, name);
  }
  if (type.typeId === TYPE.decimal)
    return readNumberList(decodeRows(chunk, begin, end, decimalDecoder(chunk)), name);
  if (type.typeId === TYPE.bool) {
    const flags = new Float32Array(end - begin).fill(1);
    addon.fillUnset(flags, values as Uint8Array, chunk.offset + begin, 1, 0);
    return new Tensor(name, flags, shape);
  }
  const isHalf = type.typeId === TYPE.float && type.precision === HALF_PRECISION;
  const storage = isHalf ? ({ format: 'float16' } as const) : undefined;
  return new Tensor(name, values.subarray(begin, end), shape, undefined, dictionary, storage);
}
