// The call into the addon that takes a batch through many reductions.
import type { FloatArray, Grouping, JobArgument } from '../../binding';
import type { Layout } from '../input/layout';
import { addon } from '../runtime/addon';
import { blame, type MemberPath } from './blame';
import { explain, warnOfLabels } from './explain';
import type { Reducer } from './reducer';

/** What a reduction makes of a batch. binding.d.ts describes the parts. */
export interface Amounts {
  readonly magnitude: number;
  /** Valid only until the next reduction. */
  readonly sums: Float64Array | undefined;
  readonly skipped: Float64Array | undefined;
  readonly index: Uint32Array | undefined;
  readonly bytes: Uint8Array | undefined;
  readonly scores: FloatArray | undefined;
  readonly weights: Float64Array | undefined;
}

export interface Job {
  readonly reducer: Reducer;
  readonly layout: Layout;
  readonly grouping: Grouping | undefined;
  /** Those of a set that it is for, to name in an error. */
  readonly members?: MemberPath | undefined;
}

const FIELDS = 5;
const PARTS = 6;
const JOBS_AT_ONCE = 256;
const NO_PARTS: readonly never[] = [];

const newReport = (): Float64Array => new Float64Array(2 ** 14);
const usualReport = newReport();

function amountsOf(
  job: Job,
  nth: number,
  report: Float64Array,
  parts: readonly unknown[],
): Amounts {
  const field = nth * FIELDS;
  if (report[field] >= 0)
    throw blame(explain(job.layout, report[field], job.reducer.checks), job.members);
  if (report[field + 1]) warnOfLabels(report[field + 1] % 2 === 1, job.reducer.checks);
  const sumsAt = report[field + 3];
  const part = <T>(index: number): T | undefined =>
    nth * PARTS < parts.length ? (parts[nth * PARTS + index] as T | undefined) : undefined;
  return {
    magnitude: report[field + 2],
    sums: sumsAt ? report.subarray(sumsAt, sumsAt + report[field + 4]) : part(0),
    skipped: part(1),
    index: part(2),
    bytes: part(3),
    scores: part(4),
    weights: part(5),
  };
}

/** Gives the amounts of each job, or throws at the first value that one of them refuses. */
export function reduce(jobs: readonly Job[]): Amounts[] {
  const all: Amounts[] = [];
  for (let first = 0; first < jobs.length; first += JOBS_AT_ONCE) {
    const end = Math.min(jobs.length, first + JOBS_AT_ONCE);
    const report = first === 0 ? usualReport : newReport();
    const args: JobArgument[] = [];
    for (let i = first; i < end; i++) {
      const { reducer, layout, grouping } = jobs[i];
      const { columns, sideInput, decoding } = layout;
      const labels = decoding?.labels?.source ?? layout.labels;
      const predictions = decoding?.predictions?.source ?? layout.predictions;
      const weights = decoding?.weights ?? layout.weights;
      args.push(reducer.handle, columns, labels, predictions, weights, sideInput, grouping);
    }
    const parts = addon.reduce(report, ...args) ?? NO_PARTS;
    for (let i = first; i < end; i++) all.push(amountsOf(jobs[i], i - first, report, parts));
  }
  return all;
}
