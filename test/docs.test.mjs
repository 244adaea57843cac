// Runs the examples of the README, the docs and the doc comments. A line of the form
// `expression; // => literal` is an assertion, to six digits. A fence marked with a file name is
// a program that needs a file of its own, and has its own test.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as streamscore from 'streamscore';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { startNode } from './adapters/children.mjs';
import { startRedis } from './adapters/redis.mjs';
import { ROOT, runModule } from './support/process.mjs';
import { projectWith } from './support/project.mjs';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);

const fenced = ['README.md', ...filesIn('docs', '.md')].flatMap((file) =>
  Array.from(read(file).matchAll(/^```(js|ts)\n(.*?)^```/gms), ([, language, code], i) => ({
    name: `${file} #${i + 1}`,
    language,
    code,
  })),
);

const IMPORT_ALL = `import { ${Object.keys(streamscore).filter((name) => /^(?!default$)[a-z]\w+$/i.test(name))}, type MetricBatch } from 'streamscore';\n`;

const commented = filesIn('lib', '.ts').flatMap((file) =>
  Array.from(read(file).matchAll(/@example\n(.*?)\*\//gs), ([, text], i) => {
    const code = text.replace(/^ *\* ?/gm, '');
    return {
      name: `${file} #${i + 1}`,
      language: 'ts',
      code: code.includes('import ') ? code : IMPORT_ALL + code,
    };
  }),
);

const EXAMPLES = [...fenced, ...commented];

const CHECK = `
import { deepStrictEqual as __equal } from 'node:assert';
const __plain = (value) =>
  typeof value === 'number' ? Number(value.toPrecision(6)) + 0
  : typeof value !== 'object' || value === null ? value
  : Symbol.iterator in value ? Array.from(value, __plain)
  : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, __plain(item)]));
`;

describe('the examples in the docs', () => {
  test.each(EXAMPLES)('$name runs', ({ code }) => {
    const asserting = code.replace(
      /^( *)(.+); \/\/ => (.+)$/gm,
      '$1__equal(__plain($2), __plain($3));',
    );
    const { outputText } = ts.transpileModule(asserting, {
      compilerOptions: { target: 'es2022', module: 'esnext' },
    });
    const { status, stderr } = runModule(CHECK + outputText);
    expect(status, stderr).toBe(0);
  });

  test('those in TypeScript pass a strict type check', () => {
    const folder = join(ROOT, 'build', 'doc-examples');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const files = EXAMPLES.filter(({ language }) => language === 'ts').map(({ name, code }) => {
      const file = join(folder, `${name.replace(/\W+/g, '-')}.mts`);
      writeFileSync(file, code);
      return file;
    });
    expect(files.length).toBeGreaterThan(0);
    const options = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      types: ['node'],
      module: ts.ModuleKind.NodeNext,
    };
    const faults = ts.getPreEmitDiagnostics(ts.createProgram(files, options));
    expect(
      faults.map(
        (fault) =>
          `${fault.file?.fileName}: ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`,
      ),
    ).toEqual([]);
  });
});

describe('the programs in docs/pipelines.md', () => {
  function projectWithPrograms() {
    const cwd = projectWith('bullmq', 'ioredis', '@duckdb/node-api');
    for (const [, file, code] of read('docs/pipelines.md').matchAll(/^```js (\S+)\n(.*?)^```/gms))
      writeFileSync(join(cwd, file), code);
    return cwd;
  }
  // Each has these scores for the labels 0, 1. Three of the four pairs are in order.
  const PARTS = [
    [0.1, 0.35],
    [0.4, 0.8],
  ];
  const OUTCOME = { status: 0, stdout: '0.75\n' };

  test('merge across threads', async () => {
    const { ended } = startNode(['threads.mjs'], { cwd: projectWithPrograms() });
    expect(await ended).toMatchObject(OUTCOME);
  });

  test('merge through BullMQ', async (context) => {
    const { connection } = await startRedis(context);
    const cwd = projectWithPrograms();
    PARTS.forEach((yPred, i) => {
      writeFileSync(join(cwd, `part-${i}.csv`), `clicked,p\n0,${yPred[0]}\n1,${yPred[1]}\n`);
    });
    const options = { cwd, env: { ...process.env, REDIS_URL: connection.path } };
    const worker = startNode(['worker.mjs'], options);
    expect(await startNode(['run.mjs'], options).ended).toMatchObject(OUTCOME);
    expect(await worker.stop('SIGTERM')).toMatchObject({ status: 0 });
  });
});
