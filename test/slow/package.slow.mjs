// Installs the package as its users do.
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { ROOT } from '../support/process.mjs';
import { CLONE, EXPECTED, project, releasedTarball } from './release.mjs';
import { projectFromRegistry, run } from './tools.mjs';

const work = temporaryFolder(afterAll);
let tarball;

function expectToWork(cwd) {
  for (const file of ['use.mjs', 'use.cjs'])
    expect(run(process.execPath, [file], { cwd })).toBe(EXPECTED);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  run(
    process.execPath,
    [tsc, '--strict', '--noEmit', '--module', 'nodenext', 'typed.mts', 'typed.cts'],
    { cwd },
  );
}

beforeAll(() => {
  tarball = releasedTarball();
});

describe('the tarball, installed with --ignore-scripts', () => {
  let cwd;
  beforeAll(() => {
    cwd = project(join(work, 'plain'), '--ignore-scripts', tarball);
  });

  test('works by import and by require, with types, and built nothing', () => {
    expectToWork(cwd);
    expect(existsSync(join(cwd, 'node_modules/streamscore/build'))).toBe(false);
  });

  test('names the install command for a missing peer', () => {
    const source =
      "require('streamscore/report').renderReport(new (require('streamscore').AUC)()).catch((error) => console.log(error.message))";
    expect(run(process.execPath, ['-e', source], { cwd })).toMatch(
      /npm install .*@observablehq\/plot/,
    );
  });
});

test('the adapters and the examples pass their tests against the tarball', () => {
  const cwd = project(join(work, 'examples'), '--ignore-scripts', tarball);
  for (const name of readdirSync(join(CLONE, 'node_modules'))) {
    const target = join(cwd, 'node_modules', name);
    if (!existsSync(target)) symlinkSync(join(CLONE, 'node_modules', name), target);
  }
  for (const path of ['examples', 'test', 'vitest.config.mjs'])
    cpSync(join(CLONE, path), join(cwd, path), { recursive: true });
  expect(
    run(
      process.execPath,
      [
        'node_modules/vitest/vitest.mjs',
        'run',
        'test/adapters/report',
        'test/adapters/bullmq',
        'test/examples',
      ],
      { cwd },
    ),
  ).toMatch(/Tests +\d+ passed/);
});

test('the tarball installs beside peers that are too old, and says so on use', () => {
  const cwd = projectFromRegistry('bullmq@4', 'ioredis@4', 'linkedom@0.13');
  run('npm', ['install', '--ignore-scripts', tarball], { cwd });
  const source =
    "require('streamscore/bullmq').startWorker(() => [], { connection: { path: 'unused.sock' } }).catch((error) => console.log(error.message))";
  expect(run(process.execPath, ['-e', source], { cwd })).toMatch(/needs bullmq .* or later/);
});

test('an install from a git URL works', () => {
  expectToWork(project(join(work, 'git'), `git+file://${CLONE}`));
});

test('the install script builds from source where no prebuild fits', () => {
  const cwd = project(join(work, 'source'), '--ignore-scripts', tarball);
  run('rm', ['-r', 'node_modules/streamscore/prebuilds'], { cwd });
  run(process.execPath, ['node_modules/streamscore/scripts/install.mjs'], { cwd });
  expectToWork(cwd);
});

test('npm start alone works in a fresh clone', () => {
  const cwd = join(work, 'fresh');
  run('git', ['clone', '--quiet', ROOT, cwd]);
  expect(run('npm', ['start'], { cwd })).toMatch(/avx2|avx512/i);
  expect(existsSync(join(cwd, 'report.html'))).toBe(true);
});
