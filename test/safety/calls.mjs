// What the tests of the addon make their calls from.
import { runJob } from '../support/jobs.mjs';
import { addon } from '../support/runtimes.mjs';

const ANY = { low: -Infinity, high: Infinity };
export const RULES = { labels: ANY, predictions: ANY, skipInvalid: true };
export const GRID = { gridSize: 4 };
export const f32 = (length) => new Float32Array(length);
export const f64 = (length) => new Float64Array(length);
export const view = (data, offset, shape, strides) => ({ data, offset, shape, strides });
export const u32 = (...values) => Uint32Array.from(values);
export const shared = (Type, length) =>
  new Type(new SharedArrayBuffer(Type.BYTES_PER_ELEMENT * length));
export const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

/** Gives a function that runs one job, and gives its report and its parts. */
export function reducer(reduction) {
  const handle = addon.createReduction(reduction, RULES);
  return (...job) => runJob(handle, ...job);
}

/** A group for each distinct key, or so many that the keys take turns in. */
export function groupingBy(keys, most = Infinity) {
  const found = addon.distinctKeys(keys, 2 ** 20);
  const firstRows = found.subarray(0, found.length / 3);
  const count = Math.min(most, firstRows.length);
  return { keys, firstRows, ids: Int32Array.from(firstRows, (_, i) => i % count), count };
}

/** One run of the slot 0, as an index and its bytes. */
export const run = (...bytes) => [u32(0, 0, bytes.length), Uint8Array.from(bytes)];

export const histogram = (options) => reducer({ kind: 'histogram', thresholds: GRID, ...options });

/** Everything that reads runs. Merging only copies a slot's lone run, so it gets two. */
export const RUN_READERS = {
  addRuns: (...runs) => addon.addRuns(64, f64(64), ...runs),
  mergeRuns: (...runs) => addon.mergeRuns(64, ...runs, ...runs),
  measureRuns: (...runs) => addon.measureRuns(64, ...runs),
  readRuns: (...runs) => addon.readRuns(64, ...runs, ...runs),
  renumberPairs: (...runs) => addon.renumberPairs(8, u32(7, 6, 5, 4, 3, 2, 1, 0), ...runs),
  readSketch: (...runs) => addon.readSketch(f64(3 * 8192), ...runs, ...runs),
};
