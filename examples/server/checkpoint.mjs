import { open, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize } from 'streamscore';

/**
 * Adds the state in the file at `path`, if there is one, to `metric`, and gives the function that
 * saves it there. A file that cannot be restored throws, so nothing gets to overwrite it.
 *
 * @param {string} path
 * @param {import('streamscore').Metric} metric
 * @param {import('streamscore').Revivers} [revivers]
 */
export async function openCheckpoint(path, metric, revivers) {
  try {
    metric.mergeState([deserialize(await readFile(path), revivers)]);
  } catch (cause) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (cause);
    if (code !== 'ENOENT')
      throw new Error(`Cannot restore ${path}. Move it away to start afresh. ${message}`, {
        cause,
      });
  }
  // Saves share one draft file, so each waits for the one before, even if that failed.
  let last = Promise.resolve();
  return () => {
    last = last.catch(() => {}).then(() => replaceFile(path, metric.serialize()));
    return last;
  };
}

/**
 * Whenever the process or the power fails, the file holds all of the old bytes or all of the new.
 * @param {string} path
 * @param {Uint8Array} bytes
 */
async function replaceFile(path, bytes) {
  const draft = `${path}.draft`;
  await sync(draft, 'w', (file) => writeFile(file, bytes));
  await rename(draft, path);
  // The new name is durable once its folder is. Windows cannot sync a folder.
  if (process.platform !== 'win32') await sync(dirname(path), 'r');
}

/**
 * @param {string} path
 * @param {string} flags
 * @param {(file: import('node:fs/promises').FileHandle) => Promise<void>} [change]
 */
async function sync(path, flags, change) {
  const file = await open(path, flags);
  try {
    await change?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}
