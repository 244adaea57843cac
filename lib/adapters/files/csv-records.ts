// A forgiving reader of delimited text. DuckDB reads the rows; this finds the header, tidies what
// DuckDB refuses, and knows the line of each row.
import { unreadable } from './source';

/** DuckDB's own limit is 2 MB. */
const MAX_RECORD_LENGTH = 2 ** 21;

export interface CsvRecord {
  readonly cells: string[];
  /** Where it starts, counting from 1. */
  readonly line: number;
}

export const isBlank = (cell: string): boolean => /^[ \t]*$/.test(cell);

const LINE_END = /\r\n?|\n/g;

/** The position of the quote that closes the one at `open`, or -1. Two in a row stand for one. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function skipSpaces(text: string, start: number): number {
  let at = start;
  while (text[at] === ' ') at++;
  return at;
}

/** The record at `start`, and where its line end is. Undefined if a quote is still open. */
export function splitRecord(
  text: string,
  start: number,
  delimiter: string,
): { cells: string[]; end: number } | undefined {
  const endsCell = (at: number): boolean =>
    at >= text.length || text[at] === delimiter || text[at] === '\n' || text[at] === '\r';
  const cells: string[] = [];
  for (let at = start; ; at++) {
    const open = skipSpaces(text, at);
    const close = text[open] === '"' ? closingQuote(text, open) : undefined;
    if (close === -1) return undefined;
    if (close !== undefined && endsCell(skipSpaces(text, close + 1))) {
      cells.push(text.slice(open + 1, close).replaceAll('""', '"'));
      at = skipSpaces(text, close + 1);
    } else {
      // Quotes that do not enclose the whole cell are part of it.
      const begin = at;
      while (!endsCell(at)) at++;
      cells.push(text.slice(begin, at));
    }
    if (text[at] !== delimiter) return { cells, end: at };
  }
}

/** Takes text in pieces, and gives the records that are not empty, from `firstLine` on. */
export class RecordSplitter {
  #rest = '';
  #line = 1;

  constructor(
    private readonly fileName: string,
    private readonly delimiter: string,
    private readonly firstLine: number,
  ) {}

  *push(piece: string, isLast: boolean): Generator<CsvRecord> {
    const text = this.#rest + piece;
    let at = 0;
    while (at < text.length) {
      LINE_END.lastIndex = at;
      const lineEnd = LINE_END.exec(text)?.index ?? text.length;
      // The lines above are not parsed, as a title may have a stray quote.
      const record =
        this.#line < this.firstLine
          ? { cells: [], end: lineEnd }
          : splitRecord(text, at, this.delimiter);
      // The next piece may continue the line, or bring the second half of its end.
      if (!record || (record.end >= text.length - 1 && !isLast)) break;
      const { cells, end } = record;
      if (!cells.every(isBlank)) yield { cells, line: this.#line };
      this.#line += end === lineEnd ? 1 : text.slice(at, end).split(LINE_END).length;
      at = end + (text.startsWith('\r\n', end) ? 2 : 1);
    }
    this.#rest = text.slice(at);
    if (this.#rest.length > (isLast ? 0 : MAX_RECORD_LENGTH)) {
      const cause = isLast
        ? 'A quote is opened and never closed.'
        : 'The row is over 2 MB long, or a quote is opened and never closed.';
      throw unreadable(`${this.fileName}, line ${this.#line}`, cause);
    }
  }
}
