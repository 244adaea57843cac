// Runs the examples of the README, the docs and the doc comments. A line of the form
// `expression; // => literal` is an assertion, to six digits. A fence marked `fragment` is not run.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as streamscore from 'streamscore';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { ROOT, runModule } from './support/process.mjs';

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
