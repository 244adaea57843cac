import type { NumericArray } from '../../binding';
import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { addon } from '../runtime/addon';
import { type Column, type Dictionary, detached, type Shape, sizeOf, Tensor } from './tensor';

/** The parts of an Apache Arrow `Vector` by which one is recognised. */
export interface ArrowVector {
  readonly length: number;
  readonly type: { readonly typeId: number };
  readonly data: readonly object[];
  getChildAt(index: number): unknown;
}

interface ArrowType {
  readonly typeId: number;
  readonly precision?: number;
  readonly listSize?: number;
  readonly valueType?: ArrowType;
}

/** Arrow's `Data`. Its `offset` applies to bitmaps alone: other buffers are already sliced. */
interface Chunk {
  readonly type: ArrowType;
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap: Uint8Array;
  readonly values: NumericArray;
  readonly children: readonly Chunk[];
  readonly dictionary?: Dictionary;
}

const TYPE = { dictionary: -1, int: 2, float: 3, bool: 6, fixedSizeList: 16 } as const;
const HALF_PRECISION = 0;

/** The method rules out look-alikes that arrive as JSON. */
export function isArrowVector(value: object): value is ArrowVector {
  const { data, type, getChildAt } = value as Partial<ArrowVector>;
  return (
    typeof getChildAt === 'function' && Array.isArray(data) && typeof type?.typeId === 'number'
  );
}

export const holdsCodes = ({ type }: ArrowVector): boolean =>
  type.typeId === TYPE.dictionary || type.typeId === TYPE.int;

function rowShape(type: ArrowType, name: string): number[] {
  const shape: number[] = [];
  let leaf = type;
  while (leaf.typeId === TYPE.fixedSizeList) {
    shape.push(leaf.listSize as number);
    checkLimit(`the rank of ${name}`, shape.length + 1, LIMITS.rank);
    leaf = leaf.valueType as ArrowType;
  }
  const isFloat = leaf.typeId === TYPE.float && leaf.precision !== HALF_PRECISION;
  if (isFloat || leaf.typeId === TYPE.int || leaf.typeId === TYPE.bool) return shape;
  const expected =
    'an Arrow vector of integers, Float32, Float64, Bool or fixed-size lists of those';
  throw refusal('ERR_TYPE', name, expected, `one of ${type}`);
}

function toDoubles(values: NumericArray): Float64Array {
  return typeof values[0] === 'bigint'
    ? Float64Array.from(values as BigInt64Array, Number)
    : new Float64Array(values as Float32Array);
}

/** Plain values are used in place. Booleans are unpacked, and nulls become NaN in a copy. */
function valuesOf(chunk: Chunk, begin: number, end: number, name: string): NumericArray {
  const { type, offset } = chunk;
  let values: NumericArray;
  if (type.typeId === TYPE.fixedSizeList) {
    const size = type.listSize as number;
    values = valuesOf(chunk.children[0], begin * size, end * size, name);
  } else if (chunk.values.length * (type.typeId === TYPE.bool ? 8 : 1) < end) {
    throw detached(name);
  } else if (type.typeId === TYPE.bool) {
    values = new Float32Array(end - begin).fill(1);
    addon.fillUnset(values, chunk.values as Uint8Array, offset + begin, 1, 0);
  } else {
    values = chunk.values.subarray(begin, end);
  }
  if (chunk.nullCount === 0 || values.length === 0) return values;
  if (chunk.nullBitmap.length * 8 < offset + end) throw detached(name);
  const copy = toDoubles(values);
  addon.fillUnset(copy, chunk.nullBitmap, offset + begin, values.length / (end - begin), NaN);
  return copy;
}

export class ArrowColumn implements Column {
  readonly shape: Shape;
  readonly #chunks: readonly Chunk[];
  readonly #ends: number[] = [];
  #current = 0;

  /** With `asCodes`, a dictionary column gives its indices. */
  constructor(
    vector: ArrowVector,
    readonly name: string,
    asCodes = false,
  ) {
    this.shape = [vector.length, ...(asCodes ? [] : rowShape(vector.type, name))];
    this.#chunks = (vector.data as readonly Chunk[]).filter((chunk) => chunk.length > 0);
    for (const chunk of this.#chunks) this.#ends.push((this.#ends.at(-1) ?? 0) + chunk.length);
  }

  chunkEnd(row: number): number {
    return this.#ends[this.#chunkOf(row)];
  }

  rows(begin: number, end: number): Tensor {
    const chunk = this.#chunks[this.#chunkOf(begin)];
    const start = this.chunkEnd(begin) - chunk.length;
    const values = valuesOf(chunk, begin - start, end - start, this.name);
    const origin = { shape: this.shape, firstRow: begin };
    return new Tensor(this.name, values, this.shape.with(0, end - begin), origin, chunk.dictionary);
  }

  whole(): Tensor {
    const parts = this.#ends.map((end, i) => this.rows(end - this.#chunks[i].length, end));
    if (parts.length === 1) return parts[0];
    const joined = new Float64Array(sizeOf(this.shape));
    const entries: unknown[] = [];
    let at = 0;
    for (const { data, dictionary } of parts) {
      // Each chunk may have a dictionary of its own, so the codes are numbered afresh.
      const values = toDoubles(data);
      joined.set(
        dictionary ? values.map((code) => entries.push(dictionary.get(code)) - 1) : values,
        at,
      );
      at += data.length;
    }
    const dictionary = parts[0]?.dictionary && { get: (code: number) => entries[code] };
    return new Tensor(this.name, joined, this.shape, undefined, dictionary);
  }

  /** Rows are asked for in order, so the search starts from the last answer. */
  #chunkOf(row: number): number {
    if (row < this.#ends[this.#current - 1]) this.#current = 0;
    while (this.#ends[this.#current] <= row) this.#current++;
    return this.#current;
  }
}
