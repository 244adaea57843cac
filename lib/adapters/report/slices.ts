import type { AnySliceName } from '../../compose/slice-index';
import { type KeyPath, keyNames } from '../../compose/slice-names';
import type { SliceTable } from '../../compose/slice-table';
import { Sliced } from '../../compose/sliced';
import type { Comparison, Estimate } from '../../decide/estimates';
import type { Place } from '../../engine/state';
import { type AnyMetric, SOURCE, stateOf } from '../../metrics/metric';
import { RowCount } from '../../metrics/values/row-count';
import { estimatesOf, markedChange, showInterval, showLevel, worseningOf } from './changes';
import { note } from './figure';
import { clip, leftOut, SHOWN, showKey, showNumber } from './format';
import { type Content, html } from './html';
import { isSliced, type Part, partsOf, showSpan, showWindow } from './outline';
import { table } from './table';
import { headline, headlineName } from './values';

/** The slices of one `Sliced`, or of all those that lie at one place within another's slices. */
interface Table {
  readonly name: string;
  readonly windows: Part['windows'];
  readonly by: KeyPath;
  readonly rows: { keys: AnySliceName[]; count: number; parts: Part[] }[];
  /** Counts only what lies within the outer slices that are shown. */
  total: number;
  skipped: number;
  isNested: boolean;
  isCompared: boolean;
}

/** NaN if they are not known. A slice around a window also counts the rows that have left it. */
function rowsIn(sliced: Sliced, key: AnySliceName): number {
  const { state, group } = sliced[SOURCE].place() as Place<SliceTable>;
  return state.timings.length > 0 ? NaN : state.rowsIn(state.index.find(group, key) as number);
}

function worstFirst(sliced: Sliced, keys: readonly AnySliceName[]): AnySliceName[] {
  const scores = new Map(
    keys.map((key) => [key, worseningOf(partsOf(sliced.get(key) as AnyMetric))]),
  );
  return keys.toSorted((a, b) => (scores.get(b) as number) - (scores.get(a) as number) || 0);
}

function cellOf(part: Part): Content {
  const estimates = estimatesOf(part).slice(0, SHOWN.listItems);
  if (estimates.length === 0) return headline(part.metric);
  return estimates.map(({ fields }) => {
    const { value, candidate = value } = fields as Estimate & Partial<Comparison>;
    const change =
      part.baseline && html`<small>${markedChange(fields as Comparison, part.metric)}</small>`;
    return html`<div class="estimate">${showNumber(candidate)}${change}<small>${showInterval(fields)}</small></div>`;
  });
}

/** Adds the first slices of `part` to its table, and its overflow slice whatever its place. */
function gather(
  part: Part<Sliced>,
  outer: AnySliceName[],
  within: Table | null,
  tables: Map<string, Table>,
): void {
  const { metric, path, windows } = part;
  const id = JSON.stringify([outer.length, path]);
  const name = within && path.length === 0 ? within.name : part.name;
  const own = tables.get(id) ?? {
    name,
    windows,
    by: [...(within?.by ?? []), metric.getConfig().by as string | null],
    rows: [],
    total: 0,
    skipped: 0,
    isNested: !!within,
    isCompared: stateOf(metric).arity.hasBaseline === true,
  };
  tables.set(id, own);
  const keys = metric.keys();
  own.total += keys.length;
  own.skipped += metric.skipped;
  const named = keys.filter((key) => key !== Sliced.OVERFLOW);
  const room = Math.max(0, SHOWN.slices - own.rows.length);
  const hasOverflow = named.length < keys.length && own.rows.length < 2 * SHOWN.slices;
  const shown: AnySliceName[] = [
    ...(own.isCompared && room > 0 ? worstFirst(metric, named) : named).slice(0, room),
    ...(hasOverflow ? ([Sliced.OVERFLOW] as const) : []),
  ];
  for (const key of shown) {
    const parts = partsOf(metric.get(key) as AnyMetric);
    own.rows.push({
      keys: [...outer, key],
      count: rowsIn(metric, key),
      parts: parts.filter((each) => !isSliced(each)),
    });
    for (const inner of parts.filter(isSliced)) {
      const innerPath = [...path, ...inner.path];
      gather(
        {
          ...inner,
          path: innerPath,
          name: clip(innerPath.join(' / ')),
          windows: [...windows, ...inner.windows],
        },
        [...outer, key],
        own,
        tables,
      );
    }
  }
}

function section({
  name,
  windows,
  by,
  rows,
  total,
  skipped,
  isNested,
  isCompared,
}: Table): Content {
  const columns = rows[0]?.parts ?? [];
  const heading = (part: Part): Content => [
    headlineName(part),
    part.windows.map((window) => html`<small>${showSpan(window)}</small>`),
  ];
  const isCounted =
    rows.some(({ count }) => !Number.isNaN(count)) &&
    !columns.some(({ metric }) => metric instanceof RowCount);
  const headings = [
    keyNames(by)
      .map((key) => clip(key))
      .join(' / '),
    ...(isCounted ? ['Rows'] : []),
    ...columns.slice(0, SHOWN.columns).map(heading),
  ];
  const cells = rows.map(({ keys, count, parts }) => [
    keys.map((key, i) => [i > 0 && ' / ', showKey(key)]),
    ...(isCounted ? [showNumber(count)] : []),
    ...parts.slice(0, SHOWN.columns).map(cellOf),
  ]);
  const folded = columns.find((part) => part.folded);
  const overflows = rows.some(({ keys }) => keys.includes(Sliced.OVERFLOW));
  return html`<section class="panel slices"><h2>Slices <span>${name}</span></h2>
${windows.map((window) => note(showWindow(window)))}
${rows.length === 0 ? note('No data yet.') : table(headings, cells)}
${leftOut('just', rows.length, total, `slices${isNested ? ' within the outer slices that are shown' : ''}: ${isCompared ? 'the worst' : 'the first to arrive'}, and any overflow`)}
${leftOut('the first', SHOWN.columns, columns.length, 'columns')}
${folded && note(isCompared ? `The candidate's value, its difference from the baseline, and the ${showLevel(folded)} of that. The slices that most surely got worse come first.` : `Under each value is its ${showLevel(folded)}.`)}
${overflows && note('The overflow slice holds the rows of every key past maxSlices.')}
${skipped > 0 && note(`Invalid values skipped: ${showNumber(skipped)}.`)}
</section>\n`;
}

export function sliceSections(parts: readonly Part[]): Content {
  const tables = new Map<string, Table>();
  for (const part of parts.filter(isSliced)) gather(part, [], null, tables);
  // Slices that hold only further slices have no values. Their table is needed only to tell of a cut.
  const all = [...tables.values()].filter(
    ({ rows, total }) => rows.length === 0 || rows[0].parts.length > 0 || rows.length < total,
  );
  return [
    all.slice(0, SHOWN.sliceTables).map(section),
    leftOut('the first', SHOWN.sliceTables, all.length, 'tables of slices'),
  ];
}
