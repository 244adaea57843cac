import { BlockReader, type FileBatch, fieldsOf } from './batches';
import { blocksByQuery, blocksInOrder } from './blocks';
import { Database } from './database';
import type { Settings, Spell } from './options';
import { expand } from './paths';
import { Scratch } from './scratch';
import { fold } from './source';

/** Who is reading, for errors. */
interface Caller {
  readonly name: string;
  readonly spell: Spell;
  /** Is told which files the globs matched, before any is read. */
  onFiles?(files: readonly string[]): void;
}

/** Each batch, with the reader that knows where its rows are until the next is asked for. */
export async function* readFiles(
  patterns: readonly string[],
  settings: Settings,
  { name, spell, onFiles }: Caller,
): AsyncGenerator<[FileBatch, BlockReader]> {
  const signal = settings.signal ?? undefined;
  const fields = fieldsOf(settings, spell);
  const scratch = new Scratch(signal);
  const database = await Database.open(name, signal);
  try {
    const files = await expand(patterns, database);
    onFiles?.(files);
    const wanted = fields.map(({ name }) => name);
    const texts = new Set(
      fields.filter(({ form }) => form === 'text').map(({ name }) => fold(name)),
    );
    const numeric = wanted.filter((name) => !texts.has(fold(name)));
    const reading = { settings, spell, database, scratch, wanted, numeric };
    const blocks = settings.query === null ? blocksInOrder : blocksByQuery;
    for await (const block of blocks(files, fields, reading)) {
      const reader = new BlockReader(block, fields, reading);
      yield [await reader.toBatch(), reader];
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    database.close();
    scratch.clear();
  }
}
