import { createReadStream } from 'node:fs';
import { warnOnce } from '../../base/warnings';
import { type LocalFile, type Reading, unreadable } from './source';

export const UTF8 = 'utf-8';

/** The start of a file of text. */
export interface TextStart {
  readonly encoding: string;
  readonly text: string;
  readonly isWhole: boolean;
}

export async function* textOf(
  { path }: LocalFile,
  encoding: string,
  { settings }: Reading,
  fatal = false,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  const signal = settings.signal ?? undefined;
  for await (const bytes of createReadStream(path, { signal, highWaterMark: 2 ** 18 }))
    yield decoder.decode(bytes, { stream: true });
  yield decoder.decode();
}

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 4);
  if (start.startsWith('\xef\xbb\xbf')) return UTF8;
  if (start.startsWith('\xff\xfe') || /^([^\0]\0){2}/.test(start)) return 'utf-16le';
  if (start.startsWith('\xfe\xff') || /^(\0[^\0]){2}/.test(start)) return 'utf-16be';
  return undefined;
}

/** Without a `head`, the whole file is looked at. */
async function isUtf8(file: LocalFile, reading: Reading, head?: Buffer): Promise<boolean> {
  try {
    if (head) new TextDecoder(UTF8, { fatal: true }).decode(head, { stream: true });
    else for await (const _ of textOf(file, UTF8, reading, true));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    return false;
  }
}

/** Text in a Western code page has next to no byte sequence that is valid UTF-8 beyond ASCII. */
async function refuseOtherThanWestern(file: LocalFile, reading: Reading): Promise<void> {
  let line = 1;
  let isLineFound = false;
  let hasUtf8 = false;
  for await (const text of textOf(file, UTF8, reading)) {
    hasUtf8 ||= /[\u0080-\uFFFC]/.test(text);
    if (isLineFound) continue;
    const [before, ...rest] = text.split('\uFFFD', 2);
    line += before.split('\n').length - 1;
    isLineFound = rest.length > 0;
  }
  if (!hasUtf8) return;
  throw unreadable(
    `${file.name}, line ${line}`,
    `This is not UTF-8, though other parts of the file are. Name the file's encoding with ${reading.spell('encoding')}, such as utf-8, windows-1252 or shift_jis.`,
  );
}

/** From the `head` alone, if there is one and it leaves no doubt. */
export async function encodingOf(
  file: LocalFile,
  reading: Reading,
  head?: Buffer,
): Promise<string> {
  const stated = (head && markedEncoding(head)) ?? reading.settings.encoding;
  if (stated) return stated;
  if (head?.includes(0) || (await isUtf8(file, reading, head))) return UTF8;
  await refuseOtherThanWestern(file, reading);
  warnOnce(
    'ENCODING',
    `${file.name} is not UTF-8, and was read as Windows-1252. If it is in another encoding, name that with ${reading.spell('encoding')}.`,
  );
  return 'windows-1252';
}

/** For when the start of a file may have misled: plain ASCII is also the start of a code page. */
export const finalEncoding = async (
  file: LocalFile,
  { encoding }: TextStart,
  reading: Reading,
): Promise<string> => (encoding === UTF8 ? encodingOf(file, reading) : encoding);
