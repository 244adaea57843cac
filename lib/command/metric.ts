// From flags to a metric.
import { impliedTask, type Settings, type Task } from '../adapters/files/options';
import { ValueError } from '../base/errors';
import { Breakdown } from '../compose/breakdown';
import { MetricSet } from '../compose/metric-set';
import { Sliced } from '../compose/sliced';
import { Compared, Resampled } from '../decide/resampling';
import type { AnyMetric } from '../metrics/metric';
import { presets } from '../presets/presets';
import { type EvalFlags, flagFor } from './flags';

export const taskOf = (settings: Settings): Task =>
  settings.task ?? impliedTask(settings) ?? 'binary';

/** Labels are the reader's concern: it gives 0 and 1, or the names in `classes`. */
function presetOf(flags: EvalFlags, settings: Settings): MetricSet {
  const task = taskOf(settings);
  const options = {
    classes: task === 'binary' ? undefined : (settings.classes ?? undefined),
    fromLogits: flags.logits,
    threshold: flags.threshold,
    k: flags.k,
    mode: flags.mode,
    only: flags.metrics,
    onInvalid: settings.onInvalid,
  };
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  try {
    return (presets[task] as (options: object) => MetricSet)(Object.fromEntries(given));
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    const [, unknown] = /^Unknown option '(\w+)'/.exec(error.message) ?? [];
    const message = unknown
      ? `${flagFor(unknown)} does not apply to the task ${task}.`
      : error.message.replace(/^Expected (\w+)\S*/, (_, option) => `Expected ${flagFor(option)}`);
    throw new ValueError(error.code, message);
  }
}

/** The columns of each slicing, each slicing once. */
export function slicingsOf({ by = [] }: EvalFlags): string[][] {
  return [...new Map(by.map((columns) => [JSON.stringify(columns), columns])).values()];
}

/** It is named after its task, so that a saved state tells that. */
export function metricOf(flags: EvalFlags, settings: Settings): AnyMetric {
  const name = taskOf(settings);
  const preset = presetOf(flags, settings);
  const members = Object.fromEntries(preset.keys().map((key) => [key, preset.get(key)]));
  const plain = new MetricSet(members, { name });
  const byUnit = flags.unit !== undefined;
  const Wrapper = flags.baseline ? Compared : flags.intervals || byUnit ? Resampled : undefined;
  const whole: AnyMetric = Wrapper ? new Wrapper(plain, { name, byUnit }) : plain;

  const slicings = slicingsOf(flags).map((columns) => [
    `by ${columns.join(', ')}`,
    columns.reduceRight((inner: AnyMetric, by) => new Sliced(inner, { by }), whole),
  ]);
  if (slicings.length === 0) return whole;
  return new Breakdown(Object.fromEntries([['all', whole], ...slicings]), { name });
}
