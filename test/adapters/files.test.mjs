import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Accuracy, evaluate, Recall, Sliced } from 'streamscore';
import { readBatches } from 'streamscore/files';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { fileFrom, fileWith, folderWith, readAll } from './files.mjs';

const PLAIN = { label: 'label', score: 'score' };
const OPTIONS = { ...PLAIN, by: 'city' };
const CSV = 'label,score,city\n0,0.1,Köln\n1,0.35,€ town\n0,-0.4,Köln\n1,8,Frankfurt am Main\n';
const EXPECTED = {
  yTrue: [0, 1, 0, 1],
  yPred: [0.1, 0.35, -0.4, 8],
  keys: ['Köln', '€ town', 'Köln', 'Frankfurt am Main'],
};
const OBJECTS = EXPECTED.yTrue.map((label, i) => ({
  label,
  score: EXPECTED.yPred[i],
  city: EXPECTED.keys[i],
}));
const JSON_LINES = OBJECTS.map((object) => `${JSON.stringify(object)}\n`).join('');
const VALUES = `FROM (VALUES ${OBJECTS.map(({ label, score, city }) => `(${label}, ${score}::DOUBLE, '${city}')`)}) t(label, score, city)`;

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const european = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const refusalOf = (files, options) =>
  readAll(files, options).then(
    () => 'accepted',
    (error) => `${error.name}: ${error.message}`,
  );

describe('the same rows are read from', () => {
  test.each(
    Object.entries({
      CSV,
      TSV: CSV.replaceAll(',', '\t'),
      'JSON Lines': JSON_LINES,
      'a JSON list': JSON.stringify(OBJECTS, null, 2),
      'objects on several lines': OBJECTS.map((each) => JSON.stringify(each, null, 2)).join('\n'),
      gzip: gzipSync(CSV),
      'gzip in two parts': Buffer.concat([gzipSync(CSV.slice(0, 30)), gzipSync(CSV.slice(30))]),
      'a byte-order mark': `\ufeff${CSV}`,
      'JSON with a byte-order mark': `\ufeff${JSON_LINES}`,
      'UTF-16': utf16(CSV),
      'big-endian UTF-16': utf16(CSV).swap16(),
      'JSON in UTF-16': utf16(JSON_LINES),
      'Windows-1252': windows1252(CSV),
      'JSON in Windows-1252': windows1252(JSON_LINES),
      CRLF: CSV.replaceAll('\n', '\r\n'),
      CR: CSV.replaceAll('\n', '\r'),
      'mixed line ends': CSV.replace('\n', '\r\n'),
      'decimal commas': european(CSV),
      'quoted decimal commas': CSV.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
      'sep=;': `sep=;\r\n${european(CSV)}`,
      'a title': `Scores, 5" disks,,\n,,\n\n${CSV}`,
      'empty rows': `${CSV.replace('Köln\n', 'Köln\n\n,,\n  \n')},,\n,,\n`,
      'spaces and capitals': CSV.replace('label,score', ' LABEL ,Score').replaceAll(',', ', '),
      'quotes around everything': CSV.replace(/[^,\n]+/g, '"$&"'),
      'a separator after each row': CSV.replaceAll('\n', ',\n').replace(',\n', '\n'),
      'words as labels': CSV.replace('\n0', '\nNo')
        .replace('\n1', '\n TRUE')
        .replace('\n0', '\n0.0'),
      'a typeset minus': CSV.replace('-', '\u2212'),
    }),
  )('%s', async (_, content) => {
    expect(await readAll(fileWith(content, 'no-extension'), OPTIONS)).toEqual(EXPECTED);
  });

  test.each(['a.parquet', 'a.csv.zst', 'a.jsonl.zst'])('%s', async (name) => {
    expect(await readAll(await fileFrom(VALUES, name), OPTIONS)).toEqual(EXPECTED);
  });
});

// More rows than DuckDB samples, than one batch holds, and than the first megabyte.
const MANY = 200_000;
const manyRows = (row) => Array.from({ length: MANY }, (_, i) => row(i)).join('');
const LONG = `label,score,city\n${manyRows((i) => `${i % 2},${i},x\n`)}`;
const LONG_JSON = manyRows((i) => `{"label":${i % 2},"score":${i}}\n`);

