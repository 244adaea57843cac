import { show, ValueError } from '../../base/errors';
import type { Database } from './database';
import type { Settings, Spell } from './options';
import type { Scratch } from './scratch';

/** What every step of one reading shares. */
export interface Reading {
  readonly settings: Settings;
  readonly database: Database;
  readonly scratch: Scratch;
  /** The names of the columns that are asked for. */
  readonly wanted: readonly string[];
  /** Those of them whose exact text does not matter, if they hold numbers. */
  readonly numeric: readonly string[];
  /** An option's name as the user would write it, for advice. */
  readonly spell: Spell;
}

/** A file on disk that is not compressed, and the name by which the user knows it. */
export interface LocalFile {
  readonly name: string;
  readonly path: string;
}

export interface SourceColumn {
  readonly name: string;
  /** DuckDB's type for `value`. It is never guessed, since a guess of integers would round. */
  readonly type: string;
  /** SQL for the cell as the file has it. */
  readonly value: string;
  /** SQL for the cell as a filter sees it. */
  readonly typed: string;
}

/** A file as a table. */
export interface FileTable {
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  /** SQL for its rows. */
  readonly relation: string;
  readonly hasDecimalComma?: boolean;
  /** Where a row is, as in `line 7`. Rows count from 0. This may read the file again. */
  placeOf(row: number): Promise<string>;
  /**
   * The same rows in a slower, more forgiving way, for when DuckDB has refused the file. This may
   * throw an error that says what is wrong.
   */
  fallback?(): Promise<FileTable>;
}

/** Names and labels are compared in this form. */
export const fold = (text: string): string =>
  text.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();

export function showList(items: readonly unknown[], most = 40): string {
  const shown = items.slice(0, most).map(show).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export const unreadable = (place: string, cause: string): ValueError =>
  new ValueError('ERR_FORMAT', `${place}: ${cause}`);

/** An exact match wins over one that differs in spaces or letter case. */
export function findColumn({ name: file, columns }: FileTable, name: string): SourceColumn {
  const exact = columns.filter((column) => column.name === name);
  const found = exact.length > 0 ? exact : columns.filter((each) => fold(each.name) === fold(name));
  if (found.length === 1) return found[0];
  const fault = found.length === 0 ? 'no column' : `${found.length} columns named`;
  const names = showList(columns.map((column) => column.name));
  throw new ValueError(
    'ERR_OPTION',
    `${file} has ${fault} ${show(name)}. Its columns are ${names}.`,
  );
}
