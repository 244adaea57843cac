// Each prebuild of the release, as the installed package picks it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { ROOT } from '../support/process.mjs';
import { CPUS, PROGRAMS, SYSTEMS } from './hosts.mjs';
import { EXPECTED, project, releasedTarball } from './release.mjs';
import { OWN_ENV, run } from './tools.mjs';

const KERNEL_TESTS = [
  'metrics/kernels',
  'curves/order',
  'curves/buckets',
  'safety/addon',
  'safety/derived',
  'format/states',
];

const work = temporaryFolder(afterAll);
const user = join(work, 'user');
const installed = join(user, 'node_modules/streamscore');
const prebuild = (path) => join(installed, 'prebuilds', path);

beforeAll(() => void project(user, '--ignore-scripts', releasedTarball()));

/** Gives what a host prints. That goes to a file, as Node under Wine cannot write to a pipe. */
async function outputOf({ command: [program, ...rest], env }, args, cwd = user) {
  const log = join(mkdtempSync(join(work, 'log-')), 'output');
  const file = openSync(log, 'w');
  const child = spawn(program, [...rest, ...args], {
    cwd,
    env: { ...OWN_ENV, ...env },
    stdio: ['ignore', file, file],
  });
  const [status] = await once(child, 'exit');
  closeSync(file);
  const output = readFileSync(log, 'utf8').trim();
  expect(status, output.slice(-6000)).toBe(0);
  return output;
}

test.each(Object.entries(PROGRAMS))('the package works on %s', async (_, host) => {
  for (const file of ['use.mjs', 'use.cjs'])
    expect(await outputOf(host(work), [file])).toBe(EXPECTED);
});

test.each(Object.entries(CPUS))('it works on a CPU whose best is %s', async (isa, host) => {
  // qemu lists the features of the CPU that it lacks.
  const lastLine = async (...args) => (await outputOf(host(), args)).split('\n').at(-1);
  expect(await lastLine('use.cjs')).toBe(EXPECTED);
  expect(await lastLine('-p', "require('streamscore').runtimeInfo().isa")).toBe(isa);
});

describe('the kernel tests pass', () => {
  test.concurrent.for(Object.entries(SYSTEMS))('on %s', async ([path, system]) => {
    const host = system(work);
    expect(await outputOf(host, ['use.mjs'])).toBe(EXPECTED);

    // node-gyp-build looks under this variable's folder instead of the package's.
    host.env = { ...host.env, STREAMSCORE_PREBUILD: installed };
    const loaded =
      "require('streamscore'), Object.keys(require.cache).find((file) => file.endsWith('.node'))";
    expect((await outputOf(host, ['-p', loaded], ROOT)).replaceAll('\\', '/')).toContain(
      prebuild(path),
    );
    const counts = [];
    for (const name of KERNEL_TESTS) {
      const args = [
        '--import',
        './test/slow/plain-vitest.mjs',
        '--test-reporter=spec',
        `test/${name}.test.mjs`,
      ];
      counts.push(Number((await outputOf(host, args, ROOT)).match(/ pass (\d+)$/m)[1]));
    }
    console.log(`${path}: ${counts.join(' + ')} passed`);
    expect(counts).not.toContain(0);
  });
});

test.each(['x64', 'arm64'])(
  'Linux %s needs only the glibc that the docs state, and no C++ library',
  (arch) => {
    const needs = run('readelf', [
      '--version-info',
      '--dynamic',
      prebuild(`linux-${arch}/streamscore.glibc.node`),
    ]);
    const minor = Math.max(
      ...Array.from(needs.matchAll(/GLIBC_2\.(\d+)/g), (match) => Number(match[1])),
    );
    const [, stated] = readFileSync(join(ROOT, 'docs/platforms.md'), 'utf8').match(
      /glibc 2\.(\d+)/,
    );
    expect(minor).toBeLessThanOrEqual(Number(stated));
    expect(needs).not.toMatch(/c\+\+|libgcc/);
  },
);

test.each([
  ['x64', 0x1000007],
  ['arm64', 0x100000c],
])('the prebuild for macOS %s is a Mach-O file for that CPU, with an entry point', (arch, cpu) => {
  const bytes = readFileSync(prebuild(`darwin-${arch}/streamscore.node`));
  expect([bytes.readUInt32LE(0), bytes.readUInt32LE(4)]).toEqual([0xfeedfacf, cpu]);
  expect(bytes.includes('_napi_register_module_v1')).toBe(true);
});
