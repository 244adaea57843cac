import { spawnSync } from 'node:child_process';
import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, records } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { start, until } from './adapters/children.mjs';
import { folderWith } from './adapters/files.mjs';
import { temporaryFolder } from './support/folder.mjs';
import { ROOT } from './support/process.mjs';
import { MANIFEST, projectWith } from './support/project.mjs';

const BIN = join(ROOT, MANIFEST.bin.streamscore);

const run = (cwd, line, { bin = BIN, ...options } = {}) =>
  spawnSync(process.execPath, [bin, ...line.split(' ')], { cwd, encoding: 'utf8', ...options });

function json(cwd, line, options) {
  const { status, stdout, stderr } = run(cwd, `${line} --json`, options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const valuesOf = (output) =>
  Object.fromEntries(output.records.map(({ metric, value }) => [metric, value]));

// Three of the four pairs are in order; in de none is, and on the web both are.
const CSV = 'y,p,country,device\n0,0.4,de,app\n1,0.35,de,web\n0,0.1,fr,web\n1,0.8,fr,app\n';
const EVAL = 'eval a.csv --label y --score p';

test.each([
  [
    'binary',
    CSV,
    '--label y --score p --threshold 0.3',
    { auc: 0.75, precision: 2 / 3, recall: 1 },
  ],
  [
    'classes',
    'y,p\nCat,cat\ndog,cat\ndog,dog\n',
    '--label y --predicted p',
    { accuracy: 2 / 3, balancedAccuracy: 0.75 },
  ],
  [
    'multiclass',
    'y,a,b,c\na,2,0,1\n1,0,3,1\nc,1,0,0\n',
    '--label y --score a,b,c --logits',
    { accuracy: 2 / 3 },
  ],
  [
    'multilabel',
    'x,y,p,q\n1,0,0.9,0.1\nno,yes,0.6,0.7\n',
    '--label x,y --score p,q',
    { exactMatch: 0.5, microF1: 0.8 },
  ],
  [
    'regression',
    'y,p,w\n1,2,3\n5,2,1\n',
    '--task regression --label y --score p --weight w',
    { mae: 1.5, bias: 0 },
  ],
  [
    'ranking',
    'q,y,p\na,0,9\nb,1,5\na,1,3\nb,0,1\n',
    '--query q --label y --score p --k 2',
    { rows: 2, mrr: 0.75 },
  ],
])('evaluates the task %s from standard input', (task, input, flags, expected) => {
  const output = json(ROOT, `eval ${flags}`, { input });
  expect(output).toMatchObject({ task, skipped: 0 });
  for (const [name, value] of Object.entries(expected))
    expect(valuesOf(output)[name]).toBeCloseTo(value, 6);
});

test('each --by has its own keys, in a state that merges and opens', () => {
  const cwd = folderWith({ 'a.csv': `${CSV}1,NA,de,app\n` });
  const flags = '--metrics auc --by country --by device --by country,device --skip-invalid';
  const output = json(cwd, `${EVAL} ${flags} --save a.state`);
  expect(output).toMatchObject({ task: 'binary', rows: 5, skipped: 1 });
  expect(
    output.records.slice(0, 6).map(({ metric, slice, value }) => [metric, slice, value]),
  ).toEqual([
    ['auc', {}, 0.75],
    ['auc', { country: 'de' }, 0],
    ['auc', { country: 'fr' }, 1],
    ['auc', { device: 'app' }, 1],
    ['auc', { device: 'web' }, 1],
    ['auc', { country: 'de', device: 'app' }, null],
  ]);
  const opened = deserialize(readFileSync(join(cwd, 'a.state')));
  expect(JSON.stringify(records(opened))).toBe(JSON.stringify(output.records));
  expect(json(cwd, 'merge a.state *.state')).toEqual({ ...output, rows: 10, skipped: 2 });
});

test('prints aligned tables and the failures of a gate, in which a cell is only text', () => {
  const cwd = folderWith({
    'a.csv': CSV.replaceAll('fr', '日本').replaceAll('de,', '\x1b[2J<i>,'),
  });
  const { status, stdout } = run(
    cwd,
    `${EVAL} --metrics rows,auc --by country --min auc=0.5 --report r.html`,
  );
  expect(stdout).toBe(`binary: 4 rows

metric   value
rows         4
auc     0.7500

country       rows     auc
\\u001b[2J<i>     2  0.0000
日本             2  1.0000

Gate failed
  --min auc=0.5 fails for country=\\u001b[2J<i>: auc is 0.0000
`);
  expect(status).toBe(1);
  const report = readFileSync(join(cwd, 'r.html'), 'utf8');
  expect([report.includes('日本'), report.includes('<i>')]).toEqual([true, false]);
});

test('a comparison finds the one slice that got worse', () => {
  const rows = Array.from({ length: 400 }, (_, i) => {
    const [label, slice] = [i % 2, i < 200 ? 'good' : 'bad'];
    return `${label},${label},${slice === 'bad' && i % 5 === 0 ? 1 - label : label},${slice},u${i >> 1}\n`;
  });
  const cwd = folderWith({ 'a.csv': `y,old,p,k,user\n${rows.join('')}` });
  const flags =
    '--baseline old --unit user --by k --metrics accuracy --max-drop accuracy=0.1 --json';
  const { status, stdout, stderr } = run(cwd, `${EVAL} ${flags}`);
  const { findings } = JSON.parse(stdout).gate;
  expect(findings.map((each) => [each.slice.k, each.candidate, each.status])).toEqual([
    [undefined, 0.9, 'pass'],
    ['good', 1, 'pass'],
    ['bad', 0.8, 'fail'],
  ]);
  expect(stderr).toContain(
    '--max-drop accuracy=0.1 fails for k=bad: accuracy went from 1.0000 to 0.8000',
  );
  expect(status).toBe(1);
});

test('a sketch that cannot tell the scores apart suggests exact mode', () => {
  const cwd = folderWith({ 'a.csv': 'y,p\n0,0.700001\n1,0.700002\n' });
  expect(run(cwd, `${EVAL} --metrics auc`).stderr).toContain('--mode exact');
  expect(valuesOf(json(cwd, `${EVAL} --metrics auc --mode exact`))).toEqual({ auc: 1 });
});

test('says so if a row that is skipped still counts in some metrics', () => {
  const { stderr } = run(ROOT, 'eval --label y --score p --metrics auc,brier --skip-invalid', {
    input: 'y,p\n1,0.5\n0,3\n',
  });
  expect(stderr).toMatch(/invalid value: 1. Some still count in auc, which/);
});

describe('exits with 2, and writes nothing, for', () => {
  test.each([
    [`${EVAL} --lable y`, /unknown option '--lable'.*--label/s],
    [`${EVAL} --k 3`, /--k does not apply to the task binary/],
    [`${EVAL} --min auk=0.5`, /--min auk=0.5 to be one of 'rows', .*'auc'/],
    [`${EVAL} --max-drop auc=0.1`, /needs .* --baseline/],
    [`${EVAL} --where y>1`, /No row meets --where/],
    ['eval a.csv --label country --score p', /line 2, column 'country'.*'de', 'fr'.*--pos-label/],
    ['eval b.csv --label y --score p --weight w', /b.csv, line 4, column 'w': .*-1/],
    ['eval b.csv --label y --score w', /b.csv, line 4, column 'w': .*--logits/],
    ['eval *.csv --label y --score p --report link', /Cannot write link: it is an input/],
    ['merge a.csv', /a.csv: /],
  ])('%s', (line, message) => {
    const cwd = folderWith({ 'a.csv': CSV, 'b.csv': 'y,p,w\n0,0,1\n\n1,1,-1\n' });
    linkSync(join(cwd, 'a.csv'), join(cwd, 'link'));
    const { status, stdout, stderr } = run(cwd, `${line} --save out`);
    expect(stderr).toMatch(message);
    expect([status, stdout, readdirSync(cwd)]).toEqual([2, '', ['a.csv', 'b.csv', 'link']]);
  });
});

test('without DuckDB it gives the command that installs it', () => {
  const cwd = projectWith();
  const { status, stderr } = run(cwd, EVAL, {
    bin: `node_modules/streamscore/${MANIFEST.bin.streamscore}`,
  });
  expect([status, stderr]).toEqual([
    2,
    'error: streamscore eval needs @duckdb/node-api. Run: npm install @duckdb/node-api\n',
  ]);
});

test('Ctrl-C stops it while it waits for input, and leaves no copy', async () => {
  const folder = temporaryFolder();
  const options = { stdio: 'pipe', env: { ...process.env, TMPDIR: folder } };
  const child = start(process.execPath, [BIN, 'eval', '--label', 'y', '--score', 'p'], options);
  await until(() => readdirSync(folder).length > 0);
  expect(await child.stop('SIGINT')).toEqual({ status: null, stdout: '', stderr: '' });
  expect(readdirSync(folder)).toEqual([]);
});

test('a misspelt gate is told only the names that a gate can have', () => {
  const { status, stderr } = run(
    folderWith({ 'a.csv': CSV }),
    `${EVAL} --by country --min acu=0.5`,
  );
  expect(status).toBe(2);
  expect(stderr).toContain("'auc'");
  expect(stderr).not.toContain('.auc');
});
