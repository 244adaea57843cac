// Lays out rows of scores over classes, with labels that are rows too, or class ids or names.
import type { Source } from '../../binding';
import type { Batch } from './batch';
import { classIds } from './domains';
import {
  decodeIds,
  isPlain,
  type LabelSpec,
  masked,
  maskOfLabels,
  maskOfRows,
  withCodes,
  withExactNames,
} from './labels';
import { byRow, checkClassCount, holdsIdsOfRows, type Layout } from './layout';

/** For labels that are ids. */
export function byClassId(given: Batch, spec: LabelSpec, axis: number): Layout {
  const batch = withExactNames(given, spec, false);
  const layout = byRow(withCodes(batch, true, false), null, axis);
  checkClassCount(batch.yPred, layout.columns, spec.classes?.length);
  const { yTrue } = batch;
  const labels = decodeIds(yTrue, layout.labels, spec, 'labels', classIds(layout.columns));
  const weights = masked(layout.weights, maskOfLabels(yTrue, layout.labels, spec));
  return { ...layout, batch, decoding: { labels, weights } };
}

/** For labels in either form. Ids become one-hot rows, unless the kernel `takesIds`. */
export function byClassRow(batch: Batch, spec: LabelSpec, axis: number, takesIds = false): Layout {
  if (holdsIdsOfRows(batch, axis)) {
    const layout = byClassId(batch, spec, axis);
    const ids = layout.decoding?.labels;
    if (takesIds || !ids) return layout;
    const source: Source = { operation: 'oneHot', source: ids.source, width: layout.columns };
    return { ...layout, decoding: { ...layout.decoding, labels: { ...ids, source } } };
  }
  const layout = byRow(batch, axis, axis);
  if (isPlain(spec)) return layout;
  checkClassCount(batch.yPred, layout.columns, spec.classes?.length);
  const weights = masked(layout.weights, maskOfRows(layout.labels, layout.columns, spec));
  return { ...layout, decoding: { weights } };
}
