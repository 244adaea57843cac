import type { CodedColumn, FileBatch, NumberColumn } from './adapters/files/batches';
import {
  names,
  type ReadOptions,
  readSettings,
  type Spell,
  type Task,
} from './adapters/files/options';
import { readFiles } from './adapters/files/read';

export type { CodedColumn, FileBatch, NumberColumn, ReadOptions, Task };

const spell: Spell = (option) => (option === 'onInvalid' ? "onInvalid: 'skip'" : option);

/**
 * Streams columns of CSV, TSV, JSON, JSON Lines or Parquet files as batches for `evaluate`. `files`
 * are paths, globs, or `'-'` for standard input. Needs the package `@duckdb/node-api`.
 *
 * @example
 * import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
 * import { AUC, evaluate } from 'streamscore';
 * import { readBatches } from 'streamscore/files';
 *
 * const folder = mkdtempSync('predictions-');
 * writeFileSync(`${folder}/monday.csv`, 'clicked,p\nno,0.1\nyes,0.35\nno,0.4\nyes,0.8\n');
 * const batches = readBatches(`${folder}/monday.csv`, { label: 'clicked', score: 'p' });
 * await evaluate(new AUC(), batches); // => 0.75
 * rmSync(folder, { recursive: true });
 */
export async function* readBatches(
  files: string | readonly string[],
  options: ReadOptions,
): AsyncGenerator<FileBatch, void, undefined> {
  const caller = { name: 'streamscore/files', spell };
  for await (const [batch] of readFiles(
    names(files, 'files'),
    readSettings(options, spell),
    caller,
  ))
    yield batch;
}
