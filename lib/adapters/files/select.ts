// The queries that pick a source's rows and cells.
import { show, ValueError } from '../../base/errors';
import { type Collector, NumberCollector, TextCollector, textAndDigest } from './cells';
import { numberIn } from './numbers';
import { type FileTable, findColumn, type Reading } from './source';
import { identifier } from './sql';

/** A column that is asked for, and the form in which it is wanted. */
export interface Field {
  readonly name: string;
  /** `'either'` is numbers if the file has the column as such, and text otherwise. */
  readonly form: 'number' | 'text' | 'either';
}

const NUMERIC = /^(BOOLEAN|U?(TINY|SMALL|BIG)INT|U?INTEGER|FLOAT|DOUBLE)$/;
/** Those that a float holds exactly. */
const NARROW = /^(BOOLEAN|U?(TINY|SMALL)INT|FLOAT)$/;
const NESTED = /^(STRUCT|MAP|UNION)|\]$/;

/** Columns that a filter could not tell apart are hidden from it. */
function filterColumns({ columns }: FileTable): string[] {
  const counts = new Map<string, number>();
  const keyOf = (name: string): string => name.toLowerCase();
  for (const { name } of columns) counts.set(keyOf(name), (counts.get(keyOf(name)) ?? 0) + 1);
  return columns
    .filter(({ name }) => name !== '' && counts.get(keyOf(name)) === 1)
    .map(({ name, typed }) => `${typed} AS ${identifier(name)}`);
}

/** The name of a field's cell in `selectCells`. No header has it, as those are trimmed. */
export const cellOf = (index: number): string => `" ${index}"`;

/** The cells of the rows that pass the filter, and if asked their numbers from 0, as `" row"`. */
export function selectCells(
  source: FileTable,
  fields: readonly Field[],
  { settings: { where } }: Reading,
  isNumbered = false,
): string {
  const cells = fields.map(({ name }, i) => `${findColumn(source, name).value} AS ${cellOf(i)}`);
  // Numbering takes DuckDB down to one thread.
  if (isNumbered) cells.push('row_number() OVER () - 1 AS " row"');
  if (where === null) return `(SELECT ${cells} FROM ${source.relation})`;
  // The line end closes a comment.
  return `(FROM (SELECT ${[...filterColumns(source), ...cells]} FROM ${source.relation}) WHERE (${where}\n))`;
}

/** SQL for each field's value, from its cell. None is null: a missing one is NaN, or empty. */
export function valuesOf(
  source: FileTable,
  fields: readonly Field[],
): { sql: string; type: string }[] {
  return fields.map(({ name, form }, i) => {
    const { type } = findColumn(source, name);
    if (NESTED.test(type)) {
      const message = `${source.name}: Expected the column ${show(name)} to hold one value a row, but its type is ${type}.`;
      throw new ValueError('ERR_TYPE', message);
    }
    const text = `${cellOf(i)}::VARCHAR`;
    if (form === 'text' || (form === 'either' && !NUMERIC.test(type)))
      return { sql: `coalesce(${text}, '')`, type: 'VARCHAR' };
    const kept = NARROW.test(type) ? 'FLOAT' : 'DOUBLE';
    const number =
      type === 'VARCHAR'
        ? numberIn(text, source.hasDecimalComma)
        : `TRY_CAST(${cellOf(i)} AS ${kept})`;
    return { sql: `coalesce(${number}, 'NaN'::${kept})`, type: kept };
  });
}

/** A query's columns for these values, and what gathers each value from them. */
export function collectorsOf(values: readonly { sql: string; type: string }[]): {
  columns: string[];
  collectors: Collector[];
} {
  const columns: string[] = [];
  const collectors = values.map(({ sql, type }) => {
    const at = columns.length;
    columns.push(...(type === 'VARCHAR' ? textAndDigest(sql) : [sql]));
    if (type === 'VARCHAR') return new TextCollector(at);
    return new NumberCollector(at, type === 'FLOAT' ? new Float32Array(0) : new Float64Array(0));
  });
  return { columns, collectors };
}

/** Where a cell is and what it holds, by its row's place among those that pass the filter. */
export async function findCell(
  source: FileTable,
  field: Field,
  nth: number,
  reading: Reading,
): Promise<{ place: string; text: string }> {
  const [[row, text]] = await reading.database.rows(
    `SELECT " row"::VARCHAR, coalesce(${cellOf(0)}::VARCHAR, '')
     FROM ${selectCells(source, [field], reading, true)} LIMIT 1 OFFSET ${nth}`,
  );
  const column = show(findColumn(source, field.name).name);
  return { place: `${source.name}, ${await source.placeOf(Number(row))}, column ${column}`, text };
}
