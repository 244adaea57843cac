import { renderPage } from './adapters/report/page';
import { loadPlotter } from './adapters/report/plotter';
import { checked, isPlainObject, optional, readOptions, text, withDefault } from './base/options';
import type { Verdict } from './decide/check';
import { type AnyMetric, checkMetric } from './metrics/metric';

export type { AnySliceName, SliceName } from './compose/slice-index';
export type { Finding, Rule, Status, Verdict } from './decide/check';
export type { Comparison } from './decide/estimates';
export type { SliceKey } from './input/keys';
export type { SliceLabel } from './results/parts';
export type { ComparedRecord, MetricRecord } from './results/records';
export type { AnyMetric };

export interface ReportOptions {
  /** Defaults to "Evaluation report". */
  title?: string | null;
  /** What `check` gave, to show at the top. */
  gate?: Verdict | null;
}

const isFinding = (value: unknown): boolean =>
  isPlainObject(value) && isPlainObject(value.rule) && isPlainObject(value.slice);

const verdict = checked<Verdict>(
  'what check() gives',
  (value) =>
    isPlainObject(value) &&
    typeof value.passed === 'boolean' &&
    Array.isArray(value.findings) &&
    value.findings.every(isFinding),
);

/**
 * One HTML page, with no scripts and no links to other files, that shows all that a metric holds.
 * Needs the packages `@observablehq/plot` and `linkedom`.
 *
 * @example
 * import { AUC } from 'streamscore';
 * import { renderReport } from 'streamscore/report';
 *
 * const auc = new AUC().updateState([0, 1, 1], [0.2, 0.4, 0.9]);
 * const page = await renderReport(auc, { title: 'Spam filter' });
 * page.includes('<h1>Spam filter</h1>'); // => true
 */
export async function renderReport(metric: AnyMetric, options?: ReportOptions): Promise<string> {
  checkMetric(metric);
  const settings = readOptions('renderReport', options, {
    title: withDefault(text, 'Evaluation report'),
    gate: optional(verdict),
  });
  // Nothing is awaited after this, so the page shows one moment of a metric that is in use.
  return renderPage(metric, settings, await loadPlotter());
}
