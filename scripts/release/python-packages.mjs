import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, runProgram } from '../cmake.mjs';

export const TOOLS = join(root, 'build-tools');

/**
 * Unpacks a wheel from PyPI under build-tools/, once, and gives its folder.
 * @param {string} name
 * @param {string} version
 * @param {string} [platform] A wheel's tag, if it is not for this machine.
 */
export function fromPypi(name, version, platform) {
  const folder = join(TOOLS, [name, version, platform].filter(Boolean).join('-'));
  if (existsSync(folder)) return folder;
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  const options = [
    '--quiet',
    '--disable-pip-version-check',
    '--no-deps',
    '--no-compile',
    '--only-binary=:all:',
    `--target=${partial}`,
  ];
  if (platform) options.push(`--platform=${platform}`);
  runProgram('python3', ['-m', 'pip', 'install', ...options, `${name}==${version}`]);
  renameSync(partial, folder);
  return folder;
}
