import {
  AUC,
  AveragePrecision,
  CalibrationError,
  Metric,
  MetricSet,
  Precision,
  Recall,
} from 'streamscore';

/** @typedef {{ rows: number }} Count */

/**
 * Counts rows, whatever they weigh. As a member of the set it takes a batch only if all the others
 * do, and is saved with them.
 * @extends {Metric<number, Count>}
 */
export class RowCount extends Metric {
  /** @override */
  initialState() {
    return { rows: 0 };
  }

  /** @override @param {import('streamscore').MetricBatch} batch */
  prepare({ yPred }) {
    return { rows: yPred.shape[0] ?? 1 };
  }

  /** @override @param {Count} state @param {Count} update */
  commit(state, update) {
    state.rows += update.rows;
  }

  /** @override @param {Count} state */
  compute(state) {
    return state.rows;
  }
}

/** Metrics for a binary classifier's probabilities. Their memory does not grow with the rows. */
export function createMetric() {
  return new MetricSet({
    rows: new RowCount(),
    auc: new AUC({ mode: 'sketch' }),
    averagePrecision: new AveragePrecision(),
    precision: new Precision(),
    recall: new Recall(),
    calibrationError: new CalibrationError(),
  });
}
