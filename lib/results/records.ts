import { isList } from '../base/typed-arrays';
import type { MetricSet } from '../compose/metric-set';
import { keyNames } from '../compose/slice-names';
import type { Sliced } from '../compose/sliced';
import type { Windowed } from '../compose/windowed';
import type { Comparison } from '../decide/estimates';
import type { Compared } from '../decide/resampling';
import { atOneMoment } from '../engine/context';
import { ConfusionMatrix } from '../metrics/classification/agreement';
import { type AnyMetric, checkMetric, LISTS_CLASSES, PARTS, SOURCE } from '../metrics/metric';
import { classesAt } from './classes';
import { itemsIn, positionOf } from './items';
import type { ResultPart, SliceLabel } from './parts';

/** One number of a result, and what it is the number of. */
export interface MetricRecord {
  /** The member's path, joined by dots, or a lone metric's `name`. */
  metric: string;
  /** The key of each slice that it lies in, by the key's name. Empty for all rows. */
  slice: Record<string, SliceLabel>;
  /** In a list by class. In a confusion matrix, the true class. */
  class?: string | number | boolean;
  /** In a confusion matrix. */
  predicted?: string | number | boolean;
  /** In any other list. The lists within it add `index2`, `index3` and so on. */
  index?: number;
  [index: `index${number}`]: number;
  value: number;
  /** These three come from a `Resampled`. */
  lower?: number;
  upper?: number;
  standardError?: number;
}

/** That of a `Compared` has the fields of a `Comparison` in place of `value`. */
export interface ComparedRecord extends Omit<MetricRecord, 'value'>, Partial<Comparison> {
  value?: number;
}

type Compares<M> =
  M extends MetricSet<infer Members>
    ? Compares<Members[keyof Members]>
    : M extends Sliced<infer Inner> | Windowed<infer Inner>
      ? Compares<Inner>
      : M extends Compared<infer _Inner, infer _ByUnit>
        ? true
        : false;

export type RecordOf<M extends AnyMetric> =
  true extends Compares<M> ? ComparedRecord : MetricRecord;

export interface CountedRecord {
  readonly record: ComparedRecord;
  /** The number, or the estimate itself. */
  readonly fields: object;
  /** The rows behind it; NaN if format 1 did not count them. */
  readonly rows: number;
}

/** What the wrappers around a metric have contributed. */
interface Scope {
  readonly members: readonly string[];
  readonly slices: readonly NonNullable<ResultPart['slice']>[];
  readonly rows: number | undefined;
  readonly fieldsOf: ResultPart['fieldsOf'];
}

function enter(outer: Scope, part: ResultPart): Scope {
  return {
    members: part.member === undefined ? outer.members : [...outer.members, part.member],
    slices: part.slice ? [...outer.slices, part.slice] : outer.slices,
    rows: 'rows' in part ? part.rows : outer.rows,
    fieldsOf: part.fieldsOf ?? outer.fieldsOf,
  };
}

/** The names of a list's items if they are classes. Where a name is missing, the id stands for it. */
function classesOf({ metric, result, place }: ResultPart): readonly unknown[] | undefined {
  if (!isList(result) || !(metric[LISTS_CLASSES] || metric instanceof ConfusionMatrix))
    return undefined;
  return classesAt(metric, place);
}

function* walk(part: ResultPart, outer: Scope): Generator<CountedRecord> {
  const { metric, result, place } = part;
  const scope = enter(outer, part);
  const parts = metric[PARTS](result, place);
  if (parts) {
    for (const inner of parts) yield* walk(inner, scope);
    return;
  }
  const { members, slices, rows = place.state.rowCountOf(place.group), fieldsOf } = scope;
  const name = members.length > 0 ? members : [metric.name];
  const keys = keyNames(slices.map(({ by }) => by));
  const slice = Object.fromEntries(slices.map(({ label }, i) => [keys[i], label]));
  const classes = classesOf(part);
  for (const item of itemsIn(result, fieldsOf)) {
    const record = {
      metric: [...name, ...item.path].join('.'),
      slice: { ...slice },
      ...positionOf(item, classes),
      ...item.fields,
    };
    yield { record, fields: item.fields, rows };
  }
}

export function countedRecords(metric: AnyMetric): CountedRecord[] {
  checkMetric(metric);
  return atOneMoment(() => {
    const whole = { metric, result: metric.result(), place: metric[SOURCE].place() };
    return [...walk(whole, { members: [], slices: [], rows: undefined, fieldsOf: undefined })];
  });
}

/**
 * A metric's result as a list of plain objects, one for each number: for `console.table`, CSV or
 * a monitoring system.
 *
 * @example
 * const recall = new Sliced(new Recall(), { by: 'country' }).updateState('de', [1, 1], [0.9, 0.1]);
 * records(recall); // => [{ metric: 'recall', slice: { country: 'de' }, value: 0.5 }]
 */
export function records<M extends AnyMetric>(metric: M): RecordOf<M>[] {
  return countedRecords(metric).map(({ record }) => record as RecordOf<M>);
}
