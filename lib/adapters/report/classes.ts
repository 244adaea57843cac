import type { ClassificationReport } from '../../metrics/classification/matrix-metric';
import type { AnyMetric } from '../../metrics/metric';
import { clip, leftOut, SHOWN, showNumber } from './format';
import { type Content, html } from './html';
import type { Part } from './outline';
import { table } from './table';

/** A class's name if the metric has names, and otherwise its id. */
export function classNamer(metric: AnyMetric): (id: number) => string {
  const { classes } = metric as { classes?: unknown };
  return (id) => clip(String((Array.isArray(classes) ? classes[id] : undefined) ?? id));
}

/** The positions of the largest weights, rising. */
export function mostFrequent(support: readonly number[], count: number): number[] {
  return [...support.keys()]
    .sort((a, b) => support[b] - support[a])
    .slice(0, count)
    .sort((a, b) => a - b);
}

const SCORES = ['precision', 'recall', 'f1'] as const;

function section({ name }: Part, report: ClassificationReport): Content {
  const { support, classes } = report;
  const rows = mostFrequent(support, SHOWN.classRows).map((at) => [
    clip(String(classes[at])),
    ...SCORES.map((score) => showNumber(report[score][at])),
    showNumber(support[at]),
  ]);
  const total = showNumber(support.reduce((sum, each) => sum + each, 0));
  const averages = (['macro', 'weighted'] as const).map((average) => [
    html`<em>${average} average</em>`,
    ...SCORES.map((score) => showNumber(report[average][score])),
    total,
  ]);
  return html`<section class="panel classes"><h2>Classes <span>${name}</span></h2>
${table(['Class', 'Precision', 'Recall', 'F1', 'Support'], [...rows, ...averages])}
${leftOut('the most frequent', rows.length, support.length, 'classes')}</section>\n`;
}

/** `parts` hold confusion matrices, of which the page says if it leaves some out. */
export function classSections(parts: readonly Part[]): Content {
  return parts.slice(0, SHOWN.matrices).map((part) => {
    const metric = part.metric as { report?(): ClassificationReport };
    return metric.report && section(part, metric.report());
  });
}
