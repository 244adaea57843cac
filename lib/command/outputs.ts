import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { STANDARD_INPUT } from '../adapters/files/paths';
import { ValueError } from '../base/errors';
import type { OutputFlags } from './flags';

const statsOf = (path: string) => fs.statSync(path, { bigint: true, throwIfNoEntry: false });

/** With links followed, so that a link is written through and not replaced. */
const targetOf = (path: string): string =>
  fs.existsSync(path)
    ? fs.realpathSync(path)
    : join(fs.realpathSync(dirname(path)), basename(path));

function faultOf(path: string, inputs: readonly string[]): string | undefined {
  const stats = statsOf(path);
  if (path === STANDARD_INPUT || /(^|[/\\])$/.test(path) || (stats && !stats.isFile()))
    return 'it is not the name of an ordinary file';
  if (!statsOf(dirname(path))) return `there is no folder ${dirname(path)}`;
  const isOutput = (input: string): boolean => {
    const other = input === STANDARD_INPUT ? fs.fstatSync(0, { bigint: true }) : statsOf(input);
    return other?.dev === stats?.dev && other?.ino === stats?.ino;
  };
  if (stats && inputs.some(isOutput)) return 'it is an input';
  try {
    fs.accessSync(dirname(targetOf(path)), fs.constants.W_OK);
    if (stats) fs.accessSync(path, fs.constants.W_OK);
  } catch {
    return 'it or its folder is read-only';
  }
  return undefined;
}

/** Is called before the work, which may be long. */
export function checkOutputs({ report, save }: OutputFlags, inputs: readonly string[]): void {
  for (const path of [report, save]) {
    const fault = path !== undefined && faultOf(path, inputs);
    if (fault) throw new ValueError('ERR_OPTION', `Cannot write ${path}: ${fault}.`);
  }
  if (report && save && targetOf(report) === targetOf(save))
    throw new ValueError('ERR_OPTION', '--report and --save name the same file.');
}

/** No file takes its name until all are on the disk. Synchronous, so that no signal comes between. */
export function writeWhole(files: readonly [path: string, content: string | Uint8Array][]): void {
  const targets = files.map(([path]) => targetOf(path));
  const drafts = targets.map((target) => join(dirname(target), `.streamscore-${randomUUID()}`));
  try {
    for (const [i, [, content]] of files.entries()) {
      const mode = Number(statsOf(targets[i])?.mode ?? 0o666) & 0o777;
      fs.writeFileSync(drafts[i], content, { flag: 'wx', flush: true, mode });
    }
    for (const [i, draft] of drafts.entries()) fs.renameSync(draft, targets[i]);
  } finally {
    for (const draft of drafts) fs.rmSync(draft, { force: true });
  }
}
