// The fuzzer's target for the reader of files.
import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { ValueError } from 'streamscore';
import { readBatches } from 'streamscore/files';

const ROWS = ['0,0.25,a', '1,0.5,"b, ""c"""', '1,1,"d\ne"', '0,2e-3,é'];
const CSV = `label,score,key\n${ROWS.join('\n')}\n`;
const OBJECTS = [0, 1].map((label) => JSON.stringify({ label, score: 0.5, key: 'é' }));
const TEXTS = [
  CSV,
  CSV.replaceAll(',', ';').replaceAll('.', ','),
  OBJECTS.join('\n'),
  `[${OBJECTS}]`,
];
const PIECES = [
  ...'",;\t\n\r \0.{}[]\\#\ufeff',
  '',
  '\r\n',
  '""',
  ',,\n',
  'NA',
  'sep=;\n',
  'label',
  'PAR1\x15',
];

const ENCODERS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'latin1'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => gzipSync(text),
  (text) => Buffer.from(`\x28\xb5\x2f\xfd${text}`, 'latin1'),
];

const edited = (text, edits) =>
  edits.reduce((each, [at, cut, piece]) => {
    const start = at % each.length;
    return each.slice(0, start) + piece + each.slice(start + cut);
  }, text);

export function files(counts) {
  const folder = mkdtempSync(join(tmpdir(), 'streamscore-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));

  /** The rows, or undefined if the file is refused. */
  async function read(bytes) {
    const path = join(folder, 'file');
    writeFileSync(path, bytes);
    const rows = [];
    try {
      const options = { label: 'label', score: 'score', by: 'key', onInvalid: 'skip' };
      for await (const { yTrue, yPred, keys } of readBatches(path, options))
        rows.push(
          ...Array.from(keys.data, (code, i) => [yTrue[i], yPred[i], keys.dictionary[code]]),
        );
      counts.accepted++;
      return rows;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      counts.refused++;
    }
  }

  const edit = fc.tuple(fc.nat(999), fc.nat(1), fc.constantFrom(...PIECES));
  const text = fc
    .tuple(fc.constantFrom(...TEXTS), fc.array(edit, { maxLength: 3 }))
    .map((args) => edited(...args));
  const length = fc.option(fc.nat(200), { nil: undefined, freq: 2 });
  return fc.asyncProperty(
    text,
    fc.constantFrom(...ENCODERS),
    length,
    async (text, encode, length) => {
      await read(encode(text).subarray(0, length));
      // DuckDB parses UTF-8 by itself, and UTF-16 only after our own parser. The two must agree.
      if (text.startsWith('label'))
        deepStrictEqual(await read(text), await read(ENCODERS[2](text)));
    },
  );
}
