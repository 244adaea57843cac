import { show, ValueError } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import {
  badOption,
  callable,
  isPlainObject,
  optional,
  type Parser,
  readOptions,
  text,
} from '../base/options';
import type { MetricConfig } from './config';
import { type AnyMetric, Metric, type Revivers } from './metric';

/** How a config names a metric inside it. */
export interface Description {
  className: string;
  config: MetricConfig;
}

const builtIns = new Map<string, typeof Metric>();

const isMetricClass = (value: unknown): value is typeof Metric =>
  typeof value === 'function' && value.prototype instanceof Metric;

export function registerBuiltIns(exports: object): void {
  for (const each of Object.values(exports).filter(isMetricClass)) builtIns.set(each.name, each);
}

function byName<T>(expected: string, test: (value: unknown) => boolean): Parser<Map<string, T>> {
  return (value, name) => {
    const given = value ?? [];
    const entries: [string, unknown][] = Array.isArray(given)
      ? given.map((each) => [each?.name, each])
      : isPlainObject(given)
        ? Object.entries(given)
        : [['', given]];
    if (typeof given === 'function' || !entries.every(([, each]) => test(each)))
      throw badOption(name, `a list or record of ${expected}`, value);
    return new Map(entries as [string, T][]);
  };
}

const REVIVERS = {
  classes: byName<typeof Metric>('Metric subclasses', isMetricClass),
  functions: byName<unknown>('functions', (value) => typeof value === 'function'),
  now: optional(callable<() => number>()),
};

export const readRevivers = (revivers: unknown) => readOptions('deserialize', revivers, REVIVERS);

/** The caller left something out, so this is no fault of the bytes. */
export class MissingReviver extends ValueError {
  constructor(what: string, name: string, option: keyof Revivers) {
    super('ERR_OPTION', `The ${what} ${show(name)} is not known. Pass it in the option ${option}.`);
  }
}

export const describeMetric = (metric: AnyMetric): Description => ({
  className: metric.constructor.name,
  config: metric.getConfig(),
});

let depth = 0;

export function revive(description: unknown, revivers: Revivers | undefined): AnyMetric {
  const { className, config } = isPlainObject(description)
    ? description
    : ({} as Partial<Description>);
  const name = text(className, 'className');
  const Class = readRevivers(revivers).classes.get(name) ?? builtIns.get(name);
  if (!Class) throw new MissingReviver('metric class', name, 'classes');
  if (!isPlainObject(config)) throw badOption('config', 'a plain object', config);
  try {
    checkLimit('the depth of nested metrics', depth++, LIMITS.nesting);
    return Class.fromConfig(config, revivers) as AnyMetric;
  } finally {
    depth--;
  }
}
