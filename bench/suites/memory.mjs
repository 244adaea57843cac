import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { atMost, bytes, count, figure, printTable } from '../report.mjs';
import { WORKLOADS } from '../workloads.mjs';

const PROBE = fileURLToPath(new URL('../processes/peak-memory.mjs', import.meta.url));

/** @param {import('../run.mjs').Bench} bench */
export function memory({ data, isQuick }) {
  /** @type {(probe: string, argument?: number) => number} */
  const peakOf = (probe, argument = 0) => {
    const args = [PROBE, data.length, probe, argument].map(String);
    return Number(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  };
  /** @type {(Work: string, peak: number) => Record<string, string>} */
  const updateRow = (Work, peak) => ({ Work, 'Extra memory': atMost(bytes, peak, 16e6) });
  /** @param {number} size */
  const perRow = (size) => `${figure(size)} bytes a row`;

  const workloads = isQuick ? WORKLOADS.slice(0, 1) : WORKLOADS;
  printTable(
    'Memory',
    `The peak of resident memory above the inputs, for ${count(data.length)} scores, each in a fresh
    process. Exact mode includes \`result()\`.`,
    [
      ...workloads.map(({ name }, index) => updateRow(name, peakOf('update', index))),
      updateRow('AUC, `updateStateAsync`', peakOf('async')),
      ...[1, 1000].map((batches) => ({
        Work: `Exact AUC, ${batches === 1 ? 'one batch' : `${count(batches)} batches`}`,
        'Extra memory': atMost(perRow, peakOf('exact', batches) / data.length, 16),
      })),
    ],
  );
}
