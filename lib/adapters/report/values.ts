import type { Bounds } from '../../curves/uncertainty';
import { ConfusionMatrix } from '../../metrics/classification/agreement';
import { AUC } from '../../metrics/classification/auc';
import { hasCurvePerColumn } from '../../metrics/classification/curve-metric';
import type { AnyMetric } from '../../metrics/metric';
import { estimatesOf, showInterval, showLevel } from './changes';
import { clip, leftOut, SHOWN, showNumber, showValue } from './format';
import { type Content, html } from './html';
import { type Part, showWindow } from './outline';
import { table } from './table';
import { type Chooser, choosesThreshold, targetOf } from './targets';

/** Rounded outwards, so that they are still certain. */
const showBounds = ({ lower, upper }: Bounds): string =>
  `${Math.floor(lower * 1e6) / 1e6} to ${Math.ceil(upper * 1e6) / 1e6}`;

/** A metric's value in one line. A matrix has none, so its accuracy stands for it. */
export function headline(metric: AnyMetric): string {
  return showValue(metric instanceof ConfusionMatrix ? metric.report().accuracy : metric.result());
}

export const headlineName = ({ name, metric }: Part): string =>
  metric instanceof ConfusionMatrix ? `${name} (accuracy)` : name;

function uncertaintyOf(part: Part): string[] {
  const { metric, folded, baseline } = part;
  if (baseline && metric instanceof ConfusionMatrix) return [`Baseline ${headline(baseline)}`];
  if (folded) {
    const intervals = estimatesOf(part)
      .slice(0, SHOWN.listItems)
      .map(({ fields }) => showInterval(fields));
    return intervals.length > 0 ? [`${showLevel(part)}: ${intervals.join(' · ')}`] : [];
  }
  if (!(metric instanceof AUC)) return [];
  const { curve, mode, maxFpr } = metric.getConfig();
  if (curve !== 'ROC' || hasCurvePerColumn(metric) || maxFpr) return [];
  const [interval, bounds] = [metric.confidenceInterval(), metric.bounds()];
  if (!interval || !bounds) return ['Needs both positive and negative labels'];
  return [
    interval.variance < 1e-30
      ? 'No interval, as the rows show no spread'
      : `95% interval ${showNumber(interval.lower)} to ${showNumber(interval.upper)}`,
    ...(mode === 'exact' ? [] : [`Exact AUC within ${showBounds(bounds)}`]),
  ];
}

const DESCRIBED = [
  'mode',
  'curve',
  'thresholds',
  'topK',
  'k',
  'classId',
  'average',
  'norm',
  'maxFpr',
  'q',
  'of',
  'quantile',
  'power',
];

/** The class, and the options without which its value would be misread. */
function kindOf(metric: AnyMetric): string {
  const config = metric.getConfig();
  const options = DESCRIBED.filter((key) => config[key] !== undefined && config[key] !== null)
    .filter((key) => config[key] !== 'ROC' && config[key] !== 'binary')
    .map((key) =>
      typeof config[key] === 'string' ? clip(config[key]) : `${key} ${showValue(config[key])}`,
    );
  return [clip(metric.constructor.name), ...options].join(', ');
}

function card(part: Part): Content {
  const { metric, windows } = part;
  const value = headline(metric);
  const details = [kindOf(metric), ...uncertaintyOf(part), ...windows.map(showWindow)];
  if (metric.skipped > 0) details.push(`Invalid values skipped: ${showNumber(metric.skipped)}`);
  return html`<div class="card">
<dt>${headlineName(part)}</dt>
<dd class="${value.length > 12 ? 'value long' : 'value'}">${value}</dd>
${details.map((detail) => html`<dd>${detail}</dd>`)}
</div>`;
}

export function valuesSection(parts: readonly Part[]): Content {
  return (
    parts.length > 0 &&
    html`<section id="values"><dl class="cards">${parts.slice(0, SHOWN.values).map(card)}</dl>
${leftOut('the first', SHOWN.values, parts.length, 'values')}</section>`
  );
}

const POINT_COLUMNS = {
  precision: 'Precision',
  recall: 'Recall',
  specificity: 'Specificity',
  truePositives: 'TP',
  falsePositives: 'FP',
  falseNegatives: 'FN',
  trueNegatives: 'TN',
} as const;

function pointRow({ name, metric }: Part<Chooser>): Content[] {
  const point = metric.operatingPoint();
  const keys = Object.keys(POINT_COLUMNS) as (keyof typeof POINT_COLUMNS)[];
  return [
    name,
    targetOf(metric),
    // Every digit: a rounded threshold could give other counts.
    point ? html`<code>score &gt; ${point.threshold}</code>` : 'none meets the target',
    ...keys.map((key) => (point ? showNumber(point[key]) : '')),
  ];
}

export function operatingPointsSection(parts: readonly Part[]): Content {
  const targets = parts.filter((part): part is Part<Chooser> => choosesThreshold(part.metric));
  const rows = targets.slice(0, SHOWN.operatingPoints).map(pointRow);
  return (
    rows.length > 0 &&
    html`<section id="operating-points" class="panel"><h2>Operating points</h2>
${table(['Metric', 'Target', 'Threshold', ...Object.values(POINT_COLUMNS)], rows)}
${leftOut('the first', rows.length, targets.length, 'operating points')}</section>`
  );
}
