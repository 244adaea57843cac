// Reads files as blocks of rows, with a column of cells for each field.
import { statSync } from 'node:fs';
import { ValueError } from '../../base/errors';
import type { Cells, Collector, Numbers } from './cells';
import type { Chunk } from './chunk';
import { QueryError } from './database';
import { openSource } from './open';
import { collectorsOf, type Field, selectCells, valuesOf } from './select';
import { type FileTable, type Reading, unreadable } from './source';

export interface Block {
  readonly rows: number;
  readonly cells: readonly Cells[];
  /** How much of all the input has been read, from 0 to 1. */
  readonly progress: number;
  /** A row's file, and its place among the rows there that pass the filter. */
  originOf(row: number): [source: FileTable, nth: number];
}

/** Enough to spread a batch's fixed cost thin, and little enough to stay in the cache. */
const BLOCK_CELLS = 2 ** 18;

class Gatherer {
  rows = 0;

  constructor(private readonly collectors: readonly Collector[]) {}

  get isFull(): boolean {
    return this.rows * this.collectors.length >= BLOCK_CELLS;
  }

  append(chunk: Chunk, begin: number, end: number): void {
    for (const collector of this.collectors) collector.append(chunk, begin, end, this.rows);
    this.rows += end - begin;
  }

  take(): { rows: number; cells: Cells[] } {
    const { rows } = this;
    this.rows = 0;
    return { rows, cells: this.collectors.map((collector) => collector.take(rows)) };
  }
}

/** What to do after a query of a source has failed: read it in a more forgiving way, or say what is wrong. */
async function recover(source: FileTable, error: unknown, reading: Reading): Promise<FileTable> {
  if (!(error instanceof QueryError)) throw error;
  const cause = error.describe(source.name);
  const isInFilter =
    /^(Parser|Binder|Catalog|Conversion) Error: (?!CSV)|: The column |multiple statements/;
  if (reading.settings.where !== null && isInFilter.test(error.message)) {
    const message = `${source.name}: Cannot apply ${reading.spell('where')}. ${cause}`;
    throw new ValueError('ERR_OPTION', message);
  }
  if (source.fallback) return source.fallback();
  throw unreadable(source.name, cause);
}

async function* blocksOfFile(
  name: string,
  fields: readonly Field[],
  reading: Reading,
): AsyncGenerator<Block> {
  let source = await openSource(name, reading);
  let done = 0;
  while (true) {
    const { columns, collectors } = collectorsOf(valuesOf(source, fields));
    const gatherer = new Gatherer(collectors);
    const take = (progress: number): Block => {
      const first = done;
      done += gatherer.rows;
      return { ...gatherer.take(), progress, originOf: (row) => [source, first + row] };
    };
    try {
      const sql = `SELECT ${columns} FROM ${selectCells(source, fields, reading)}`;
      // A fallback has the same rows, so reading goes on where it stopped.
      let toSkip = done;
      for await (const chunk of reading.database.stream(sql)) {
        if (toSkip < chunk.rows) gatherer.append(chunk, toSkip, chunk.rows);
        toSkip = Math.max(0, toSkip - chunk.rows);
        if (gatherer.isFull) yield take(reading.database.progress);
      }
      if (gatherer.rows > 0) yield take(1);
      return;
    } catch (error) {
      source = await recover(source, error, reading);
    }
  }
}

/** The rows in the order of the files. */
export async function* blocksInOrder(
  files: readonly string[],
  fields: readonly Field[],
  reading: Reading,
): AsyncGenerator<Block> {
  const sizes = files.map((file) => statSync(file, { throwIfNoEntry: false })?.size || 1);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  let before = 0;
  for (const [i, file] of files.entries()) {
    for await (const block of blocksOfFile(file, fields, reading))
      yield { ...block, progress: (before + block.progress * sizes[i]) / total };
    before += sizes[i];
    reading.scratch.clear();
  }
}

/** Puts the rows of every file in the table `cells`, with the columns `v0`, `v1`…, `file` and `nth`. */
async function gatherFiles(
  files: readonly string[],
  fields: readonly Field[],
  types: readonly string[],
  reading: Reading,
): Promise<FileTable[]> {
  const { database } = reading;
  const columns = types.map((type, i) => `v${i} ${type}`);
  await database.rows(`CREATE TABLE cells (${columns}, file INTEGER, nth BIGINT)`);
  const sources: FileTable[] = [];
  for (const [i, file] of files.entries()) {
    for (let source = await openSource(file, reading); !sources[i]; ) {
      const values = valuesOf(source, fields).map(({ sql }) => sql);
      // The ids of queries must be equal as DuckDB sorts them.
      values.push(`trim(${values.pop()})`, `${i}`, 'row_number() OVER () - 1');
      try {
        await database.rows(
          `INSERT INTO cells SELECT ${values} FROM ${selectCells(source, fields, reading)}`,
        );
        sources.push(source);
      } catch (error) {
        source = await recover(source, error, reading);
      }
    }
  }
  return sources;
}

/** The rows sorted by their last field, which is text. No value of it is split between two blocks. */
export async function* blocksByQuery(
  files: readonly string[],
  fields: readonly Field[],
  reading: Reading,
): AsyncGenerator<Block> {
  const { database, scratch } = reading;
  await database.spillTo(scratch.newPath());
  const types = fields.map(({ form }) => (form === 'number' ? 'DOUBLE' : 'VARCHAR'));
  const sources = await gatherFiles(files, fields, types, reading);
  const [[total]] = await database.rows('SELECT count(*)::VARCHAR FROM cells');

  const { columns, collectors } = collectorsOf([
    ...types.map((type, i) => ({ sql: `v${i}`, type })),
    ...['file', 'nth'].map((name) => ({ sql: `${name}::DOUBLE`, type: 'DOUBLE' })),
  ]);
  const gatherer = new Gatherer(collectors);
  let done = 0;
  const take = (): Block => {
    const { rows, cells } = gatherer.take();
    const [file, nth] = cells.splice(-2) as Numbers[];
    done += rows;
    const progress = done / Number(total);
    return { rows, cells, progress, originOf: (row) => [sources[file[row]], nth[row]] };
  };

  const id = `v${fields.length - 1}`;
  const startsQuery = `${id} IS DISTINCT FROM lag(${id}) OVER ()`;
  const sql = `SELECT ${columns}, ${startsQuery} FROM (FROM cells ORDER BY ${id}, file, nth)`;
  for await (const chunk of database.stream(sql)) {
    const cut = gatherer.isFull ? chunk.bytes(columns.length, 1).indexOf(1) : -1;
    if (cut >= 0) {
      gatherer.append(chunk, 0, cut);
      yield take();
    }
    gatherer.append(chunk, Math.max(cut, 0), chunk.rows);
  }
  if (gatherer.rows > 0) yield take();
}
