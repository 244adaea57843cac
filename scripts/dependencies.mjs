import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** @type {(file: string) => Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (file) => JSON.parse(readFileSync(file, 'utf8')).packages;

/**
 * Whether a folder has each package of its lock file, in that version. An optional one, such as
 * another platform's binary, may be missing.
 * @param {string} folder
 */
export function isInstalled(folder) {
  const record = join(folder, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn(join(folder, 'package-lock.json'))).every(
    ([path, { version, optional }]) =>
      path === '' || (path in installed ? installed[path].version === version : optional),
  );
}

/**
 * Installs a folder's locked dependencies, unless it has them.
 * @param {string} folder
 */
export function installLocked(folder) {
  if (isInstalled(folder)) return;
  execSync('npm ci --ignore-scripts --include=dev --no-dry-run', {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  });
}
