// What stands for each number of a result, and how it follows from the replicates.
import type { Spread } from './spread';
import { studentCritical, studentTail } from './student';

/** A value and its sampling error. Where the rows give no interval, all but `value` is NaN. */
export interface Estimate {
  /** The plain metric's. */
  value: number;
  lower: number;
  upper: number;
  standardError: number;
}

/** Two models on the same rows. Where the rows give no interval, it and `pValue` are NaN. */
export interface Comparison {
  baseline: number;
  candidate: number;
  /** Candidate − baseline. */
  difference: number;
  /** The interval of the difference. */
  lower: number;
  upper: number;
  /** Two-sided, for no difference. */
  pValue: number;
}

/** What a test against any margin needs. */
export interface Evidence {
  /** 0 if there are enough rows and they show no spread; NaN if it is not known. */
  readonly standardError: number;
  readonly degrees: number;
}

/** What is the same for all the numbers of one result. */
interface Setting {
  readonly level: number;
  readonly rows: number;
  readonly folds: number;
  readonly isLargeEnough: boolean;
  /** The relative error of a value that is read from buckets. */
  readonly resolution: number;
}

const EVIDENCE = Symbol('evidence');

/** Not enumerable, so it is neither shown nor compared. */
const withEvidence = <T extends object>(fields: T, value: Evidence): T =>
  Object.defineProperty(fields, EVIDENCE, { value });

/** Undefined for anything but an `Estimate` or a `Comparison`. */
export const evidenceOf = (item: unknown): Evidence | undefined =>
  (item as { [EVIDENCE]?: Evidence } | null | undefined)?.[EVIDENCE];

/** As in `ResultPart`. */
export const fieldsOf = (item: unknown): object | undefined => evidenceOf(item) && (item as object);

/** A bucket's width counts towards the standard error, so that tests and intervals agree. */
function weigh(spread: Spread, size: number, setting: Setting): Evidence & { margin: number } {
  const degrees = setting.folds - 1;
  if (!setting.isLargeEnough || degrees < 1) return { standardError: NaN, degrees, margin: NaN };
  const critical = studentCritical(setting.level, degrees);
  const standardError = spread.standardError + (setting.resolution * size) / critical;
  return { standardError, degrees, margin: critical * standardError || NaN };
}

export function estimateOf(value: number, spread: Spread, setting: Setting): Estimate {
  const evidence = weigh(spread, Math.abs(value), setting);
  const { margin, standardError } = evidence;
  return withEvidence(
    { value, lower: value - margin, upper: value + margin, standardError: standardError || NaN },
    evidence,
  );
}

export function comparisonOf(
  baseline: number,
  candidate: number,
  spread: Spread,
  setting: Setting,
): Comparison {
  const difference = candidate - baseline;
  const evidence = weigh(spread, Math.abs(baseline) + Math.abs(candidate), setting);
  const { margin, standardError, degrees } = evidence;
  const agrees = setting.rows > 0 && difference === 0 && spread.isZero;
  const tail = margin > 0 ? studentTail(difference / standardError, degrees) : NaN;
  const [lower, upper] = [difference - margin, difference + margin];
  return withEvidence(
    { baseline, candidate, difference, lower, upper, pValue: agrees ? 1 : tail },
    evidence,
  );
}
