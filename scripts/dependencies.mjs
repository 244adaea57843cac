import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Installs a folder's locked dependencies, unless it has them.
 * @param {string} folder
 */
export function installOnce(folder) {
  if (existsSync(join(folder, 'node_modules', '.package-lock.json'))) return;
  execSync('npm ci --ignore-scripts --include=dev --no-dry-run', {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  });
}
