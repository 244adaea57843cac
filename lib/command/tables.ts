// Records as tables for a person.
import type { ComparedRecord, CountedRecord } from '../results/records';
import { table } from './terminal';

const SLICES_SHOWN = 50;
const CLASSES_SHOWN = 20;

export function showNumber(value: number): string {
  if (Number.isNaN(value)) return '-';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e15)) return value.toExponential(2);
  const digits = size >= 1e4 ? 0 : 4;
  return value.toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
}

export const showCount = (value: number): string =>
  Number.isInteger(value) ? value.toLocaleString('en-US') : showNumber(value);

export const showSlice = ({ slice }: ComparedRecord): string =>
  Object.entries(slice)
    .map(([name, key]) => `${name}=${key}`)
    .join(', ') || 'all rows';

export function showPosition({ metric, class: name, predicted, index }: ComparedRecord): string {
  const position = [name, predicted, index].filter((each) => each !== undefined);
  return position.length > 0 ? `${metric}[${position.join(', ')}]` : metric;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return [...groups.values()];
}

const showValue = ({ metric }: ComparedRecord, value = NaN): string =>
  metric === 'rows' ? showCount(value) : showNumber(value);

function showInterval({ lower, upper = NaN }: ComparedRecord): string {
  if (lower === undefined) return '';
  return Number.isNaN(lower) ? '-' : `${showNumber(lower)} to ${showNumber(upper)}`;
}

type Column = [heading: string, cell: (record: ComparedRecord) => string];

function columnsFor(records: readonly ComparedRecord[]): Column[] {
  const interval: Column = ['95% interval', showInterval];
  const optional = (value?: number): string => (value === undefined ? '' : showNumber(value));
  if (records.some((record) => 'candidate' in record)) {
    return [
      ['baseline', (record) => showValue(record, record.baseline ?? record.value)],
      ['candidate', (record) => showValue(record, record.candidate ?? record.value)],
      [
        'difference',
        ({ difference = NaN, value }) =>
          (difference > 0 ? '+' : '') + (value === undefined ? showNumber(difference) : ''),
      ],
      interval,
      ['p', ({ pValue }) => ((pValue ?? 1) < 0.001 ? '<0.001' : optional(pValue))],
    ];
  }
  const value: Column = ['value', (record) => showValue(record, record.value)];
  return records.some((record) => 'lower' in record) ? [value, interval] : [value];
}

const keysOf = ({ slice }: ComparedRecord): string[] => Object.values(slice).map(String);

/** A line for each slice if its numbers are plain, and otherwise for each number. */
function slicesTable(slices: readonly ComparedRecord[][]): string {
  const records = slices.flat();
  const names = Object.keys(records[0].slice);
  const columns = columnsFor(records);
  if (names.length === 0 || columns.length > 1) {
    const heading = [...names, 'metric', ...columns.map(([name]) => name)];
    const rows = records.map((record) => [
      ...keysOf(record),
      showPosition(record),
      ...columns.map(([, cell]) => cell(record)),
    ]);
    return table([heading, ...rows], names.length + 1);
  }
  const metrics = [...new Set(records.map(showPosition))];
  const rows = slices.map((slice) => {
    const values = new Map(
      slice.map((record) => [showPosition(record), showValue(record, record.value)]),
    );
    return [...keysOf(slice[0]), ...metrics.map((metric) => values.get(metric) ?? '')];
  });
  return table([[...names, ...metrics], ...rows], names.length);
}

/** The largest slices, in the order of their keys. */
function slicingSection(counted: readonly CountedRecord[]): string {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const slices = groupBy(counted, ({ record }) => record.slice);
  const shown = slices
    .toSorted((a, b) => b[0].rows - a[0].rows)
    .slice(0, SLICES_SHOWN)
    .map((slice) => slice.map(({ record }) => record));
  if (shown.length > 1) shown.sort((a, b) => compare(showSlice(a[0]), showSlice(b[0])));
  const note = `\nThese are the ${SLICES_SHOWN} largest of ${showCount(slices.length)} slices. --json has them all.`;
  return slicesTable(shown) + (slices.length > SLICES_SHOWN ? note : '');
}

/** With a baseline, that of the candidate. */
function confusionSection(cells: readonly ComparedRecord[]): string {
  const rows = groupBy(cells, (cell) => cell.class);
  if (rows.length > CLASSES_SHOWN)
    return `The confusion matrix has ${showCount(rows.length)} classes. It is in --json and --report.`;
  const heading = ['label \\ predicted', ...rows[0].map(({ predicted }) => `${predicted}`)];
  const body = rows.map((row) => [
    `${row[0].class}`,
    ...row.map(({ value, candidate }) => showCount(value ?? candidate ?? NaN)),
  ]);
  return table([heading, ...body], 1);
}

/** All rows first, then their confusion matrix, then each way of slicing. */
export function tablesOf(counted: readonly CountedRecord[]): string[] {
  return groupBy(counted, ({ record }) => Object.keys(record.slice)).flatMap((slicing) => {
    const numbers = slicing.filter(({ record }) => record.predicted === undefined);
    const isWhole = keysOf(slicing[0].record).length === 0;
    const cells = isWhole
      ? slicing.map(({ record }) => record).filter((record) => record.predicted !== undefined)
      : [];
    return [
      ...(numbers.length > 0 ? [slicingSection(numbers)] : []),
      ...groupBy(cells, ({ metric }) => metric).map(confusionSection),
    ];
  });
}
