import type { BlockReader, Role } from '../adapters/files/batches';
import { readSettings, type Settings } from '../adapters/files/options';
import { STANDARD_INPUT } from '../adapters/files/paths';
import { readFiles } from '../adapters/files/read';
import { ValueError } from '../base/errors';
import { addBatch } from '../compose/evaluate';
import type { AnyMetric } from '../metrics/metric';
import { checkOutputFlags } from './conclude';
import { type EvalFlags, flagFor } from './flags';
import { metricOf, slicingsOf, taskOf } from './metric';
import { checkOutputs } from './outputs';
import { Progress } from './progress';

/** A list of whole numbers names numbered classes. */
const classesOf = (names: string[]): string[] | number[] =>
  names.every((name) => `${Number.parseInt(name, 10)}` === name) ? names.map(Number) : names;

/** The flags that are options of the reader as they are. */
const PASSED_ON =
  'label baseline weight unit query task posLabel where encoding delimiter decimal'.split(' ');

function settingsOf(flags: EvalFlags, signal: AbortSignal): Settings {
  // A predicted value is a score by another name.
  const isValue = flags.task === 'regression' && !flags.score;
  const options = {
    ...Object.fromEntries(Object.entries(flags).filter(([name]) => PASSED_ON.includes(name))),
    score: isValue ? flags.predicted : flags.score,
    predicted: isValue ? undefined : flags.predicted,
    by: flags.by && slicingsOf(flags).flat(),
    onInvalid: flags.skipInvalid ? 'skip' : 'throw',
    signal,
  };
  const task = taskOf(readSettings(options, flagFor));
  const classes = flags.classes ?? (task === 'multiclass' ? flags.score : undefined);
  return readSettings({ ...options, task, classes: classes && classesOf(classes) }, flagFor);
}

const ELEMENT = /\b(yTrue|yPred|candidate|baseline|sampleWeight|keys)\[(\d+)\](?:\[(\d+)\])?/;

/** Puts a metric's refusal in the command's terms: a place in a file, and flags. */
async function inFileTerms(error: ValueError, reader: BlockReader): Promise<ValueError> {
  const message = error.message.replace(
    /\b(fromLogits|posLabel|onInvalid)\b(: \S*[^\s.,])?/g,
    (_, option) => flagFor(option),
  );
  const [element, name, row, item = 0] = ELEMENT.exec(message) ?? [];
  if (!element || name === 'keys') return new ValueError(error.code, message);
  const place = await reader.placeOf(
    (name === 'candidate' ? 'yPred' : name) as Role,
    Number(row),
    Number(item),
  );
  return new ValueError(error.code, `${place}: ${message.replace(element, 'the value')}`);
}

export async function evaluateFiles(
  patterns: readonly string[],
  flags: EvalFlags,
  signal: AbortSignal,
): Promise<AnyMetric> {
  if (patterns.length === 0 && process.stdin.isTTY)
    throw new ValueError('ERR_OPTION', 'Name a file, or pipe one to standard input.');
  const settings = settingsOf(flags, signal);
  const metric = metricOf(flags, settings);
  await checkOutputFlags(metric, flags);

  const caller = {
    name: 'streamscore eval',
    spell: flagFor,
    onFiles: (files: readonly string[]) => checkOutputs(flags, files),
  };
  const progress = new Progress();
  signal.addEventListener('abort', () => progress.stop());
  let rows = 0;
  try {
    for await (const [batch, reader] of readFiles(
      patterns.length > 0 ? patterns : [STANDARD_INPUT],
      settings,
      caller,
    )) {
      try {
        await addBatch(metric, batch);
      } catch (error) {
        throw error instanceof ValueError ? await inFileTerms(error, reader) : error;
      }
      rows += reader.block.rows;
      progress.update(reader.block.progress, rows);
    }
  } finally {
    progress.stop();
  }
  if (rows > 0) return metric;
  throw new ValueError(
    'ERR_VALUE',
    flags.where ? 'No row meets --where.' : 'The input has no rows.',
  );
}
