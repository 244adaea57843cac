// Tells a file's format from its content, since names mislead and standard input has none.
import { createReadStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { addAbortSignal, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { show } from '../../base/errors';
import { openCsv } from './csv';
import { encodingOf } from './encoding';
import { openJson } from './json';
import { openParquet } from './parquet';
import { STANDARD_INPUT } from './paths';
import { type FileTable, type LocalFile, type Reading, unreadable } from './source';

const HEAD_BYTES = 2 ** 20;

async function headOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

const gunzip = (path: string): AsyncIterable<Uint8Array> =>
  pipeline(createReadStream(path), createGunzip({ chunkSize: 2 ** 18 }), () => {});

async function* unzstd(path: string): AsyncGenerator<Uint8Array> {
  const parts: Uint8Array[] = [];
  const decompressor = new Decompress((part) => parts.push(part));
  // Small reads, as four bytes can stand for 128 KB.
  for await (const bytes of createReadStream(path, { highWaterMark: 2 ** 13 })) {
    decompressor.push(bytes);
    yield* parts.splice(0);
  }
  decompressor.push(new Uint8Array(0), true);
  yield* parts;
}

/** By their first bytes. DuckDB can read both, but on one thread, and does not notice a cut. */
const COMPRESSIONS = [
  { name: 'gzip', start: '\x1f\x8b', decompress: gunzip },
  { name: 'zstd', start: '\x28\xb5\x2f\xfd', decompress: unzstd },
];

const OTHER_FORMATS: [start: string, name: string][] = [
  ['PK\x03\x04', 'a zip archive or an Excel workbook'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['ARROW1', 'an Arrow file'],
  ['\x93NUMPY', 'a NumPy array'],
  ['BZh9', 'compressed with bzip2'],
  ['\xfd7zXZ', 'compressed with xz'],
  ['SQLite format 3', 'an SQLite database'],
];

const startsWith = (head: Buffer, start: string): boolean =>
  head.toString('latin1', 0, start.length) === start;

/** A pipe is copied, since a file is read more than once: for its form, its rows, and a bad row's line. */
async function onDisk(name: string, { scratch, settings }: Reading): Promise<LocalFile> {
  if (name === STANDARD_INPUT) {
    if (settings.signal) addAbortSignal(settings.signal, process.stdin);
    return { name: 'standard input', path: await scratch.write(process.stdin) };
  }
  const path = resolve(name);
  // DuckDB takes a backslash for a separator everywhere.
  const isReadable =
    statSync(path).isFile() && (process.platform === 'win32' || !path.includes('\\'));
  return { name, path: isReadable ? path : await scratch.write(createReadStream(path)) };
}

async function decompressed(file: LocalFile, reading: Reading): Promise<LocalFile> {
  const head = await headOf(file.path);
  const compression = COMPRESSIONS.find(({ start }) => startsWith(head, start));
  if (!compression) return file;
  try {
    return { ...file, path: await reading.scratch.write(compression.decompress(file.path)) };
  } catch (error) {
    const { message, syscall } = error as NodeJS.ErrnoException;
    if (syscall || reading.settings.signal?.aborted) throw error;
    throw unreadable(
      file.name,
      `The ${compression.name} data is damaged or cut short (${message}).`,
    );
  }
}

export async function openSource(name: string, reading: Reading): Promise<FileTable> {
  const file = await decompressed(await onDisk(name, reading), reading);
  const head = await headOf(file.path);
  if (startsWith(head, 'PAR1\x15')) return openParquet(file, reading);

  const refuse = (kind: string): Error =>
    unreadable(file.name, `This is ${kind}. Save it as CSV, TSV, JSON, JSON Lines or Parquet.`);
  const other = OTHER_FORMATS.find(([start]) => startsWith(head, start));
  if (other) throw refuse(other[1]);

  const encoding = await encodingOf(file, reading, head);
  const text = new TextDecoder(encoding).decode(head, { stream: true });
  if (text.slice(0, 1000).includes('\0')) throw refuse('not text');
  if (text.trim() === '') throw unreadable(file.name, 'The file is empty.');
  const start = { encoding, text, isWhole: head.length < HEAD_BYTES };
  const isJson = /^\s*(\{\s*["}]|\[\s*[[\]{])/.test(text);
  if (!isJson && /\.(nd)?jsonl?$/i.test(name))
    throw unreadable(
      `${name}, line 1`,
      `Expected an object or a list of them, but found ${show(text.trim().split('\n')[0])}.`,
    );
  return (isJson ? openJson : openCsv)(file, start, reading);
}
