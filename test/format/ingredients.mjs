// The data, user code and clock that the samples are made of. Committed bytes depend on all of it.
import { Metric } from 'streamscore';

export class Tally extends Metric {
  initialState() {
    return { least: Infinity, seen: new Map(), rows: 0n, $: Int16Array.of(0) };
  }
  prepare({ yPred: { data } }) {
    return {
      least: Math.min(...data),
      seen: new Map([['batches', 1]]),
      rows: BigInt(data.length),
      $: Int16Array.of(-1),
    };
  }
  commit(state, update) {
    state.least = Math.min(state.least, update.least);
    for (const [key, count] of update.seen) state.seen.set(key, (state.seen.get(key) ?? 0) + count);
    state.rows += update.rows;
    state.$[0] += update.$[0];
  }
  compute({ least, seen, rows, $ }) {
    return [least, seen.get('batches'), Number(rows), $[0]];
  }
}

export const gaps = (yTrue, yPred, { scale }) =>
  Array.from(yPred.data, (value, i) => scale * (value - yTrue.data[i]));
export const now = () => 2500;

export const REVIVERS = { classes: [Tally], functions: [gaps], now };

// Three of the four pairs are in order. With the weights, 10 of 12.
export const LABELS = [0, 0, 1, 1];
export const SCORES = [0.125, 0.625, 0.375, 0.875];
export const WEIGHTS = [2, 1, 2, 2];
export const ONE_HOT = LABELS.map((label) => [1 - label, label]);
export const ROWS = SCORES.map((score) => [1 - score, score]);
export const binary = (metric, weights) => metric.updateState(LABELS, SCORES, weights);
