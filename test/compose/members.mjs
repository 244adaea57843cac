// Metrics of a user's own, to put inside the wrappers.
import { Metric } from 'streamscore';

/** The weighted sum of predictions and the number of them. Refuses a label of 9. */
export class Tally extends Metric {
  initialState() {
    return { total: 0, rows: 0 };
  }

  prepare({ yTrue, yPred, weightAt }) {
    if (yTrue.data.includes(9)) throw new RangeError('No nines.');
    const total = Array.from(yPred.data).reduce((sum, value, i) => sum + value * weightAt(i), 0);
    return { total, rows: yPred.data.length };
  }

  commit(state, update) {
    state.total += update.total;
    state.rows += update.rows;
  }

  compute(state) {
    return { ...state };
  }
}

export const bias = (yTrue, yPred) => Array.from(yPred.data, (value, i) => value - yTrue.data[i]);

export const REVIVERS = { classes: [Tally], functions: [bias] };
