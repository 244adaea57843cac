// Calls the addon's `reduce` past TypeScript's validation.
import { createRequire } from 'node:module';
import { addon } from './runtimes.mjs';

const { pushJob, groupingArguments, OPERATIONS } = createRequire(import.meta.url)(
  '../../dist/engine/job-arguments.js',
);

export { groupingArguments, OPERATIONS };

export function jobArguments(handle, columns, labels, predictions, weights, sideInput, grouping) {
  const args = [];
  const layout = { columns, labels, predictions, weights, sideInput };
  pushJob(args, { reducer: { handle }, layout, grouping });
  return args;
}

/** Runs one job. Its report has no room for sums, so all that it gives is in the parts. */
export function runJob(...job) {
  const report = new Float64Array(5);
  const [sums, skipped, index, bytes] = addon.reduce(report.buffer, ...jobArguments(...job)) ?? [];
  return { firstInvalid: report[0], sums, skipped, index, bytes };
}
