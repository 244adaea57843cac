// A fast wrong answer is no result: a disagreement ends the run.
import { argumentsOf } from './data.mjs';

/**
 * @param {import('./race.mjs').Metric} metric An empty one.
 * @param {import('./data.mjs').Batch} batch
 */
export function answerOf(metric, batch) {
  return Number(metric.updateState(...argumentsOf(batch)).result());
}

/**
 * @param {string} what
 * @param {unknown} actual
 * @param {unknown} expected
 * @param {number} tolerance Relative to `expected`.
 */
export function agree(what, actual, expected, tolerance = 0) {
  if (Math.abs(Number(actual) - Number(expected)) <= tolerance * Math.abs(Number(expected))) return;
  throw new Error(`${what}: the answers ${actual} and ${expected} differ by over ${tolerance}.`);
}

/**
 * As `agree`, for a number or a set's record of numbers.
 * @param {string} what
 * @param {unknown} actual
 * @param {unknown} expected
 */
export function agreeInAll(what, actual, expected) {
  // The order of a sum may differ, and logarithms are taken in float32.
  const tolerance = 1e-6;
  if (typeof expected === 'number') return agree(what, actual, expected, tolerance);
  for (const [name, value] of Object.entries(Object(expected)))
    agree(`${what}, ${name}`, Object(actual)[name], value, tolerance);
}
