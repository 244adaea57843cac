import { QueryError } from './database';
import { type FileTable, type LocalFile, type Reading, unreadable } from './source';
import { identifier, pathLiteral } from './sql';

export async function openParquet(file: LocalFile, { database }: Reading): Promise<FileTable> {
  // A folder named like `label=1` would otherwise take the place of the file's own column.
  const relation = `read_parquet(${pathLiteral(file.path)}, hive_partitioning = false)`;
  const columns = await database.describe(`FROM ${relation}`).catch((error) => {
    if (!(error instanceof QueryError)) throw error;
    throw unreadable(
      file.name,
      `The Parquet file is damaged or cut short. ${error.describe(file.name)}`,
    );
  });
  return {
    name: file.name,
    relation,
    columns: columns.map(({ name, type }) => {
      const value = identifier(name);
      return { name, type, value, typed: value };
    }),
    placeOf: async (row) => `row ${row + 1}`,
  };
}
