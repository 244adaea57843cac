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

export const isBuiltIn = ({ constructor: Class }: AnyMetric): boolean =>
  builtIns.get(Class.name) === Class;

const AMBIGUOUS = Symbol();

type Lookup<T> = (name: string) => T | undefined;

function byName<T>(expected: string, test: (value: unknown) => boolean): Parser<Lookup<T>> {
  return (value, name) => {
    const given = value ?? [];
    const entries: [string, unknown][] = Array.isArray(given)
      ? given.map((each) => [each?.name, each])
      : isPlainObject(given)
        ? Object.entries(given)
        : [['', given]];
    if (typeof given === 'function' || !entries.every(([, each]) => test(each)))
      throw badOption(name, `a list or record of ${expected}`, value);
    const found = new Map<string, T | typeof AMBIGUOUS>();
    for (const [key, each] of entries as [string, T][])
      found.set(key, (found.get(key) ?? each) === each ? each : AMBIGUOUS);
    return (wanted) => {
      const each = found.get(wanted);
      if (each !== AMBIGUOUS) return each;
      throw new ReviverError(
        `The option ${name} holds two that are named ${show(wanted)}. Pass only the one that the metric was made with.`,
      );
    };
  };
}

const REVIVERS = {
  classes: byName<typeof Metric>('Metric subclasses', isMetricClass),
  functions: byName<unknown>('functions', (value) => typeof value === 'function'),
  now: optional(callable<() => number>()),
};

export const readRevivers = (revivers: unknown) => readOptions('deserialize', revivers, REVIVERS);

/** The caller's revivers do not say what a name stands for, so this is no fault of the bytes. */
export class ReviverError extends ValueError {
  constructor(message: string) {
    super('ERR_OPTION', message);
  }
}

export const missingReviver = (what: string, name: string, option: keyof Revivers): ValueError =>
  new ReviverError(`The ${what} ${show(name)} is not known. Pass it in the option ${option}.`);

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
  const Class = readRevivers(revivers).classes(name) ?? builtIns.get(name);
  if (!Class) throw missingReviver('metric class', name, 'classes');
  if (!isPlainObject(config)) throw badOption('config', 'a plain object', config);
  try {
    checkLimit('the depth of nested metrics', depth++, LIMITS.nesting);
    return Class.fromConfig(config, revivers) as AnyMetric;
  } finally {
    depth--;
  }
}
