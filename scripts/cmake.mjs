// Builds with cmake-js, for this machine.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Output goes to stderr, which keeps it out of `npm pack --json`.
 * @param {string} program
 * @param {string[]} args
 */
export function runProgram(program, args) {
  execFileSync(program, args, { cwd: root, stdio: ['ignore', 2, 2] });
}

/**
 * @param {string} script a file of an installed package
 * @param {string[]} args
 */
export function runTool(script, args) {
  runProgram(process.execPath, [createRequire(import.meta.url).resolve(script), ...args]);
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
