import { presets, Sliced } from 'streamscore';

/**
 * Metrics for a binary classifier's probabilities. Their memory does not grow with the rows.
 * @param {string} [by] The name of a key to slice them by.
 * @returns {import('streamscore').AnyMetric}
 */
export function createMetric(by) {
  return by ? new Sliced(presets.binary(), { by }) : presets.binary();
}