describe('late in a long file,', () => {
  test.each([
    ['CSV', `${LONG}1,0.4,x\n`],
    ['JSON', `${LONG_JSON}{"label":1,"score":0.4}\n`],
  ])('a fraction after integers is not rounded in %s, nor in a filter', async (_, content) => {
    const file = fileWith(content);
    expect((await readAll(file, PLAIN)).yPred.slice(-2)).toEqual([MANY - 1, 0.4]);
    expect((await readAll(file, { ...PLAIN, where: 'score > 0 AND score < 1' })).yPred).toEqual([
      0.4,
    ]);
  });

  test.each([
    ['a row that is too long', `${LONG}1,0,4,x\n1,1,x\n`, /line 200002: Expected 3 cells/],
    ['a row that is cut short', `${LONG}1,0.`, /line 200002: Expected 3 cells/],
    ['an open quote', `${LONG}1,1,"x\n1,1,x\n`, /line 200002: A quote is opened/],
    ['broken JSON', `${LONG_JSON}{"label":1,"sco\n{}\n`, /data.csv.*Malformed JSON.*line 2000/],
    ['a bad value', `${LONG}\n1,oops,x\n`, /line 200003, column 'score': .*'oops'/],
    ['the end of gzip data', gzipSync(LONG).subarray(0, -20_000), /gzip data is damaged or cut/],
  ])('%s does not end the stream unseen', async (_, content, message) => {
    expect(await refusalOf(fileWith(content), PLAIN)).toMatch(message);
  });

  test('an NA among plain numbers is only a missing value, to a filter too', async () => {
    const options = { ...PLAIN, onInvalid: 'skip', where: `score IS NULL OR score >= ${MANY - 1}` };
    expect((await readAll(fileWith(`${LONG}1,NA,x\n`), options)).yPred).toEqual([MANY - 1, NaN]);
  });

  test('what is only untidy loses no row and repeats none', async () => {
    const rest = `${manyRows((i) => `0,${MANY + i},x\n`).repeat(2)} \n1,-1,€\r\n`;
    const { yPred, keys } = await readAll(fileWith(windows1252(LONG + rest)), OPTIONS);
    const expected = Array.from({ length: 3 * MANY }, (_, i) => (i < 2 * MANY ? i : i - MANY));
    expect(`${yPred}` === `${expected},-1`).toBe(true);
    expect(keys.at(-1)).toBe('€');
  });
});

describe('an error names its cause:', () => {
  test.each([
    ['NA', 'label,score\n0,1\n\n1,NA\n', {}, /data.csv, line 4, column 'score': .*'NA'.*onInvalid/],
    ['an empty label', 'label,score\n,1\n', {}, /line 2, column 'label': .*an empty cell/],
    ['a line after quoted line ends', 'label,score,n\n0,1,"a\nb"\n1,?,c\n', {}, /line 4,/],
    ['a line after a filter', 'label,score\n0,x\n0,1\n1,y\n', { where: 'label = 1' }, /line 4,/],
    [
      'a missing key in JSON',
      '{"label":0,"score":1}\n\n{"label":1}\n',
      {},
      /line 3, column 'score'/,
    ],
    ['an object of a list', '[{"label":0,"score":1},{"label":1,"score":null}]', {}, /object 2,/],
    ['other labels', 'label,score\nham,1\nspam,1\n', {}, /include 'ham', 'spam'.*posLabel/],
    [
      'other labels, even if skipping',
      'label,score\n1,1\n2,1\n',
      { task: 'binary', onInvalid: 'skip' },
      /line 3.*include 1, 2/,
    ],
    [
      'a wrong column',
      'Title\nlabel;p;n\n0;1;2\n',
      {},
      /no column 'score'. Its columns are 'label', 'p', 'n'/,
    ],
    ['a repeated column', 'label,score,score\n0,1,2\n', {}, /2 columns named 'score'/],
    ['a comma that may mark thousands', 'label,score\n0,"1,234"\n', {}, /'1,234'.*decimal/],
    ['a point among decimal commas', 'label;score\n0;0,5\n0;0,6\n1;1.234\n', {}, /line 4.*decimal/],
    [
      'data above the header',
      '0,0.5\nlabel,score\n1,1\n',
      {},
      /line 1: This looks like a row of data/,
    ],
    [
      'two encodings',
      Buffer.concat([Buffer.from(CSV), windows1252('0,1,ö\n')]),
      {},
      /line 6: .*encoding/,
    ],
    ['a row of totals', 'id,label,score\na,0,1\nTotal,0,1\n,,\n', {}, /line 3: .*totals/],
    ['a point that may mark thousands', 'label;score\n0;1.234\n', {}, /'1.234'.*decimal/],
    ['a workbook', 'PK\x03\x04', {}, /Excel workbook/],
    ['nothing', '\n', {}, /empty/],
    ['a filter that is no condition', CSV, { where: 'town = 1' }, /Cannot apply where.*"town"/],
    [
      'text where a filter expects numbers',
      `${LONG.replaceAll('x', '1')}0,1,x\n`,
      { where: 'city > 0' },
      /city holds numbers, but also x/,
    ],
    [
      'too many columns',
      CSV,
      { task: 'binary', score: ['score', 'city'] },
      /binary needs one column/,
    ],
  ])('%s', async (_, content, options, message) => {
    const refusal = await refusalOf(fileWith(content), { ...PLAIN, ...options });
    expect(refusal).toMatch(/^ValueError/);
    expect(refusal).toMatch(message);
  });

  test('a row of Parquet, or its missing end', async () => {
    const file = await fileFrom('FROM (VALUES (0, 1), (NULL, 1)) t(label, score)', 'a.parquet');
    expect(await refusalOf(file, PLAIN)).toMatch(/a.parquet, row 2, column 'label'/);
    expect(await refusalOf(fileWith(readFileSync(file).subarray(0, -9)), PLAIN)).toMatch(
      /cut short/,
    );
  });

  test('a file that is not there', async () => {
    const folder = temporaryFolder();
    expect(await refusalOf(join(folder, 'a.csv'), PLAIN)).toMatch(/There is no file/);
    expect(await refusalOf(join(folder, '*.csv'), PLAIN)).toMatch(/No file matches/);
    expect(await refusalOf(folder, PLAIN)).toMatch(/is a folder/);
  });

  test('and the option that it names settles it', async () => {
    const file = fileWith(Buffer.from('label,score,city\n0,"1,234",\x93\x8c\x8b\x9e\n', 'latin1'));
    const read = await readAll(file, { ...OPTIONS, decimal: ',', encoding: 'shift_jis' });
    expect(read).toEqual({ yTrue: [0], yPred: [1.234], keys: ['東京'] });
  });
});

