// Jobs that read the same rows with two models' predictions, and so must skip the same ones.
import { masked } from '../input/labels';
import { sizeOf } from '../input/shape';
import type { Amounts, Job } from './reduce';

/** Two positions in a list of jobs. */
export type Twins = readonly [number, number];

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
    const factors = new Float32Array(sizeOf(jobs[pair[0]].layout.shape)).fill(1);
    for (const units of [first, second]) for (const unit of units) factors[unit] = NaN;
    for (const nth of pair) {
      const { layout } = jobs[nth];
      const weights = masked(layout.decoding?.weights ?? layout.weights, factors);
      jobs[nth] = {
        ...jobs[nth],
        layout: { ...layout, decoding: { ...layout.decoding, weights } },
      };
    }
    hasChanged = true;
  }
  return hasChanged;
}
