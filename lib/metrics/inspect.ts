// How a metric appears in `console.log`.
import { type InspectOptionsStylized, inspect } from 'node:util';
import { fingerprint } from '../base/fingerprint';
import { isPlainObject } from '../base/options';
import type { AnyMetric, Metric, Revivers } from './metric';
import type { Named } from './names';
import type { Description } from './registry';

type Config = Readonly<Record<string, unknown>>;

const isDescription = (value: unknown): value is Description =>
  isPlainObject(value) && typeof value.className === 'string' && isPlainObject(value.config);

/**
 * Only a constructor knows its defaults, a user's own too, so this leaves out one option after
 * another and sees whether it comes back.
 */
function withoutDefaults({ className, config }: Description, named: readonly Named[]): Config {
  const valuesOf = (kind: Named['kind']) =>
    Object.fromEntries(
      named.filter((each) => each.kind === kind).map(({ value }) => [value.name, value]),
    );
  const revivers = { classes: valuesOf('classes'), functions: valuesOf('functions') };
  const Class = revivers.classes[className] as unknown as typeof Metric;
  const whole = fingerprint(config);
  let needed: Config = config;
  for (const key of Object.keys(config)) {
    const { [key]: _, ...rest } = needed;
    try {
      const rebuilt = Class.fromConfig(rest, revivers as Revivers) as AnyMetric;
      if (fingerprint(rebuilt.getConfig()) === whole) needed = rest;
    } catch {
      // The option is required.
    }
  }
  return needed;
}

/** Shows a text as it is, where `inspect` would quote it. */
const verbatim = (text: string): object => ({ [inspect.custom]: () => text });

/** The call that would make the metric, such as `Sliced(AUC(), { by: 'country' })`. */
function callOf(metric: Description, named: readonly Named[], style: object): string {
  const nested = (inner: Description): object => verbatim(callOf(inner, named, style));
  const options = { ...withoutDefaults(metric, named) };
  const args: object[] = [];
  const { metric: inner, members } = options;
  if (isDescription(inner)) {
    args.push(nested(inner));
    delete options.metric;
  } else if (isPlainObject(members) && Object.values(members).every(isDescription)) {
    const entries = Object.entries(members as Record<string, Description>);
    args.push(Object.fromEntries(entries.map(([name, member]) => [name, nested(member)])));
    delete options.members;
  }
  if (Object.keys(options).length > 0) args.push(options);
  return `${metric.className}(${args.map((each) => inspect(each, style)).join(', ')})`;
}

export function inspectMetric(
  metric: AnyMetric,
  named: readonly Named[],
  depth: number | null,
  options: InspectOptionsStylized,
): string {
  const className = metric.constructor.name;
  if (depth !== null && depth < 0) return options.stylize(`[${className}]`, 'special');
  const style = { ...options, depth };
  const call = callOf({ className, config: metric.getConfig() }, named, style);
  try {
    return `${call} => ${inspect(metric.result(), style)}`;
  } catch (error) {
    // Logging must not throw, as it would for a result that is too large to list.
    return `${call} => <${error}>`;
  }
}