describe('labels', () => {
  const labelsOf = async (labels, options) => {
    const file = fileWith(`y,a,b,1,2\n${labels.map((label) => `${label},0,0,0,0\n`).join('')}`);
    return (await readAll(file, { label: 'y', onInvalid: 'skip', ...options })).yTrue;
  };

  test.each([
    [['Spam ', 'ham', 'NA', 'SPAM'], { score: 'a', posLabel: 'spam' }, [1, 0, NaN, 1]],
    [['a', 'b', 'c'], { score: 'a', posLabel: 'b', classes: ['a', 'b'] }, [0, 1, NaN]],
    [['2.0', '1'], { score: 'a', posLabel: 2 }, [1, 0]],
    [['1', 'A', 'b', '2'], { score: ['a', 'b'] }, [1, 0, 1, NaN]],
    [['1', '2', '0'], { score: ['1', '2'] }, [0, 1, NaN]],
    [
      ['dog', '0', 'b', 'na'],
      { score: ['a', 'b'], classes: ['NA', 'Dog'] },
      ['Dog', 'NA', 'Dog', 'NA'],
    ],
    [['Cat', ' cat', ''], { predicted: 'a' }, ['cat', 'cat', null]],
    [['3', 'true', '3.0'], { predicted: 'a' }, [3, 1, 3]],
  ])('%j with %j are %j', async (labels, options, expected) => {
    expect(await labelsOf(labels, options)).toEqual(expected);
  });

  test('and keys go into a metric as they are', async () => {
    const file = fileWith('y,p,k\ncat,Cat,1\ndog,cat,1\ndog,dog,\ncat,dog,NA\n');
    const batches = readBatches(file, { label: 'y', predicted: 'p', by: 'k' });
    const result = await evaluate(new Sliced(new Accuracy()), batches);
    expect([...result]).toEqual([
      [1, 0.5],
      [Sliced.MISSING, 1],
      ['NA', 0],
    ]);
  });
});

test('a row that is skipped is counted by the metric', async () => {
  const file = fileWith('label,score,w\n1,0.9,1\n1,NA,1\n,0.1,1\n1,0.1,\n1,0.2,3\n');
  const recall = new Recall({ onInvalid: 'skip' });
  await evaluate(recall, readBatches(file, { ...PLAIN, weight: 'w', onInvalid: 'skip' }));
  expect([recall.result(), recall.skipped]).toEqual([0.25, 3]);
});

test('keys that are many, long or alike stay apart', async () => {
  const keys = Array.from({ length: 20_000 }, (_, i) => `k${'x'.repeat(i % 20)}${i % 7001}`);
  const file = fileWith(`label,score,city\n${keys.map((key) => `0,0,${key}\n`).join('')}`);
  expect((await readAll(file, OPTIONS)).keys.join()).toBe(keys.join());
});

