import { show } from '../base/errors';
import {
  badOption,
  confidence,
  finite,
  integerFrom,
  isPlainObject,
  listOf,
  optional,
  type Parser,
  readOptions,
  type Schema,
  text,
  withDefault,
} from '../base/options';
import { Breakdown } from '../compose/breakdown';
import type { MetricConfig } from '../metrics/config';
import type { AnyMetric } from '../metrics/metric';
import { type Description, describeMetric } from '../metrics/registry';
import { type ComparedRecord, type CountedRecord, countedRecords } from '../results/records';
import { type Evidence, evidenceOf } from './estimates';
import { studentTail } from './student';

/** What every record of one metric has to meet. It needs at least one bound. */
export interface Rule {
  /** As in `records`. */
  metric: string;
  /** These two bound the value, or the candidate's. */
  min?: number | null;
  max?: number | null;
  /** These two need a `Compared`, and fail if the change is significantly past them. */
  maxDrop?: number | null;
  maxRise?: number | null;
}

export interface CheckOptions {
  /** A record with fewer rows is `'unknown'`. Defaults to 0. */
  minRows?: number | null;
  /** Of `maxDrop` and `maxRise`, over all the records of a rule. Defaults to 0.95. */
  level?: number | null;
}

export type Status = 'pass' | 'fail' | 'unknown';

export interface Finding extends ComparedRecord {
  rule: Rule;
  status: Status;
}

export interface Verdict {
  /** False if a finding fails, or if a rule has none that is known. */
  passed: boolean;
  /** By rule, and within a rule in the order of the records. */
  findings: Finding[];
}

const RULE = {
  metric: text,
  min: optional(finite),
  max: optional(finite),
  maxDrop: optional(finite),
  maxRise: optional(finite),
} satisfies Schema<Rule>;

const CHECK = {
  minRows: withDefault(integerFrom(0), 0),
  level: withDefault(confidence, 0.95),
} satisfies Schema<CheckOptions>;

const readRule: Parser<Rule> = (value, name) => {
  const { metric, ...bounds } = readOptions(name, value, RULE);
  const given = Object.entries(bounds).filter(([, bound]) => bound !== null);
  if (given.length === 0) throw badOption(name, 'a rule with min, max, maxDrop or maxRise', value);
  if ((bounds.min ?? -Infinity) > (bounds.max ?? Infinity))
    throw badOption(`${name}.min`, `at most max = ${bounds.max}`, bounds.min);
  return { metric, ...Object.fromEntries(given) };
};

/** The one-sided p-value of a change that lies `excess` past its margin. */
function pValueOf(excess: number, { standardError, degrees }: Evidence): number {
  if (Number.isNaN(excess + standardError)) return NaN;
  if (standardError === 0) return excess > 0 ? 0 : 1;
  const tail = studentTail(excess / standardError, degrees) / 2;
  return excess > 0 ? tail : 1 - tail;
}

/** Holm's step-down test. A NaN takes no part in it. */
function holm(pValues: readonly number[], level: number): Status[] {
  const rising = pValues.filter((p) => !Number.isNaN(p)).sort((a, b) => a - b);
  const firstKept = rising.find((p, rank) => p * (rising.length - rank) > 1 - level) ?? Infinity;
  return pValues.map((p) => (Number.isNaN(p) ? 'unknown' : p < firstKept ? 'fail' : 'pass'));
}

/** A change that equals its margin, such as 0.9 − 0.8 and 0.1, must not fail by rounding. */
function excessOf(
  change: number,
  margin: number,
  { baseline = 0, candidate = 0 }: ComparedRecord,
): number {
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(baseline), Math.abs(candidate));
  return change - margin - rounding;
}

