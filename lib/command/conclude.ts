// What both commands do with a metric: the gate, the files and the output.
import { TASKS } from '../adapters/files/options';
import { ValueError } from '../base/errors';
import { check, type Verdict } from '../decide/check';
import type { AnyMetric } from '../metrics/metric';
import { countedRecords } from '../results/records';
import { cautionsFor } from './cautions';
import { flagFor, type OutputFlags } from './flags';
import { rulesOf, showRule, showVerdict } from './gate';
import { writeWhole } from './outputs';
import { showCount, tablesOf } from './tables';
import { printable, warn } from './terminal';

function gateOf(metric: AnyMetric, flags: OutputFlags): Verdict | undefined {
  const rules = rulesOf(flags);
  if (rules.length === 0) return undefined;
  try {
    return check(metric, rules, { minRows: flags.minRows });
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    const [, nth, field] = /rules\[(\d+)\]\.(\w+)/.exec(error.message) ?? [];
    const rule = nth && showRule(rules[Number(nth)]);
    const message = field?.startsWith('max')
      ? `${rule} needs a metric that is compared with a --baseline.`
      : error.message
          .replace(/rules\[\d+\]\.metric/, () => `the name in ${rule}`)
          .replace('minRows', flagFor);
    throw new ValueError(error.code, message);
  }
}

/** Meets the faults of the flags on an empty metric, before a long read rather than after it. */
export async function checkOutputFlags(metric: AnyMetric, flags: OutputFlags): Promise<void> {
  gateOf(metric, flags);
  if (flags.report === undefined) return;
  const { loadPlotter } = await import('../adapters/report/plotter.js');
  await loadPlotter();
}

/** Gives whether the gate has passed, as it does if there is none. */
export async function conclude(metric: AnyMetric, flags: OutputFlags): Promise<boolean> {
  const task = TASKS.find((name) => name === metric.name) ?? null;
  const counted = countedRecords(metric);
  const records = counted.map(({ record }) => record);
  const { skipped } = metric;
  const rows = counted.find(({ record }) => Object.keys(record.slice).length === 0)?.rows ?? NaN;
  const gate = gateOf(metric, flags);

  const files: [string, string | Uint8Array][] = [];
  if (flags.save !== undefined) files.push([flags.save, metric.serialize()]);
  if (flags.report !== undefined) {
    const { renderReport } = await import('../report.js');
    files.push([flags.report, await renderReport(metric, { gate })]);
  }
  writeWhole(files);

  for (const caution of cautionsFor(metric, records)) warn(caution);
  const verdictFor = (stream: NodeJS.WriteStream): string[] =>
    gate ? [showVerdict(gate, rulesOf(flags), stream)] : [];
  if (flags.json) {
    const lines = JSON.stringify({ task, rows, skipped, records, gate }, null, 2).split('\n');
    process.stdout.write(`${lines.map(printable).join('\n')}\n`);
    if (gate?.passed === false) process.stderr.write(`${verdictFor(process.stderr)}\n`);
  } else {
    const counts = [
      `${showCount(rows)} rows`,
      ...(skipped > 0 ? [`${showCount(skipped)} skipped`] : []),
    ];
    const heading = `${printable(metric.name)}: ${counts.join(', ')}`;
    process.stdout.write(
      `${[heading, ...tablesOf(counted), ...verdictFor(process.stdout)].join('\n\n')}\n`,
    );
  }
  return gate?.passed ?? true;
}
