// The read limit: the time of only reading a batch, on all threads.
import { createRequire } from 'node:module';
import { buildModule } from '../../scripts/cmake.mjs';
import { arraysOf } from '../data.mjs';
import { runtimeInfo } from '../library.mjs';
import { best, callsFor, medianTimes, timer } from '../race.mjs';

/** @typedef {(threads: number, prefetches: boolean, ...streams: Uint8Array[]) => boolean} Read */

/** @type {string | undefined} */
let built;

/** @returns {Read} */
function load() {
  built ??= buildModule({
    source: 'bench/read-limit',
    folder: 'build-read-limit',
    name: 'read_limit',
  });
  return createRequire(import.meta.url)(built);
}

/**
 * Arrays of one size are read side by side, as a metric reads them. Cutting each in two can keep
 * more of the memory busy.
 * @param {Uint8Array[]} arrays
 * @param {boolean} isCut
 */
function streamsOf(arrays, isCut) {
  return [...new Set(arrays.map(({ length }) => length))].map((length) => {
    const group = arrays.filter((array) => array.length === length);
    if (!isCut || group.length > 2) return group;
    return group.flatMap((array) => [array.subarray(0, length / 2), array.subarray(length / 2)]);
  });
}

/**
 * Tries each way of reading, and gives the timer of the fastest.
 * @param {import('../data.mjs').Batch} batch
 * @param {import('../race.mjs').Pace} pace
 */
export async function readTimer(batch, pace) {
  const read = load();
  const { threads } = runtimeInfo();
  const arrays = arraysOf(batch).map(
    (each) => new Uint8Array(each.buffer, each.byteOffset, each.byteLength),
  );
  const timers = [false, true].flatMap((isCut) => {
    const groups = streamsOf(arrays, isCut);
    return [false, true].map((prefetches) =>
      timer(() => groups.map((group) => read(threads, prefetches, ...group)), callsFor(batch)),
    );
  });
  const times = await medianTimes(timers, { ...pace, rounds: Math.ceil(pace.rounds / 2) });
  return timers[times.indexOf(best(times))];
}
