import { createReadStream } from 'node:fs';
import { show } from '../../base/errors';
import { findHeader, type Header, refuseTotals, sampleOf } from './csv-header';
import { type CsvRecord, isBlank, RecordSplitter } from './csv-records';
import { finalEncoding, type TextStart, textOf, UTF8 } from './encoding';
import { holdsNumbers, isAmbiguous, strictNumberIn, votesForComma } from './numbers';
import {
  type FileTable,
  findColumn,
  fold,
  type LocalFile,
  type Reading,
  unreadable,
} from './source';
import { literal, pathLiteral } from './sql';

/** Nothing is left to DuckDB's guesses, and it is strict, so that it neither drops nor cuts a row. */
function relationOf(path: string, delimiter: string, types: readonly string[]): string {
  const cells = types.map((_, i) => `c${i}`);
  const table = `read_csv(${pathLiteral(path)}, columns = {${cells.map((cell, i) => `${cell}: '${types[i]}'`)}},
    delim = ${literal(delimiter)}, quote = '"', escape = '"', header = true, auto_detect = false,
    strict_mode = true, compression = 'none', hive_partitioning = false, buffer_size = ${2 ** 22})`;
  // This settles nearly every row, at little cost.
  const startsFilled = types[0] === 'VARCHAR' ? "c0 >= '!'" : 'c0 IS NOT NULL';
  const isFilled = `CASE WHEN ${startsFilled} THEN true ELSE trim(concat(${cells}), ' \t') <> '' END`;
  return `(FROM ${table} WHERE ${isFilled})`;
}

/** Doubles round no more than the cast from text would, and are quicker, but one `NA` stops them. */
function quickTypes(sample: string[][], { names }: Header, { numeric }: Reading): string[] {
  const wanted = new Set(numeric.map(fold));
  const isPlain = (cell = ''): boolean => /^[-+.\de]*$/i.test(cell);
  return names.map((name, i) => {
    const cells = wanted.has(fold(name)) ? sample.map((row) => row[i] ?? '') : [];
    return cells.every(isPlain) && holdsNumbers(cells) ? 'DOUBLE' : 'VARCHAR';
  });
}

function hasDecimalComma(sample: string[][], header: Header, reading: Reading): boolean {
  if (reading.settings.decimal) return reading.settings.decimal === ',';
  const wanted = new Set(reading.wanted.map(fold));
  const isWanted = header.names.map((name) => wanted.has(fold(name)));
  const wantedCells = sample.flatMap((cells) => cells.filter((_, i) => isWanted[i]));
  // Semicolons are used where commas are decimal. The other mark is then refused, and never misread.
  const fallback = header.delimiter === ';' && wantedCells.some(isAmbiguous);
  return votesForComma(wantedCells) ?? votesForComma(sample.flat()) ?? fallback;
}

/** A row as strict CSV. It may differ from the header only by blank cells at the end of either. */
function tidyRow(
  file: LocalFile,
  { delimiter, names }: Header,
  { cells, line }: CsvRecord,
): string {
  const surplus =
    cells.length > names.length ? cells.slice(names.length) : names.slice(cells.length);
  if (!surplus.every(isBlank)) {
    const isLonger = cells.length > names.length;
    const advice = isLonger ? ` A value that holds ${show(delimiter)} must be in quotes.` : '';
    throw unreadable(
      `${file.name}, line ${line}`,
      `Expected ${names.length} cells, as in the header, but found ${cells.length}: ${show(cells.join(delimiter))}.${advice}`,
    );
  }
  const quoted = (cell = ''): string =>
    cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return `${names.map((_, i) => quoted(cells[i])).join(delimiter)}\n`;
}

/**
 * Whether spaces alone may lie between a closing quote and another. DuckDB drops both, even in
 * strict mode, and so reads `"a" "b"` as `a b`.
 */
async function mayReopenQuote({ path }: LocalFile, { settings }: Reading): Promise<boolean> {
  const signal = settings.signal ?? undefined;
  let carried = '';
  for await (const bytes of createReadStream(path, { signal, highWaterMark: 2 ** 20 })) {
    if (!carried && !bytes.includes('"')) continue;
    const text: string = carried + bytes.toString('latin1');
    if (/" +"/.test(text)) return true;
    const last = text.lastIndexOf('"');
    carried = /^" *$/.test(text.slice(last)) ? text.slice(last, last + 2) : '';
  }
  return false;
}

export async function openCsv(
  file: LocalFile,
  start: TextStart,
  reading: Reading,
): Promise<FileTable> {
  const header = findHeader(file, start, reading);
  const sample = sampleOf(file, start, header);
  const isComma = hasDecimalComma(sample, header, reading);

  /** The header comes first. */
  async function* records(encoding: string): AsyncGenerator<CsvRecord[]> {
    const splitter = new RecordSplitter(file.name, header.delimiter, header.line);
    for await (const text of textOf(file, encoding, reading)) yield [...splitter.push(text, false)];
    yield [...splitter.push('', true)];
  }

  async function* tidyText(): AsyncGenerator<string> {
    for await (const some of records(await finalEncoding(file, start, reading)))
      yield some.map((record) => tidyRow(file, header, record)).join('');
  }

  const sourceAt = (path: string, types = header.names.map(() => 'VARCHAR')): FileTable => ({
    name: file.name,
    relation: relationOf(path, header.delimiter, types),
    hasDecimalComma: isComma,
    columns: header.names.map((name, i) => ({
      name: name.trim(),
      type: types[i],
      value: `c${i}`,
      get typed() {
        if (types[i] === 'DOUBLE') return `nullif(c${i}, 'NaN')`;
        const isNumeric = holdsNumbers(sample.map((cells) => cells[i] ?? ''));
        return isNumeric ? strictNumberIn(`c${i}`, name, isComma) : `nullif(trim(c${i}), '')`;
      },
    })),
    async placeOf(row) {
      let rest = row + 1;
      for await (const some of records(start.encoding)) {
        if (rest < some.length) return `line ${some[rest].line}`;
        rest -= some.length;
      }
      return `row ${row + 1}`;
    },
  });

  const direct = sourceAt(file.path);
  // Under a wrong header, any other fault would mislead.
  for (const name of reading.wanted) findColumn(direct, name);
  refuseTotals(file, start, header);

  const tidied = async (): Promise<FileTable> => sourceAt(await reading.scratch.write(tidyText()));
  // DuckDB skips the header unchecked, so it must be one that it cannot mistake.
  const isPlain =
    start.encoding === UTF8 && header.line === 1 && !/["\r\n]/.test(`${header.names}`);
  if (!isPlain) return tidied();
  const withText: FileTable = { ...direct, fallback: tidied };
  const unlessQuotesReopen = async (table: FileTable): Promise<FileTable> =>
    (await mayReopenQuote(file, reading)) ? tidied() : table;
  const types = isComma ? [] : quickTypes(sample, header, reading);
  if (!types.includes('DOUBLE')) return unlessQuotesReopen(withText);
  const quick = sourceAt(file.path, types);
  const readsText =
    Boolean(reading.settings.where) ||
    reading.wanted.some((name) => findColumn(quick, name).type !== 'DOUBLE');
  if (readsText) return unlessQuotesReopen({ ...quick, fallback: async () => withText });
  return { ...quick, fallback: () => unlessQuotesReopen(withText) };
}
