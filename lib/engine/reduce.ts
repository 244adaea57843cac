// The call into the addon that takes a batch through many reductions.
import type { FloatArray, Grouping, JobArgument } from '../../binding';
import type { Layout } from '../input/layout';
import { addon } from '../runtime/addon';
import { blame, type MemberPath } from './blame';
import { explain, warnOfLabels } from './explain';
import { pushJob } from './job-arguments';
import type { Reducer } from './reducer';

/** Doubles within an ArrayBuffer. A typed array for them would take longer to make than to add. */
export interface StoredSums {
  readonly memory: ArrayBuffer;
  readonly first: number;
  readonly length: number;
}

/** What a reduction makes of a batch. binding.d.ts describes the parts. */
export interface Amounts {
  readonly magnitude: number;
  /** Valid only until the next reduction. */
  readonly sums: StoredSums | undefined;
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

class Report {
  readonly memory = new ArrayBuffer(2 ** 17);
  readonly fields = new Float64Array(this.memory);
}

const usualReport = new Report();

function amountsOf(job: Job, nth: number, report: Report, parts: unknown[] | undefined): Amounts {
  const { memory, fields } = report;
  const field = nth * FIELDS;
  if (fields[field] >= 0)
    throw blame(explain(job.layout, fields[field], job.reducer.checks), job.members);
  if (fields[field + 1]) warnOfLabels(fields[field + 1] % 2 === 1, job.reducer.checks);
  const first = fields[field + 3] | 0;
  const at = nth * PARTS;
  const own = parts?.[at] as Float64Array<ArrayBuffer> | undefined;
  return {
    magnitude: fields[field + 2],
    sums: first
      ? { memory, first, length: fields[field + 4] | 0 }
      : own && { memory: own.buffer, first: 0, length: own.length },
    skipped: parts?.[at + 1] as Amounts['skipped'],
    index: parts?.[at + 2] as Amounts['index'],
    bytes: parts?.[at + 3] as Amounts['bytes'],
    scores: parts?.[at + 4] as Amounts['scores'],
    weights: parts?.[at + 5] as Amounts['weights'],
  };
}

/** Gives the amounts of each job, or throws at the first value that one of them refuses. */
export function reduce(jobs: readonly Job[]): Amounts[] {
  const all = new Array<Amounts>(jobs.length);
  for (let first = 0; first < jobs.length; first += JOBS_AT_ONCE) {
    const end = Math.min(jobs.length, first + JOBS_AT_ONCE);
    const report = first === 0 ? usualReport : new Report();
    const args: JobArgument[] = [];
    for (let i = first; i < end; i++) pushJob(args, jobs[i]);
    const parts = addon.reduce(report.memory, ...args);
    for (let i = first; i < end; i++) all[i] = amountsOf(jobs[i], i - first, report, parts);
  }
  return all;
}
