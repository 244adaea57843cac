// Intervals and comparisons, as the page shows them.
import { showPath } from '../../base/errors';
import { type Comparison, type Estimate, evidenceOf, fieldsOf } from '../../decide/estimates';
import { ConfusionMatrix } from '../../metrics/classification/agreement';
import type { AnyMetric } from '../../metrics/metric';
import { isBuiltIn } from '../../metrics/registry';
import { type Item, itemsIn } from '../../results/items';
import { note } from './figure';
import { clip, leftOut, SHOWN, showNumber } from './format';
import { type Content, html } from './html';
import { type Part, showSpan } from './outline';
import { table } from './table';

const LOSSES = /Error|Loss|Crossentropy|Hinge|Deviance|Divergence|Poisson|Brier|Perplexity|^False/;
const SUMMARIES = /^(Sum|Mean|MeanTensor|MeanMetricWrapper|Min|Max|Variance|Quantile)$/;

/** 1 if more is better, -1 if less is, and 0 if only the user knows. */
function directionOf(metric: AnyMetric): number {
  if (!isBuiltIn(metric)) return 0;
  const { name } = metric.constructor;
  if (SUMMARIES.test(name)) return metric.getConfig().of === 'absoluteError' ? -1 : 0;
  return LOSSES.test(name) ? -1 : 1;
}

/** The estimates in a part's result. A matrix has too many to show. */
export function estimatesOf({ folded, metric }: Part): Item[] {
  if (!folded || metric instanceof ConfusionMatrix) return [];
  return itemsIn(folded.result(), fieldsOf).filter(({ fields }) => evidenceOf(fields));
}

export const showLevel = ({ folded }: Part): string =>
  `${+(100 * (folded?.level ?? NaN)).toPrecision(10)}% interval`;

/** Three digits are more than any interval is good for. */
export function showChange(change: number): string {
  const isSmall = Math.abs(change) >= 1e-6 && Math.abs(change) < 100 && !Number.isInteger(change);
  return (change > 0 ? '+' : '') + (isSmall ? change.toPrecision(3) : showNumber(change));
}

export function showInterval(fields: Partial<Estimate & Comparison>): string {
  const { lower = NaN, upper = NaN } = fields;
  const show = fields.difference === undefined ? showNumber : showChange;
  return Number.isNaN(lower) ? 'no interval' : `${show(lower)} to ${show(upper)}`;
}

/** Coloured where the interval leaves out 0. */
export function markedChange({ difference, lower, upper }: Comparison, metric: AnyMetric): Content {
  const gain = lower > 0 || upper < 0 ? Math.sign(difference) * directionOf(metric) : 0;
  if (gain === 0) return showChange(difference);
  const word = gain > 0 ? 'better' : 'worse';
  return html`<b class="${word}">${showChange(difference)} ${word}</b>`;
}

/**
 * The largest change for the worse among the parts, in standard errors. If none has a direction, any
 * change counts.
 */
export function worseningOf(parts: readonly Part[]): number {
  const compared = parts.filter(({ baseline }) => baseline);
  const directed = compared.filter(({ metric }) => directionOf(metric) !== 0);
  let worst = -Infinity;
  for (const part of directed.length > 0 ? directed : compared) {
    for (const { fields } of estimatesOf(part)) {
      const { difference } = fields as Comparison;
      const loss = -(directionOf(part.metric) || -Math.sign(difference)) * difference;
      const score = loss === 0 ? 0 : loss / (evidenceOf(fields)?.standardError ?? NaN);
      if (score > worst) worst = score;
    }
  }
  return worst;
}

function showPValue(pValue: number): string {
  return pValue < 1e-4 ? '< 0.0001' : Number.isNaN(pValue) ? '–' : pValue.toPrecision(2);
}

function rowOf(part: Part, { path, indices, fields }: Item): Content[] {
  const comparison = fields as Comparison;
  const name = clip(showPath([part.name, ...path].join(' / '), indices));
  return [
    [name, part.windows.map((window) => html`<small>${showSpan(window)}</small>`)],
    showNumber(comparison.baseline),
    showNumber(comparison.candidate),
    markedChange(comparison, part.metric),
    showInterval(comparison),
    showPValue(comparison.pValue),
  ];
}

/** `compared` holds the estimates of each part that has a baseline. */
export function differencesSection(compared: ReadonlyMap<Part, Item[]>): Content {
  const parts = [...compared.keys()];
  if (parts.length === 0) return null;
  const all = [...compared].flatMap(([part, items]) => items.map((item) => ({ part, item })));
  const rows = all.slice(0, SHOWN.values).map(({ part, item }) => rowOf(part, item));
  const levels = [...new Set(parts.map(showLevel))].join(' or ');
  const skipped = Math.max(...parts.map(({ metric }) => metric.skipped));
  return html`<section id="differences" class="panel"><h2>Differences <span>candidate − baseline</span></h2>
${table(['Metric', 'Baseline', 'Candidate', 'Difference', levels, 'p-value'], rows)}
${leftOut('the first', rows.length, all.length, 'differences')}
${skipped > 0 && note(`Invalid values skipped, for both models: ${showNumber(skipped)}.`)}
</section>`;
}
