import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { findRow, flatRows } from './arrow-rows';
import { type ArrowType, type Chunk, isListType, isText, startOf, TYPE } from './arrow-types';
import { copyNumbers, holdsWide, valuesIn } from './integers';
import { encodeList, readNumberList } from './lists';
import { checkEmptyLists, type Shape, sizeOf } from './shape';
import { type Column, detached, Tensor } from './tensor';

/** The parts of an Apache Arrow `Vector` by which one is recognised. */
export interface ArrowVector {
  readonly length: number;
  readonly type: { readonly typeId: number };
  readonly data: readonly object[];
  getChildAt(index: number): unknown;
}

/** The method rules out look-alikes that arrive as JSON. */
export function isArrowVector(value: object): value is ArrowVector {
  const { data, type, getChildAt } = value as Partial<ArrowVector>;
  return (
    typeof getChildAt === 'function' && Array.isArray(data) && typeof type?.typeId === 'number'
  );
}

/** Whether `ArrowColumn` reads it as keys. */
export const holdsKeys = ({ type }: ArrowVector): boolean =>
  type.typeId === TYPE.dictionary || type.typeId === TYPE.int || isText(type);

const NUMBERS: readonly number[] = [TYPE.int, TYPE.float, TYPE.bool, TYPE.decimal, TYPE.null];

/** A dictionary's entries are read through `get`, which gives a decimal as its words. */
function isReadable(type: ArrowType): boolean {
  const { dictionary } = type;
  if (dictionary) return dictionary.typeId !== TYPE.decimal && isReadable(dictionary);
  return isText(type) || NUMBERS.includes(type.typeId);
}

function rowShape(type: ArrowType, chunks: readonly Chunk[], name: string): number[] {
  const shape: number[] = [];
  // A slice of lists keeps all their items, so each depth looks only at the range that is in use.
  let ranges = chunks.map((chunk) => ({ chunk, begin: 0, end: chunk.length }));
  for (let list = type; isListType(list); list = list.valueType as ArrowType) {
    checkLimit(`the rank of ${name}`, shape.length + 2, LIMITS.rank);
    ranges = ranges
      .map(({ chunk, begin, end }) => ({ chunk, begin: findRow(chunk, begin, end, false), end }))
      .filter(({ begin, end }) => begin < end);
    // If every list is null, any length will do.
    const [first] = ranges;
    const length = first
      ? startOf(first.chunk, first.begin + 1) - startOf(first.chunk, first.begin)
      : 1;
    if (!(length >= 0)) throw detached(name);
    shape.push(list.listSize ?? length);
    ranges = ranges.map(({ chunk, begin, end }) => ({
      chunk: chunk.children[0],
      begin: startOf(chunk, begin),
      end: Math.min(startOf(chunk, end), chunk.children[0].length),
    }));
  }
  return shape;
}

function elementTypeOf(type: ArrowType): ArrowType {
  let element = type;
  while (isListType(element)) element = element.valueType as ArrowType;
  return element;
}

/** Numbers, or strings as codes. */
export class ArrowColumn implements Column {
  readonly shape: Shape;
  readonly #chunks: readonly Chunk[];
  readonly #ends: number[] = [];
  /** Whether equal values are to be equal codes, rather than numbers where that is possible. */
  readonly #keepsCodes: boolean;
  readonly #hasDictionary: boolean;
  #current = 0;

  constructor(
    vector: Omit<ArrowVector, 'getChildAt'>,
    readonly name: string,
    role: 'values' | 'keys' = 'values',
  ) {
    const element = elementTypeOf(vector.type);
    if (role === 'values' && !isReadable(element)) {
      const expected = 'an Arrow vector of numbers, booleans, strings or lists of those';
      throw refusal('ERR_TYPE', name, expected, `one of ${vector.type}`);
    }
    this.#hasDictionary = element.typeId === TYPE.dictionary;
    this.#keepsCodes = role === 'keys' || isText(element.dictionary ?? element);
    this.#chunks = (vector.data as readonly Chunk[]).filter((chunk) => chunk.length > 0);
    for (const chunk of this.#chunks) this.#ends.push((this.#ends.at(-1) ?? 0) + chunk.length);
    this.shape = [vector.length, ...rowShape(vector.type, this.#chunks, name)];
    checkEmptyLists(this.shape, name, LIMITS.rowLength);
  }

  chunkEnd(row: number): number {
    return this.#ends[this.#chunkOf(row)];
  }

  rows(begin: number, end: number): Tensor {
    const { name, shape } = this;
    const chunk = this.#chunks[this.#chunkOf(begin)];
    const firstRow = this.chunkEnd(begin) - chunk.length;
    let flat = flatRows(chunk, begin - firstRow, end - firstRow, shape.slice(1), {
      name,
      firstRow,
    });
    // Numbers leave a dictionary. Wide integers among nulls are listed, but keys must share codes.
    const isListed = flat.dictionary && !this.#hasDictionary && chunk.type.typeId === TYPE.int;
    if (this.#keepsCodes ? isListed : this.#hasDictionary) flat = this.#joined([flat]);
    const { data, dictionary, storage } = flat;
    const origin = { shape, firstRow: begin };
    return new Tensor(name, data, shape.with(0, end - begin), origin, dictionary, storage);
  }

  whole(): Tensor {
    const { name, shape } = this;
    const parts = this.#ends.map((end, i) => this.rows(end - this.#chunks[i].length, end));
    if (parts.length === 1) return parts[0];
    const { data, dictionary } = this.#joined(parts.map((part) => part.rowMajor()));
    return new Tensor(name, data, shape, undefined, dictionary);
  }

  /** A flat copy. Each part may have a dictionary of its own, so codes are numbered afresh. */
  #joined(parts: readonly Tensor[]): Tensor {
    const { name } = this;
    const size = parts.reduce((sum, part) => sum + sizeOf(part.shape), 0);
    if (parts.some(({ data, dictionary }) => dictionary || holdsWide(data))) {
      checkLimit(`the size of ${name}`, size, LIMITS.convertedElements);
      const values = valuesIn(parts);
      return this.#keepsCodes ? encodeList(values, [size], name) : readNumberList(values, name);
    }
    const joined = new Float64Array(size);
    let at = 0;
    for (const { data } of parts) {
      copyNumbers(data, joined, at);
      at += data.length;
    }
    return new Tensor(name, joined, [size]);
  }

  /** Rows are asked for in order, so the search starts from the last answer. */
  #chunkOf(row: number): number {
    if (row < this.#ends[this.#current - 1]) this.#current = 0;
    while (this.#ends[this.#current] <= row) this.#current++;
    return this.#current;
  }
}
