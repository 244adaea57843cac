import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { readBatches } from 'streamscore/files';
import { temporaryFolder } from '../support/folder.mjs';

/** A folder with these files. */
export function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export const fileWith = (content, name = 'data.csv') => join(folderWith({ [name]: content }), name);

/** Has DuckDB write the result of a query, in the format that the name ends in. */
export async function fileFrom(query, name, folder = temporaryFolder()) {
  const path = join(folder, name);
  const database = await DuckDBInstance.create();
  await (await database.connect()).run(`COPY (${query}) TO '${path}'`);
  database.closeSync();
  return path;
}

/** A column of a batch as a plain list, of values or of rows. */
function plain(column) {
  const { data = column, dictionary, shape, offsets } = column;
  const values = Array.from(data, (value) => (dictionary ? dictionary[value] : value));
  if (offsets) return Array.from(offsets.slice(1), (end, i) => values.slice(offsets[i], end));
  if (!shape?.[1]) return values;
  return Array.from({ length: shape[0] }, (_, i) => values.slice(i * shape[1], (i + 1) * shape[1]));
}

/** Every batch, joined. */
export async function readAll(files, options) {
  const all = {};
  for await (const batch of readBatches(files, options)) {
    for (const [name, column] of Object.entries(batch))
      all[name] = (all[name] ?? []).concat(plain(column));
  }
  return all;
}
