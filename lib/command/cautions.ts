import { isSliced, partsLike, partsOf } from '../adapters/report/outline';
import type { Bounds } from '../curves/uncertainty';
import { AUC } from '../metrics/classification/auc';
import { hasCurvePerColumn } from '../metrics/classification/curve-metric';
import type { AnyMetric } from '../metrics/metric';
import { RowCount } from '../metrics/values/row-count';
import type { ComparedRecord } from '../results/records';
import { showCount, showNumber } from './tables';

/** Beyond this, a sketch's error could show in the third digit. */
const WIDE_BOUNDS = 0.002;

/** Of a macro average, the mean of its classes' bounds. */
function boundsOf(auc: AUC): Bounds | undefined {
  const labels = hasCurvePerColumn(auc) ? auc.numLabels : 1;
  const all = Array.from({ length: labels }, (_, label) => auc.bounds(label) ?? []).flat();
  const mean = (end: keyof Bounds): number =>
    all.reduce((sum, each) => sum + each[end], 0) / all.length;
  return all.length > 0 ? { lower: mean('lower'), upper: mean('upper') } : undefined;
}

function wideBounds(metric: AnyMetric): string[] {
  return partsLike(partsOf(metric), AUC).flatMap(({ path, metric: auc }) => {
    const { mode, curve, maxFpr } = auc.getConfig();
    const bounds = mode === 'sketch' && curve === 'ROC' && !maxFpr && boundsOf(auc);
    if (!bounds || bounds.upper - bounds.lower <= WIDE_BOUNDS) return [];
    return `The sketch cannot tell many scores apart, so ${path.at(-1) ?? auc.name} is certain only to lie between ${showNumber(bounds.lower)} and ${showNumber(bounds.upper)}. Unless those scores truly tie, use --mode exact.`;
  });
}

/** A score of 3 is invalid as a probability, but still has a rank. So the metrics may differ. */
function skippedRows(metric: AnyMetric): string[] {
  if (metric.skipped === 0) return [];
  const parts = partsOf(metric).filter(
    (part) => !isSliced(part) && !(part.metric instanceof RowCount),
  );
  const laxer = parts
    .filter((part) => part.metric.skipped < metric.skipped)
    .map(({ name }) => name);
  const count = `Rows left out for an invalid value: ${showCount(metric.skipped)}.`;
  if (laxer.length === 0) return [count];
  return [
    `${count} Some still count in ${laxer.join(', ')}, which can take values that the others cannot. If the scores are logits, add --logits.`,
  ];
}

/** What a reader of the numbers should know about them. */
export function cautionsFor(metric: AnyMetric, records: readonly ComparedRecord[]): string[] {
  const cautions = [...wideBounds(metric), ...skippedRows(metric)];
  const rate = records.find((record) => record.metric === 'positiveRate');
  if ((rate?.value ?? rate?.candidate) === 0)
    cautions.push('No label is positive. Check --label and --pos-label.');
  if (records.some(({ slice }) => Object.values(slice).includes('(overflow)')))
    cautions.push(
      'A column of --by has too many values. The last to come share the slice (overflow).',
    );
  return cautions;
}
