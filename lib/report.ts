import { renderPage } from './adapters/report/page';
import { loadPlotter } from './adapters/report/plotter';
import { refusal } from './base/errors';
import { readOptions, text, withDefault } from './base/options';
import { type AnyMetric, Metric, showMetric } from './metrics/metric';

export type { AnyMetric };

export interface ReportOptions {
  /** Defaults to "Evaluation report". */
  title?: string | null;
}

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
  if (!(metric instanceof Metric))
    throw refusal('ERR_OPTION', 'metric', 'a metric', showMetric(metric));
  const { title } = readOptions('renderReport', options, {
    title: withDefault(text, 'Evaluation report'),
  });
  // Nothing is awaited after this, so the page shows one moment of a metric that is in use.
  return renderPage(metric, title, await loadPlotter());
}
