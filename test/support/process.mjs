import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs an ES module in a new Node process, in which 'streamscore' is this package. */
export function runModule(source, { flags = [], env = {}, timeout = 280_000 } = {}) {
  return spawnSync(process.execPath, [...flags, '--input-type=module', '--eval', source], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout,
  });
}
