import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { runtimeInfo, setNumThreads } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from './support/expect.mjs';
import { temporaryFolder } from './support/folder.mjs';
import { ROOT, runModule } from './support/process.mjs';
import { addon } from './support/runtimes.mjs';

const require = createRequire(import.meta.url);
const { cgroupQuota } = require('../dist/runtime/cpus.js');

const PRINT_INFO =
  "import { runtimeInfo } from 'streamscore'; console.log(JSON.stringify(runtimeInfo()));";

describe('the instruction set and the threads', () => {
  test.each(addon.supportedIsas())('the environment can force %s', (isa) => {
    const { stdout } = runModule(PRINT_INFO, {
      env: { STREAMSCORE_ISA: isa, STREAMSCORE_THREADS: '5' },
    });
    expect(JSON.parse(stdout)).toEqual({ isa, threads: 5 });
  });

  test.each([
    [
      { STREAMSCORE_ISA: process.arch === 'arm64' ? 'avx2' : 'neon' },
      /ValueError.*STREAMSCORE_ISA on this CPU.*'scalar'/,
    ],
    [{ STREAMSCORE_THREADS: 'many' }, /ValueError.*STREAMSCORE_THREADS.*'many'/],
    [{ STREAMSCORE_THREADS: '0' }, /ValueError.*at least 1/],
  ])('%o is a clear error', (env, message) => {
    expect(runModule(PRINT_INFO, { env }).stderr).toMatch(message);
  });

  test('setNumThreads takes effect, and refuses nonsense', () => {
    setNumThreads(4);
    for (const bad of [0, 1.5, '2', NaN])
      expect(() => setNumThreads(bad)).toThrow(refusal('ERR_OPTION'));
    expect(() => setNumThreads(1e6)).toThrow(refusal('ERR_LIMIT'));
    expect(runtimeInfo().threads).toBe(4);
  });

  test.runIf(process.platform === 'linux')('the default follows the affinity mask', () => {
    const cpu = readFileSync('/proc/self/status', 'utf8').match(/Cpus_allowed_list:\s*(\d+)/)[1];
    const args = ['-c', cpu, process.execPath, '--input-type=module', '--eval', PRINT_INFO];
    expect(JSON.parse(spawnSync('taskset', args, { cwd: ROOT }).stdout).threads).toBe(1);
  });

  test('the pool does not keep the process alive', () => {
    const source = `
      import { AUC } from 'streamscore';
      const ones = new Float32Array(1e6).fill(1);
      console.log(new AUC().updateState(ones, ones).truePositives[0]);`;
    expect(runModule(source, { env: { STREAMSCORE_THREADS: '4' } })).toMatchObject({
      status: 0,
      stdout: '1000000\n',
    });
  });
});

describe('a control group quota', () => {
  const V1 = 'sys/fs/cgroup/cpu';
  test.each([
    ['v2', { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '250000 100000\n' }, 2.5],
    [
      'v2 without one',
      { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' },
      Infinity,
    ],
    [
      'v2 on a parent',
      {
        'proc/self/cgroup': '0::/a/b\n',
        'sys/fs/cgroup/a/b/cpu.max': '800000 100000\n',
        'sys/fs/cgroup/a/cpu.max': '300000 100000\n',
      },
      3,
    ],
    [
      'v1 in a container',
      {
        'proc/self/cgroup': '3:cpuset:/x\n2:cpu,cpuacct:/docker/abc\n',
        [`${V1}/cpu.cfs_quota_us`]: '50000\n',
        [`${V1}/cpu.cfs_period_us`]: '100000\n',
      },
      0.5,
    ],
    [
      'v1 without one',
      {
        'proc/self/cgroup': '2:cpu:/\n',
        [`${V1}/cpu.cfs_quota_us`]: '-1\n',
        [`${V1}/cpu.cfs_period_us`]: '100000\n',
      },
      Infinity,
    ],
    ['a system without groups', {}, Infinity],
  ])('is read from %s', (_, files, cpus) => {
    const root = temporaryFolder();
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      writeFileSync(join(root, file), text);
    }
    expect(cgroupQuota(root)).toBe(cpus);
  });
});

describe('loading', () => {
  test.each(['', '/v1', '/contrib'])(
    'import and require give the same objects from streamscore%s',
    (entry) => {
      const source = `
      import * as imported from 'streamscore${entry}';
      import { createRequire } from 'node:module';
      const required = createRequire(import.meta.url)('streamscore${entry}');
      const names = Object.keys(required);
      console.log(names.length > 30, names.filter((name) => imported[name] !== required[name]).length);`;
      expect(runModule(source).stdout).toBe('true 0\n');
    },
  );

  test.each([
    ['is missing', null, /No native build was found/],
    ['is broken', 'not a library', /streamscore\.node/],
  ])('an addon that %s gives the reason and a remedy', (_, content, reason) => {
    const copy = temporaryFolder();
    cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
    cpSync(join(ROOT, 'package.json'), join(copy, 'package.json'));
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
    if (content) {
      mkdirSync(join(copy, 'build/Release'), { recursive: true });
      writeFileSync(join(copy, 'build/Release/streamscore.node'), content);
    }
    // The slow checks set this variable, which would lead to a working addon.
    const env = { STREAMSCORE_PREBUILD: '' };
    const { stderr } = runModule(`import ${JSON.stringify(join(copy, 'dist/index.js'))};`, { env });
    expect(stderr).toContain(
      `could not load its native addon on ${process.platform}-${process.arch}`,
    );
    expect(stderr).toMatch(reason);
    expect(stderr).toMatch(/addon on .*\n.*install CMake.*\n.*install\.mjs/);
  });

  test('a bundle is told first to leave the package out', () => {
    const bundle = join(temporaryFolder(), 'out', 'server', 'main.cjs');
    buildSync({
      entryPoints: [join(ROOT, 'dist/index.js')],
      bundle: true,
      platform: 'node',
      outfile: bundle,
    });
    const { stderr } = runModule(`import ${JSON.stringify(bundle)};`);
    expect(stderr).toMatch(/addon on \w+-\w+\.\n.*Mark streamscore as external/);
  });
});
