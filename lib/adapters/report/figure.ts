import type { Markish } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { type Content, type Html, html } from './html';
import type { Plotter } from './plotter';

/** One for each of `SHOWN.series`. */
export const COLORS = [
  '#2f62d9',
  '#e0762b',
  '#1a9a78',
  '#c23d6e',
  '#7d55c7',
  '#a88a10',
  '#2a9fc9',
  '#6b7280',
];

export const GUIDE = { stroke: '#a9b1bf', strokeDasharray: '3 4' };

export const SIZE = {
  width: 330,
  height: 310,
  marginLeft: 50,
  marginBottom: 44,
  marginTop: 12,
  marginRight: 12,
};

export function axis(label: string) {
  return { label, labelAnchor: 'center', labelArrow: 'none', tickSize: 0 } as const;
}

/** A plot of one rate against another. */
export function unitSquare({ draw }: Plotter, x: string, y: string, marks: Markish[]): Html {
  const scale = { domain: [0, 1], ticks: 5, grid: true };
  return draw({
    ...SIZE,
    ariaLabel: `${y} against ${x.toLowerCase()}`,
    x: { ...scale, ...axis(x) },
    y: { ...scale, ...axis(y) },
    marks,
  });
}

export function legend(names: readonly string[]): Html {
  const entry = (name: string, i: number): Html =>
    html`<li><i style="background:${COLORS[i]}"></i>${name}</li>`;
  return html`<ul class="legend">${names.map(entry)}</ul>`;
}

export function figure(kind: string, title: string, ...contents: Content[]): Html {
  return html`<figure class="panel ${kind}"><h2>${title}</h2>${contents}</figure>\n`;
}

export const note = (text: string): Html => html`<p class="note">${text}</p>`;
