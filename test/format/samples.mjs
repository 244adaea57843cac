// Metrics whose bytes are committed, with results worked out by hand. Run this file to write the
// serialised form of any sample that the current format version lacks. Never change an existing one.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PLAIN } from './plain-samples.mjs';
import { WRAPPED } from './wrapped-samples.mjs';

export const FOLDER = fileURLToPath(new URL('../fixtures/states/', import.meta.url));

/**
 * Each is `[make, result, more]`. `more` has `skipped` if that is not 0, and `dropped` for a window.
 * It may have `skippedByPart`, for each slice or member, and the result `aStepLater`.
 */
export const SAMPLES = { ...PLAIN, ...WRAPPED };

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, [make]] of Object.entries(SAMPLES)) {
    const bytes = make().serialize();
    const folder = `${FOLDER}${Buffer.from(bytes).readUInt32LE(4)}`;
    mkdirSync(folder, { recursive: true });
    if (!existsSync(`${folder}/${name}.bin`)) writeFileSync(`${folder}/${name}.bin`, bytes);
  }
}
