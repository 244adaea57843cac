// Gathers the chunks of a result into whole columns.
import { randomInt } from 'node:crypto';
import { arrayTypeOf } from '../../base/typed-arrays';
import { Codebook } from '../../input/codebook';
import { type Chunk, INLINE_LENGTH, STRING_BYTES } from './chunk';

export type Numbers = Float32Array | Float64Array;

/** A column of text. Each code is an index into `texts`. */
export interface Texts {
  readonly codes: Int32Array;
  readonly texts: readonly string[];
}

export type Cells = Numbers | Texts;

export const isNumbers = (cells: object): cells is Numbers => ArrayBuffer.isView(cells);

/** The first position from `start` on, or -1. */
export function findNotFinite(numbers: Numbers, start = 0): number {
  for (let i = start; i < numbers.length; i++) if (numbers[i] - numbers[i] !== 0) return i;
  return -1;
}

export function asTexts(numbers: Numbers): Texts {
  const book = new Codebook();
  const codes = new Int32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) codes[i] = book.codeOf(numbers[i]);
  return { codes, texts: Array.from({ length: book.length }, (_, code) => `${book.get(code)}`) };
}

export interface Collector<Taken extends Cells = Cells> {
  /** Adds the rows of a chunk from `begin` to `end` to the `size` that it has. */
  append(chunk: Chunk, begin: number, end: number, size: number): void;
  /** Hands over its `size` rows, and starts afresh. */
  take(size: number): Taken;
}

function withRoom<T extends Numbers | Int32Array>(data: T, length: number): T {
  if (length <= data.length) return data;
  const larger = new (arrayTypeOf(data))(Math.max(length, 2 * data.length)) as T;
  larger.set(data);
  return larger;
}

export class NumberCollector implements Collector<Numbers> {
  constructor(
    private readonly column: number,
    private data: Numbers,
  ) {}

  append(chunk: Chunk, begin: number, end: number, size: number): void {
    this.data = withRoom(this.data, size + end - begin);
    const { buffer, BYTES_PER_ELEMENT: width } = this.data;
    const bytes = chunk.bytes(this.column, width);
    bytes.copy(new Uint8Array(buffer), size * width, begin * width, end * width);
  }

  take(size: number): Numbers {
    return this.data.slice(0, size);
  }
}

const wordsOf = ({ buffer, byteOffset, length }: Buffer): Int32Array =>
  new Int32Array(buffer, byteOffset, length / 4);

/** The two columns that a `TextCollector` reads. */
export const textAndDigest = (text: string): string[] => [
  text,
  `CASE WHEN strlen(${text}) > ${INLINE_LENGTH} THEN md5_number(${text}) ELSE 0::UHUGEINT END`,
];

/** Random, so that no file can be made to crowd the table. */
const [A, B, C, D] = Array.from({ length: 4 }, () => randomInt(2 ** 31) | 1);

/**
 * Makes a JavaScript string only of each distinct value. Four words identify a value: DuckDB's own
 * if the text lies in them, and otherwise its digest.
 */
export class TextCollector implements Collector<Texts> {
  #codes = new Int32Array(0);
  #texts: string[] = [];
  /** The four words of each code. */
  #words = new Int32Array(0);
  /** Open addressing, at most half full. Each entry is a code plus 1. */
  #slots = new Int32Array(0);

  constructor(private readonly column: number) {}

  append(chunk: Chunk, begin: number, end: number, size: number): void {
    const texts = this.#texts;
    this.#reserve(texts.length + end - begin);
    this.#codes = withRoom(this.#codes, size + end - begin);
    const strings = chunk.bytes(this.column, STRING_BYTES);
    const inline = wordsOf(strings);
    const digests = wordsOf(chunk.bytes(this.column + 1, STRING_BYTES));
    const codes = this.#codes;
    const slots = this.#slots;
    for (let row = begin; row < end; row++) {
      const words = inline[4 * row] > INLINE_LENGTH ? digests : inline;
      const slot = this.#slotOf(words, 4 * row);
      if (slots[slot] === 0) {
        this.#words.set(words.subarray(4 * row, 4 * row + 4), 4 * texts.length);
        slots[slot] = texts.push(chunk.textAt(strings, row));
      }
      codes[size + row - begin] = slots[slot] - 1;
    }
  }

  /** Values are forgotten, so that a column of ids takes no more memory as the file goes on. */
  take(size: number): Texts {
    const taken = { codes: this.#codes.slice(0, size), texts: this.#texts };
    this.#texts = [];
    this.#slots.fill(0);
    return taken;
  }

  /** The slot that has these words, or the free one where they belong. */
  #slotOf(words: Int32Array, at: number): number {
    const slots = this.#slots;
    const known = this.#words;
    const a = words[at];
    const b = words[at + 1];
    const c = words[at + 2];
    const d = words[at + 3];
    const hash = Math.imul(a, A) + Math.imul(b, B) + Math.imul(c, C) + Math.imul(d, D);
    const mask = slots.length - 1;
    for (let slot = hash >>> Math.clz32(mask); ; slot = (slot + 1) & mask) {
      const i = 4 * (slots[slot] - 1);
      if (i < 0) return slot;
      if (known[i] === a && known[i + 1] === b && known[i + 2] === c && known[i + 3] === d)
        return slot;
    }
  }

  #reserve(values: number): void {
    this.#words = withRoom(this.#words, 4 * values);
    if (2 * values <= this.#slots.length) return;
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * values)));
    for (let code = 0; code < this.#texts.length; code++)
      this.#slots[this.#slotOf(this.#words, 4 * code)] = code + 1;
  }
}