function statusesOf(
  { min, max, maxDrop, maxRise }: Rule,
  found: readonly CountedRecord[],
  { minRows, level }: { minRows: number; level: number },
): Status[] {
  const values = found.map(({ record, rows }) =>
    minRows === 0 || rows >= minRows ? (record.candidate ?? record.value ?? NaN) : NaN,
  );
  const boundBy = (value: number): Status => {
    if (Number.isNaN(value)) return 'unknown';
    return value < (min ?? -Infinity) || value > (max ?? Infinity) ? 'fail' : 'pass';
  };
  const changeBy = (sign: number, margin: number | null | undefined): Status[] => {
    if (typeof margin !== 'number') return [];
    const pValues = found.map(({ record, fields }, i) => {
      const excess = excessOf(sign * (record.difference as number), margin, record);
      return Number.isNaN(values[i]) ? NaN : pValueOf(excess, evidenceOf(fields) as Evidence);
    });
    return holm(pValues, level);
  };
  const tests = [values.map(boundBy), changeBy(-1, maxDrop), changeBy(1, maxRise)];
  const worstFirst: Status[] = ['fail', 'unknown'];
  return found.map(
    (_, i) => worstFirst.find((status) => tests.some((test) => test[i] === status)) ?? 'pass',
  );
}

/** The names that a metric's records would have, from its config. */
function namesIn({ className, config }: Description, path: readonly string[] = []): string[] {
  const { name, members, metric } = config as MetricConfig;
  if (isPlainObject(members)) {
    return Object.entries(members).flatMap(([member, inner]) =>
      namesIn(inner as Description, className === Breakdown.name ? path : [...path, member]),
    );
  }
  return isPlainObject(metric)
    ? namesIn(metric as unknown as Description, path)
    : [path.join('.') || name];
}

function recordsFor(
  rule: Rule,
  name: string,
  all: readonly CountedRecord[],
  metric: AnyMetric,
): CountedRecord[] {
  const found = all.filter(({ record }) => record.metric === rule.metric);
  if (found.length === 0) {
    const recorded = [...new Set(all.map(({ record }) => record.metric))];
    // A `Sliced` without rows has no records, which is no fault of the rule.
    const awaited = namesIn(describeMetric(metric)).filter(
      (each) => !recorded.some((other) => `${other}.`.startsWith(`${each}.`)),
    );
    if (awaited.some((each) => `${rule.metric}.`.startsWith(`${each}.`))) return found;
    const expected = `one of ${[...recorded, ...awaited].slice(0, 30).map(show).join(', ')}`;
    throw badOption(`${name}.metric`, expected, rule.metric);
  }
  const change = (['maxDrop', 'maxRise'] as const).find((bound) => bound in rule);
  if (change && found.some(({ record }) => record.difference === undefined)) {
    const advice = `${show(rule.metric)} has no baseline. Use min or max.`;
    throw badOption(`${name}.${change}`, 'set only for a Compared', rule[change], advice);
  }
  return found;
}

/**
 * Holds a metric against rules, as a gate for a release. A rule applies to each record of its
 * metric, and so to every slice.
 *
 * @example
 * const recall = new Sliced(new Recall()).updateState(['de', 'fr'], [1, 1], [0.9, 0.1]);
 * const { passed, findings } = check(recall, [{ metric: 'recall', min: 0.8 }]);
 * [passed, findings.map(({ status }) => status)]; // => [false, ['pass', 'fail']]
 */
export function check(metric: AnyMetric, rules: readonly Rule[], options?: CheckOptions): Verdict {
  const parsed = listOf(readRule, Infinity)(rules, 'rules');
  const settings = readOptions('check', options, CHECK);
  const all = countedRecords(metric);
  const byRule = parsed.map((rule, nth) => {
    const found = recordsFor(rule, `rules[${nth}]`, all, metric);
    const statuses = statusesOf(rule, found, settings);
    return found.map(({ record }, i): Finding => ({ ...record, rule, status: statuses[i] }));
  });
  const holds = (findings: Finding[]): boolean =>
    findings.some(({ status }) => status === 'pass') &&
    !findings.some(({ status }) => status === 'fail');
  return { passed: byRule.every(holds), findings: byRule.flat() };
}
