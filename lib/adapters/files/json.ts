import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { QueryError } from './database';
import { finalEncoding, type TextStart, textOf, UTF8 } from './encoding';
import { strictNumberIn } from './numbers';
import {
  type FileTable,
  type LocalFile,
  type Reading,
  type SourceColumn,
  unreadable,
} from './source';
import { identifier, literal, pathLiteral } from './sql';

const ADVICE = 'JSON must be a list of objects, or an object on each line, with one for each row.';

/** DuckDB's guess of a type serves only the filter, and never makes integers of what may not be. */
function columnOf({ name, type }: { name: string; type: string }): SourceColumn {
  const value = identifier(name);
  const isNumeric = /^(U?BIGINT|HUGEINT|DOUBLE)$/.test(type);
  const nested = /^(STRUCT|MAP)|\]$/.test(type) ? `${value}::JSON` : value;
  const typed = isNumeric ? strictNumberIn(value, name, false) : nested;
  return { name, type: 'VARCHAR', value, typed };
}

export async function openJson(
  file: LocalFile,
  start: TextStart,
  reading: Reading,
): Promise<FileTable> {
  const isList = start.text.trimStart().startsWith('[');
  // Otherwise each object is spread over several lines.
  const hasLines = !isList && /^\s*\{.*\}[ \t]*(\r|\n|$)/.test(start.text);
  const format = isList ? 'array' : hasLines ? 'newline_delimited' : 'unstructured';

  async function placeOf(row: number): Promise<string> {
    if (!hasLines) return `object ${row + 1}`;
    const input = Readable.from(textOf(file, start.encoding, reading));
    let [line, rows] = [0, 0];
    for await (const text of createInterface({ input, crlfDelay: Infinity })) {
      line++;
      if (text.trim() !== '' && rows++ === row) break;
    }
    input.destroy();
    return `line ${line}`;
  }

  async function sourceAt(path: string): Promise<FileTable> {
    const table = (options: string): string =>
      `read_json(${pathLiteral(path)}, format = '${format}', records = true, ${options},
        compression = 'uncompressed', hive_partitioning = false)`;
    const sniffed = table('map_inference_threshold = -1, field_appearance_threshold = 0');
    const columns = (await reading.database.describe(`FROM ${sniffed}`)).map(columnOf);
    const types = columns.map(({ name }) => `${literal(name)}: 'VARCHAR'`);
    return { name: file.name, columns, relation: table(`columns = {${types}}`), placeOf };
  }

  /** In UTF-8, with no byte-order mark. No string of JSON holds a bare carriage return. */
  async function* tidyText(): AsyncGenerator<string> {
    for await (const text of textOf(file, await finalEncoding(file, start, reading), reading))
      yield text.replace(/\r(?=[^\n])/g, '\n');
  }

  async function tidied(): Promise<FileTable> {
    const path = await reading.scratch.write(tidyText());
    return sourceAt(path).catch((error) => {
      if (!(error instanceof QueryError)) throw error;
      throw unreadable(file.name, `${error.describe(file.name)} ${ADVICE}`);
    });
  }

  if (start.encoding !== UTF8) return tidied();
  try {
    return { ...(await sourceAt(file.path)), fallback: tidied };
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    return tidied();
  }
}
