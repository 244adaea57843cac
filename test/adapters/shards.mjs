import { AUC, MeanSquaredError, Metric, MetricSet, Sliced } from 'streamscore';
import { scoredRows } from '../support/random.mjs';

/** Remembers the order in which batches were merged, by their lengths. */
export class Lengths extends Metric {
  initialState() {
    return [];
  }
  prepare({ yPred }) {
    return [yPred.data.length];
  }
  commit(state, update) {
    state.push(...update);
  }
  compute(state) {
    return [...state];
  }
}

export const createMetric = () =>
  new MetricSet({
    exact: new AUC({ mode: 'exact' }),
    error: new MeanSquaredError(),
    bySite: new Sliced(new AUC({ mode: 'sketch' })),
    lengths: new Lengths(),
  });

/** Two batches of synthetic rows. */
export function batchesOf({ seed }) {
  return [0, 1].map((half) => {
    const { labels, scores } = scoredRows(500 + 2 * seed + half, 2 * seed + half);
    return { yTrue: labels, yPred: scores, keys: `site ${(seed + half) % 3}` };
  });
}
