import { isBlank, RecordSplitter, splitRecord } from './csv-records';
import type { TextStart } from './encoding';
import { looksLikeNumber } from './numbers';
import { fold, type LocalFile, type Reading, unreadable } from './source';

const DELIMITERS = [',', '\t', ';', '|'];
const LINES_SEARCHED = 100;
const ROWS_SAMPLED = 2000;

export interface Header {
  readonly delimiter: string;
  /** Counting from 1. */
  readonly line: number;
  readonly names: readonly string[];
}

/** Every way to read each of the first lines as a header. */
function candidatesIn(text: string, delimiters: readonly string[]): Header[] {
  const candidates: Header[] = [];
  const lineEnd = /\r\n?|\n/g;
  for (let line = 1, at = 0; line <= LINES_SEARCHED; line++, at = lineEnd.lastIndex) {
    for (const delimiter of delimiters) {
      const names = splitRecord(text, at, delimiter)?.cells ?? [];
      if (!names.every(isBlank)) candidates.push({ delimiter, line, names });
    }
    if (!lineEnd.test(text)) break;
  }
  return candidates;
}

/** The first item with the highest score. */
const best = <T>(items: readonly T[], score: (item: T) => number): T | undefined =>
  items.reduce<[T | undefined, number]>(
    (top, item) => (score(item) > top[1] ? [item, score(item)] : top),
    [undefined, -1],
  )[0];

/**
 * The header is the first line that names the most of the wanted columns, which is surer than any
 * guess from the rows' shapes. If none does, it is the fullest line, for the error to list.
 */
export function findHeader(file: LocalFile, { text }: TextStart, reading: Reading): Header {
  const stated =
    reading.settings.delimiter ?? /^"?sep=([^"\r\n])"?[^\w\r\n]*[\r\n]/i.exec(text)?.[1];
  const candidates = candidatesIn(text, stated ? [stated] : DELIMITERS);
  const wanted = new Set(reading.wanted.map(fold));
  const matches = ({ names }: Header): number =>
    new Set(names.map(fold).filter((name) => wanted.has(name))).size;
  const named = best(candidates, matches);
  if (!named) throw unreadable(file.name, 'No line names the columns.');
  if (matches(named) < wanted.size) {
    const isName = (cell: string): boolean => !isBlank(cell) && !looksLikeNumber(cell);
    const isTable = ({ names }: Header): boolean => names.length > 1 && names.some(isName);
    if (matches(named) > 0 && named.names.slice(1).some(isName) && named.line === 1) return named;
    const width = ({ names }: Header): number => names.filter(isName).length;
    return best(candidates.filter(isTable), width) ?? candidates[0];
  }

  const isRowAbove = ({ delimiter, line, names }: Header): boolean =>
    delimiter === named.delimiter &&
    line < named.line &&
    names.length === named.names.length &&
    names.every((cell, i) => !wanted.has(fold(named.names[i])) || !isBlank(cell)) &&
    names.some(looksLikeNumber) &&
    !names[0].trimEnd().endsWith(':');
  const above = candidates.find(isRowAbove);
  if (!above) return named;
  throw unreadable(
    `${file.name}, line ${above.line}`,
    `This looks like a row of data, but the columns are named below it, on line ${named.line}. Remove it, or move the names to the top.`,
  );
}

/** The first rows below the header. */
export function sampleOf(file: LocalFile, start: TextStart, header: Header): string[][] {
  const rows: string[][] = [];
  const splitter = new RecordSplitter(file.name, header.delimiter, header.line);
  for (const { cells } of splitter.push(start.text, start.isWhole)) {
    if (rows.push(cells) > ROWS_SAMPLED) break;
  }
  return rows.slice(1);
}

/** A spreadsheet's row of totals could pass for data. Only a file as small as those is looked at. */
export function refuseTotals(
  file: LocalFile,
  { text, isWhole }: TextStart,
  { delimiter }: Header,
): void {
  if (!isWhole) return;
  const lines = text.split(/\r\n?|\n/);
  const isTotal = (line: string): boolean =>
    /^\W*(grand )?totals?\W*$/i.test(line.split(delimiter).find((cell) => !isBlank(cell)) ?? '');
  const last = lines.findLastIndex((line) => /\w/.test(line));
  if (last > 0 && isTotal(lines[last]) && lines.findIndex(isTotal) === last)
    throw unreadable(
      `${file.name}, line ${last + 1}`,
      'This looks like a row of totals. Remove it, or if it is data, move it up.',
    );
}
