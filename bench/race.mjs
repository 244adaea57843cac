// Timing. A shared machine's speed drifts, so contenders take turns and only ratios are compared.
import { argumentsOf } from './data.mjs';
import { addon, runtimeInfo } from './library.mjs';

/** @import { Batch } from './data.mjs' */
/** @typedef {import('./library.mjs').Metric<unknown, unknown, object>} Metric */
/** @typedef {() => number | Promise<number>} Timer Does the work once; gives its milliseconds. */
/** @typedef {{ rounds: number, turnMs: number }} Pace */

/**
 * @param {() => unknown} work
 * @param {number} calls More than one for work that is too short for the clock.
 * @returns {() => number}
 */
export function timer(work, calls = 1) {
  return () => {
    const start = performance.now();
    for (let i = 0; i < calls; i++) work();
    return (performance.now() - start) / calls;
  };
}

/** @param {Batch} batch */
export const callsFor = ({ scores }) => Math.ceil(200_000 / scores.length);

/**
 * @param {Metric} metric
 * @param {Batch} batch
 */
export function updateTimer(metric, batch, calls = callsFor(batch)) {
  const [labels, scores, weights] = argumentsOf(batch);
  return timer(() => metric.updateState(labels, scores, weights), calls);
}

/**
 * @param {import('../binding.js').Isa} isa
 * @param {() => number} time
 */
export function onIsa(isa, time) {
  const usual = runtimeInfo().isa;
  return () => {
    addon.useIsa(isa);
    const ms = time();
    addon.useIsa(usual);
    return ms;
  };
}

/**
 * The median time of as many calls as start within `turnMs`, so that short work runs warm.
 * @param {Timer} time
 * @param {number} turnMs
 */
export async function turn(time, turnMs) {
  const end = performance.now() + turnMs;
  const times = [await time()];
  while (performance.now() < end) times.push(await time());
  return median(times);
}

/**
 * For each contender, its time in each round.
 * @param {Timer[]} timers
 * @param {Pace} pace
 */
export async function race(timers, { rounds, turnMs }) {
  const times = timers.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < rounds; round++) {
    for (const [i, time] of timers.entries()) times[i].push(await turn(time, turnMs));
  }
  return times;
}

/** @param {number[]} times */
export const best = (times) => Math.min(...times);

/**
 * @param {number[]} values
 * @param {number} share
 */
export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** @param {number[]} values */
export const median = (values) => quantile(values, 0.5);

/**
 * For each contender, the median of its turns.
 * @param {Timer[]} timers
 * @param {Pace} pace
 */
export const medianTimes = async (timers, pace) => (await race(timers, pace)).map(median);
