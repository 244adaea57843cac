import { open, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize, MetricSet } from 'streamscore';

/** @typedef {import('streamscore').AnyMetric} AnyMetric */

/**
 * Gives the metric to go on with: `fresh` with the state in the file at `path`, if there is one.
 * A set with other members goes on as it was saved, so that an upgrade loses nothing. A file that
 * cannot be restored throws, so nothing gets to overwrite it.
 *
 * @param {string} path
 * @param {AnyMetric} fresh
 * @param {import('streamscore').Revivers} [revivers]
 * @returns {Promise<AnyMetric>}
 */
export async function restore(path, fresh, revivers) {
  try {
    const saved = deserialize(await readFile(path), revivers);
    const areSets = saved instanceof MetricSet && fresh instanceof MetricSet;
    if (!areSets || `${saved.keys()}` === `${fresh.keys()}`) return fresh.mergeState([saved]);
    console.error(`Going on with the members in ${path}. Move it away to start afresh.`);
    return saved;
  } catch (cause) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (cause);
    if (code === 'ENOENT') return fresh;
    throw new Error(`Cannot restore ${path}. Move it away to start afresh. ${message}`, { cause });
  }
}

/**
 * Gives the function that saves `metric` in the file at `path`.
 * @param {string} path
 * @param {AnyMetric} metric
 */
export function saverOf(path, metric) {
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
