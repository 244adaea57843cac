import type * as Plot from '@observablehq/plot' with { 'resolution-mode': 'import' };
import type * as Linkedom from 'linkedom' with { 'resolution-mode': 'import' };
import { loadPeers } from '../peers';
import { Html } from './html';

/** Observable Plot, with a document to draw in. */
export interface Plotter {
  readonly Plot: typeof Plot;
  draw(options: Plot.PlotOptions): Html;
}

interface Peers {
  '@observablehq/plot': typeof Plot;
  linkedom: typeof Linkedom;
}

export async function loadPlotter(): Promise<Plotter> {
  const { '@observablehq/plot': Plot, linkedom } = await loadPeers<Peers>('streamscore/report', [
    '@observablehq/plot',
    'linkedom',
  ]);
  const { document } = linkedom.parseHTML('<html></html>');
  return {
    Plot,
    // Names enter a plot only as text nodes, which are escaped, and never as attributes.
    draw: (options) => new Html(Plot.plot({ document, className: 'plot', ...options }).outerHTML),
  };
}
