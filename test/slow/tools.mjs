import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { ROOT } from '../support/process.mjs';

// What npm and Vitest put in the environment would steer the npm and Vitest started here.
export const OWN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|VITEST|NODE_ENV$)/.test(name)),
);

/** Runs a command that must succeed, and gives its output. */
export function run(command, args, { cwd = ROOT, env = {} } = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: { ...OWN_ENV, NO_COLOR: '1', ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  expect(
    status,
    `${command} ${args.join(' ')}\n${error ?? stdout.slice(-6000) + stderr.slice(-6000)}`,
  ).toBe(0);
  return stdout.trim();
}

/** A new project with these npm packages. It is removed when the test ends. */
export function projectFromRegistry(...packages) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'package.json'), '{}');
  run('npm', ['install', '--ignore-scripts', '--no-audit', '--save-exact', ...packages], { cwd });
  return cwd;
}

/** Runs test files against another build of the addon, and shows how many passed. */
export function runTestsOn(addon, args, env) {
  // node-gyp-build looks under this variable's folder instead of the package's.
  const folder = `${addon}.package`;
  mkdirSync(join(folder, 'build', 'Release'), { recursive: true });
  copyFileSync(addon, join(folder, 'build', 'Release', 'streamscore.node'));
  const output = run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], {
    env: { STREAMSCORE_PREBUILD: folder, ...env },
  });
  const [summary] = output.match(/Tests +\d+ passed.*/);
  console.log(summary);
  return folder;
}
