import { statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { show, ValueError } from '../../base/errors';
import type { Database } from './database';
import { escapeGlob, literal } from './sql';

export const STANDARD_INPUT = '-';

export const isGlob = (pattern: string): boolean => /[[*?]/.test(pattern);

const notFound = (message: string): ValueError => new ValueError('ERR_OPTION', message);

async function matchesOf(pattern: string, database: Database): Promise<string[]> {
  // Absolute, so that DuckDB takes no pattern for an address.
  const folder = isAbsolute(pattern) ? '' : escapeGlob(process.cwd());
  const rows = await database.rows(`FROM glob(${literal(join(folder, pattern))}) ORDER BY file`);
  return rows.map(([path]) => (isAbsolute(pattern) ? resolve(path) : relative('', path)));
}

/** The files that paths and globs name. A file that exists is never taken for a glob. */
export async function expand(patterns: readonly string[], database: Database): Promise<string[]> {
  if (patterns.indexOf(STANDARD_INPUT) !== patterns.lastIndexOf(STANDARD_INPUT))
    throw notFound('Standard input can be read only once.');
  const names: string[][] = [];
  for (const pattern of patterns) {
    const stats = pattern === STANDARD_INPUT || statSync(pattern, { throwIfNoEntry: false });
    if (stats && stats !== true && stats.isDirectory()) {
      const example = show(join(pattern, '*.parquet'));
      throw notFound(`${pattern} is a folder. Name its files with a glob, such as ${example}.`);
    }
    if (!stats && /^[a-z][a-z\d]+:\/\//i.test(pattern))
      throw notFound(`${pattern} is not a local file. Download it, or pipe it to standard input.`);
    if (!stats && !isGlob(pattern)) throw notFound(`There is no file ${pattern}.`);
    const matches = stats ? [pattern] : await matchesOf(pattern, database);
    if (matches.length === 0) throw notFound(`No file matches ${pattern}.`);
    names.push(matches);
  }
  return names.flat();
}
