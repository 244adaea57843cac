#!/usr/bin/env node
// Builds the addon with cmake-js. prebuildify runs this file in place of node-gyp, so it takes
// node-gyp's `--arch=` and ignores its other arguments.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const ARM64_TOOLS = 'aarch64-linux-gnu-';

/**
 * Output goes to stderr, which keeps it out of `npm pack --json`.
 * @param {string} script a file of an installed package
 * @param {string[]} args
 */
export function runTool(script, args) {
  const path = createRequire(import.meta.url).resolve(script);
  execFileSync(process.execPath, [path, ...args], { cwd: root, stdio: ['ignore', 2, 2] });
}

/**
 * Builds a CMake project's Node module, and gives its path. Folders are relative to the package.
 * @param {{ source: string, folder: string, name: string }} project
 * @param {Record<string, string>} definitions
 */
export function buildModule({ source, folder, name }, definitions = {}) {
  const options = [
    '--directory',
    join(root, source),
    '--out',
    join(root, folder),
    '--log-level',
    'warn',
  ];
  const defines = Object.entries(definitions).map(([name, value]) => `--CD${name}=${value}`);
  runTool('cmake-js/bin/cmake-js', ['configure', ...options, ...defines]);
  runTool('cmake-js/bin/cmake-js', [
    'build',
    ...options,
    '--parallel',
    `${availableParallelism()}`,
  ]);
  return join(root, folder, 'Release', `${name}.node`);
}

/**
 * `build` is the folder of the addon that the package loads.
 * @param {string} folder
 * @param {Record<string, string>} definitions
 */
export function buildAddon(folder = 'build', definitions = {}) {
  return buildModule(
    { source: '.', folder, name: 'streamscore' },
    { STREAMSCORE_WERROR: process.env.STREAMSCORE_WERROR ?? 'OFF', ...definitions },
  );
}

export function buildArm64Addon() {
  return buildAddon('build-arm64', {
    CMAKE_SYSTEM_NAME: 'Linux',
    CMAKE_SYSTEM_PROCESSOR: 'aarch64',
    CMAKE_CXX_COMPILER: `${ARM64_TOOLS}g++`,
  });
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  if (process.argv.includes('--arch=arm64') && process.arch !== 'arm64') {
    const folder = join(root, 'build', 'Release');
    mkdirSync(folder, { recursive: true });
    copyFileSync(buildArm64Addon(), join(folder, 'streamscore.node'));
  } else {
    buildAddon();
  }
}
