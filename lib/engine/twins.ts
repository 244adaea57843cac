// Jobs that read the same rows with two models' predictions, and so must skip the same ones.
import { type Layout, strided } from '../input/layout';
import { sizeOf, Tensor } from '../input/tensor';
import type { Amounts, Job } from './reduce';

/** Two positions in a list of jobs. */
export type Twins = readonly [number, number];

function weightOfEachUnit({ weights, shape }: Layout): Float64Array {
  if (!weights) return new Float64Array(sizeOf(shape)).fill(1);
  const { data, offset, shape: own, strides, format } = strided(weights, shape);
  const storage = { strides, format };
  const all = new Tensor('', data.subarray(offset), own, undefined, undefined, storage).rowMajor();
  return typeof all.data[0] === 'bigint'
    ? Float64Array.from(all.data as BigInt64Array, Number)
    : new Float64Array(all.data as ArrayLike<number>);
}

/**
 * Where twins have skipped different units, gives both an invalid weight for all of them. Says
 * whether it has, in which case the jobs have to run again.
 */
export function skipTogether(
  jobs: Job[],
  twins: readonly Twins[],
  amounts: readonly Amounts[],
): boolean {
  let hasChanged = false;
  for (const pair of twins) {
    const [first, second] = pair.map(
      (nth) => amounts[nth].skipped?.subarray(jobs[nth].grouping?.count ?? 1) ?? [],
    );
    if (first.length === second.length && first.every((unit, i) => unit === second[i])) continue;
    const weights = weightOfEachUnit(jobs[pair[0]].layout);
    for (const units of [first, second]) for (const unit of units) weights[unit] = NaN;
    for (const nth of pair) jobs[nth] = { ...jobs[nth], layout: { ...jobs[nth].layout, weights } };
    hasChanged = true;
  }
  return hasChanged;
}
