import { inspect } from 'node:util';
import { isList } from '../../base/typed-arrays';
import { Sliced } from '../../compose/sliced';
import { type Content, type Html, html } from './html';

/** How much of a metric a page shows. docs/results.md lists these. */
export const SHOWN = {
  values: 200,
  listItems: 20,
  characters: 120,
  series: 8,
  operatingPoints: 20,
  bins: 100,
  classes: 20,
  classRows: 100,
  matrices: 4,
  distributions: 6,
  findings: 20,
  slices: 50,
  columns: 12,
  sliceTables: 8,
} as const;

const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

/** Four digits, and more where four would round a score that is not perfect to 1. */
export function showNumber(value: number): string {
  const size = Math.abs(value);
  if (Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return String(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential(3);
  if (Number.isInteger(value) || size >= 1e4) return WHOLE.format(value + 0);
  const nines = size < 1 ? Math.floor(-Math.log10(1 - size)) : 0;
  return value.toPrecision(Math.max(4, nines + 2));
}

export function clip(text: string, length: number = SHOWN.characters): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** Any result, a custom metric's too, as a line of bounded length. */
export function showValue(value: unknown): string {
  if (typeof value === 'number') return showNumber(value);
  if (typeof value === 'string') return clip(value);
  if (isList(value) && typeof value[0] === 'number') {
    const items = Array.from(
      { length: Math.min(value.length, SHOWN.listItems) },
      (_, i) => value[i],
    );
    const shown = items.map((item) =>
      typeof item === 'number' ? showNumber(item) : showData(item),
    );
    const rest = value.length - items.length;
    return shown.join(' · ') + (rest > 0 ? ` … and ${showNumber(rest)} more` : '');
  }
  return showData(value);
}

function showData(value: unknown): string {
  return clip(
    inspect(value, { maxArrayLength: SHOWN.listItems, breakLength: Infinity, compact: true }),
  );
}

/** Set apart by markup, which no key can imitate. The key 1 is also set apart from '1'. */
export function showKey(key: unknown): Content {
  if (key === Sliced.OVERFLOW) return html`<em class="overflow">overflow</em>`;
  if (key === Sliced.MISSING) return html`<em>missing</em>`;
  if (key === '') return html`<em>empty key</em>`;
  return typeof key === 'string' ? clip(key) : html`<code>${String(key)}</code>`;
}

/** Says what was left out, if anything was. `which` is like "the first". */
export function leftOut(which: string, shown: number, total: number, things: string): Html | false {
  return (
    total > shown &&
    html`<p class="note">Showing ${which} ${shown} of ${showNumber(total)} ${things}.</p>`
  );
}
