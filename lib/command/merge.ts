import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { Database } from '../adapters/files/database';
import { expand, isGlob } from '../adapters/files/paths';
import { ValueError } from '../base/errors';
import { deserialize } from '../metrics/deserialize';
import type { AnyMetric } from '../metrics/metric';
import type { OutputFlags } from './flags';
import { checkOutputs } from './outputs';

/** Only a glob that the shell has left as it is needs DuckDB. */
async function filesOf(patterns: readonly string[]): Promise<readonly string[]> {
  if (patterns.every((pattern) => existsSync(pattern) || !isGlob(pattern))) return patterns;
  const database = await Database.open('A glob of states', undefined);
  return expand(patterns, database).finally(() => database.close());
}

/** Opens one state at a time. */
export async function mergeStates(
  patterns: readonly string[],
  flags: OutputFlags,
): Promise<AnyMetric> {
  const files = await filesOf(patterns);
  checkOutputs(flags, files);
  let total: AnyMetric | undefined;
  for (const file of files) {
    try {
      const metric = deserialize(await readFile(file));
      total = total?.mergeState([metric]) ?? metric;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT') throw new ValueError('ERR_OPTION', `There is no file ${file}.`);
      const cause =
        code === 'ERR_MERGE'
          ? `Cannot merge this with ${files[0]}. Save both with the same flags. ${message.replace('others[0]', 'its metric')}`
          : message;
      throw code ? new ValueError('ERR_FORMAT', `${file}: ${cause}`) : error;
    }
  }
  return total as AnyMetric;
}