describe('with a query,', () => {
  const options = { ...PLAIN, query: 'q' };

  test('rows come together from anywhere in any file', async () => {
    const folder = folderWith({
      'a.csv': 'q,label,score,w\nb,1,0.1,2\na,2,0.2,1\n\t\nb ,0,0.3,2\n',
      'b.jsonl': '{"q":"a","label":0,"score":0.4,"w":1}\n',
    });
    expect(await readAll(join(folder, '*'), { ...options, weight: 'w' })).toEqual({
      yTrue: [
        [2, 0],
        [1, 0],
      ],
      yPred: [
        [0.2, 0.4],
        [0.1, 0.3],
      ],
      sampleWeight: [1, 2],
    });
  });

  test('none is split between batches', async () => {
    const file = await fileFrom(
      'SELECT i % 41 q, 1 AS label, i % 41 score FROM range(123000) t(i)',
      'a.parquet',
    );
    const { yPred } = await readAll(file, options);
    expect(yPred.map((row) => [row.length, new Set(row).size])).toEqual(Array(41).fill([3000, 1]));
  });

  test('its rows must agree on their weight', async () => {
    const file = fileWith('q,label,score,w\nb,1,1,2\na,1,1,1\nb,0,1,3\n');
    expect(await refusalOf(file, { ...options, weight: 'w' })).toMatch(
      /line 4, column 'w'.* 2, as in/,
    );
  });
});

describe('stays text:', () => {
  const NAME = `x'); SELECT 1 --"`;

  test.each([
    ['CSV', `label,"${NAME.replace('"', '""')}"\n1,0.5\n`],
    ['JSON', JSON.stringify({ label: 1, [NAME]: 0.5 })],
  ])('the name of a column in %s', async (_, content) => {
    const options = { label: 'label', score: NAME, where: 'label = 1 -- a comment' };
    expect(await readAll(fileWith(content), options)).toEqual({ yTrue: [1], yPred: [0.5] });
  });

  test('the name of a file or a folder', async () => {
    const names = ["it's", 'a[1]', 'a1', 'a?', 'a*', 'a\\b'];
    const folder = join(temporaryFolder(), 'score=7');
    mkdirSync(folder);
    for (const [i, name] of names.entries())
      writeFileSync(join(folder, name), `label,score\n1,${i}\n`);
    await fileFrom('SELECT 1 AS label, 6 score', 'p.parquet', folder);
    const files = [...names, 'p.parquet'].map((name) => join(folder, name));
    expect((await readAll(files, PLAIN)).yPred).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });
});

test('DuckDB is set to install and load no extension', async () => {
  const where = ['autoinstall', 'autoload']
    .map((step) => `NOT current_setting('${step}_known_extensions')`)
    .join(' AND ');
  expect((await readAll(fileWith(CSV), { ...PLAIN, where })).yTrue).toHaveLength(4);
});

describe('no copy is left', () => {
  function startReading(options) {
    const file = fileWith(gzipSync(LONG));
    const folder = temporaryFolder();
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(vi.unstubAllEnvs);
    return {
      batches: readBatches(file, { ...PLAIN, ...options }),
      copies: () => readdirSync(folder),
    };
  }

  test('by a reader that stops early', async () => {
    const { batches, copies } = startReading();
    for await (const _ of batches) {
      expect(copies()).toHaveLength(1);
      break;
    }
    expect(copies()).toEqual([]);
  });

  test('by an abort, which interrupts a query that would take hours', async () => {
    const where = '(SELECT sum(hash(i)) FROM range(1e13::BIGINT) t(i)) > 0';
    const { batches, copies } = startReading({ where, signal: AbortSignal.timeout(500) });
    await expect(batches.next()).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(copies()).toEqual([]);
  });
});

test.each([
  ['at the start', ''],
  [
    'across two reads of the file',
    `0,1,${'x'.repeat(2 ** 10 - 5)}\n`
      .repeat(2 ** 10)
      .slice(0, -26)
      .concat('\n'),
  ],
])('a quote that reopens after spaces stays in its cell, %s', async (_, before) => {
  const { keys } = await readAll(fileWith(`label,score,city\n${before}1,0,"a"  "b"\n`), OPTIONS);
  expect(keys.at(-1)).toBe('"a"  "b"');
  const cut = fileWith(`label,score,city\n${before}1,0,"b, ""c" ""\n`);
  expect(await refusalOf(cut, OPTIONS)).toMatch(/Expected 3 cells/);
});
