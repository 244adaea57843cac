// The options by which metrics read labels and scores as users hold them.

import { show } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import {
  badOption,
  checked,
  listOf,
  oneOrListOf,
  optional,
  type Parsed,
  type Parser,
  type Schema,
  withDefault,
} from '../../base/options';
import { bookOf, type ClassName, isClassName, placeOf } from '../../input/class-names';
import { canonical } from '../../input/integers';
import { type LabelSpec, PLAIN_LABELS } from '../../input/labels';
import { isString } from '../../input/lists';
import { POOLED, type ScoreReading } from '../../input/score-layout';

export interface ClassOptions {
  /**
   * The classes' names, in column order. Labels, predicted classes, `classId` and `targetClassIds`
   * are then names, and any other name is an invalid value.
   */
  classes?: ArrayLike<ClassName> | null;
  /** Labels to mask, such as -100 or 255. They need not be among the classes. */
  ignoreClass?: ClassName | ArrayLike<ClassName> | null;
}

export interface BinaryLabelOptions extends ClassOptions {
  /** This label is positive, and every other negative. A predicted string or boolean is compared with it. */
  posLabel?: ClassName | null;
}

/** `true` takes each score for a logit by itself. `'softmax'` normalises each row. */
export type FromLogits = boolean | 'softmax';

const anyName = checked<ClassName>('a string, an integer or a boolean', isClassName);

/** A bigint becomes a number where that is exact, since JSON holds none. */
export const className: Parser<ClassName> = (value, name) =>
  typeof value === 'bigint' ? canonical(value) : anyName(value, name);

export const classNames = listOf(className, LIMITS.labels);

const distinctNames: Parser<ClassName[]> = (value, name) => {
  const names = classNames(value, name);
  if (bookOf(names).length < names.length) throw badOption(name, 'distinct names', value);
  return names;
};

export const CLASS_SCHEMA = {
  classes: optional(distinctNames),
  ignoreClass: optional(oneOrListOf(className, LIMITS.labels)),
} satisfies Schema<ClassOptions>;

export const BINARY_LABEL_SCHEMA = {
  ...CLASS_SCHEMA,
  posLabel: optional(className),
} satisfies Schema<BinaryLabelOptions>;

export const fromLogits = withDefault(
  checked<FromLogits>(
    "true, false or 'softmax'",
    (value) => typeof value === 'boolean' || value === 'softmax',
  ),
  false,
);

export const classId = optional(className);

export type LabelConfig = Partial<Parsed<typeof BINARY_LABEL_SCHEMA>>;

/** Checks the options against each other, so constructors call it too. */
export function labelSpecOf({
  classes = null,
  ignoreClass = null,
  posLabel = null,
}: LabelConfig): LabelSpec {
  if (classes === null && ignoreClass === null && posLabel === null) return PLAIN_LABELS;
  const ignored = [ignoreClass ?? []].flat();
  const names = [...(classes ?? []), ...(posLabel === null ? [] : [posLabel]), ...ignored];
  const odd = names.find((name) => isString(name) !== isString(names[0]));
  if (odd !== undefined) {
    const expected = `all strings or all numbers, as ${show(names[0])} is one`;
    throw badOption('classes, posLabel and ignoreClass', expected, odd);
  }
  if (posLabel !== null && classes) columnOf(posLabel, classes, 'posLabel');
  if (posLabel !== null && placeOf(posLabel, ignored) >= 0)
    throw badOption('ignoreClass', 'other than posLabel', ignoreClass);
  return { classes, ignored, posLabel };
}

/** The column of a class: its place among the names, or with none its id. */
export function columnOf(
  name: ClassName,
  classes: readonly ClassName[] | null | undefined,
  option: string,
  count: number = LIMITS.rowLength,
): number {
  if (classes) {
    const column = placeOf(name, classes);
    if (column < 0) throw badOption(option, `one of the classes ${show(classes)}`, name);
    return column;
  }
  if (typeof name === 'number' && name >= 0 && name < count) return name;
  const advice = isString(name) ? 'To use names, list them in the option classes.' : undefined;
  throw badOption(option, `a class id below ${count}`, name, advice);
}

/** `numClasses`, which `classes` implies. */
export function classCountOf({
  classes,
  numClasses,
}: LabelConfig & { numClasses?: number | null }): number | null {
  if (classes && numClasses && numClasses !== classes.length)
    throw badOption('numClasses', `${classes.length}, the number of classes`, numClasses);
  return classes?.length ?? numClasses ?? null;
}

export interface ScoreConfig extends LabelConfig {
  readonly fromLogits?: FromLogits;
  readonly classId?: ClassName | null;
}

/** `advice` says what to set if class ids meet rows of scores that would be pooled. */
export function scoreReadingOf(config: ScoreConfig, advice: string): ScoreReading {
  const { classId: name = null, classes, posLabel = null } = config;
  return {
    advice,
    ...POOLED,
    labels: labelSpecOf(config),
    // Beside a posLabel, the classes name the labels and not the columns.
    classId: name === null ? null : columnOf(name, posLabel === null ? classes : null, 'classId'),
    softmax: config.fromLogits === 'softmax',
  };
}

/** Throws now what making the state would throw later. */
export function checkScoreOptions(config: ScoreConfig): void {
  scoreReadingOf(config, '');
}

/** A subclass may assign a `classes` of its own, over the getter. */
export function keepOwnClasses(metric: object, value: unknown): void {
  Object.defineProperty(metric, 'classes', {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}
