import type { ValueTerm } from '../../binding';
import { type Batch, partsByRow } from './batch';
import {
  decodeTruths,
  isPlain,
  type LabelSpec,
  masked,
  maskOfLabels,
  PLAIN_LABELS,
  withCodes,
  withExactNames,
} from './labels';
import { byElement, type Layout } from './layout';

/** What a metric of values reads from labels and predictions. The error is `yPred - yTrue`. */
export type Quantity = 'yTrue' | 'yPred' | 'error' | 'absoluteError';

/** Null stands for the values of a metric of one input. */
export const termOf = (of: Quantity | null): ValueTerm =>
  of === 'error' || of === 'absoluteError' ? of : 'value';

/**
 * Lines up the inputs of a quantity; undefined if it has no elements. A side that it does not read
 * needs only as many rows, so that may hold strings, rows of scores or missing values.
 */
export function byQuantity(
  batch: Batch,
  of: Quantity | null,
  labels: LabelSpec = PLAIN_LABELS,
): Layout | undefined {
  if (of !== 'yTrue' && of !== 'yPred') return byElement(batch);
  partsByRow(batch);
  const side = batch[of];
  if (side.size === 0) return undefined;
  const alone = { ...batch, yTrue: side, yPred: side };
  return isPlain(labels) ? byElement(alone) : byLabel(withExactNames(alone, labels, true), labels);
}

function byLabel(batch: Batch, spec: LabelSpec): Layout {
  const layout = byElement(withCodes(batch, true, true));
  const truths = decodeTruths(batch.yTrue, layout.labels, spec);
  const weights = masked(layout.weights, maskOfLabels(batch.yTrue, layout.labels, spec));
  return { ...layout, batch, decoding: { labels: truths, predictions: truths, weights } };
}
