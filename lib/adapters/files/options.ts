import { ValueError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import {
  abortSignal,
  badOption,
  checked,
  listOf,
  oneOf,
  optional,
  type Parsed,
  type Parser,
  readOptions,
  type Schema,
  text,
  withDefault,
} from '../../base/options';

export const TASKS = [
  'binary',
  'classes',
  'multiclass',
  'multilabel',
  'regression',
  'ranking',
] as const;

/** The name of the preset whose input the batches are. */
export type Task = (typeof TASKS)[number];

type ClassName = string | number | boolean;
type Columns = string | readonly string[];

export interface ReadOptions {
  /** The column of labels; for `'multilabel'`, one for each column of scores. */
  label: Columns;
  /** A column of scores or predicted values, or one for each class. */
  score?: Columns | null;
  /** A column of predicted classes, in place of `score`. */
  predicted?: string | null;
  /** Another model's columns, as many as `score` or `predicted` has, for a `Compared`. */
  baseline?: Columns | null;
  weight?: string | null;
  /** The columns of keys for a `Sliced`, outermost first. */
  by?: Columns | null;
  /** The column of unit ids, for `byUnit`. */
  unit?: string | null;
  /** Rows with the same value in this column, in whichever file, make one query for ranking. */
  query?: string | null;
  /** How labels are read. By default it follows from the columns, and one score takes any number. */
  task?: Task | null;
  /** This label is read as 1, and every other as 0. */
  posLabel?: ClassName | null;
  /** The classes' names, in the order of the columns of scores. Labels are read as these. */
  classes?: readonly ClassName[] | null;
  /** With `'skip'`, a row with an invalid value is all NaN, for the metric to skip and count. */
  onInvalid?: 'throw' | 'skip' | null;
  /** An SQL condition on the rows. It is run as it is, so it must not come from a stranger. */
  where?: string | null;
  /** Such as `'shift_jis'`. UTF-8, UTF-16 and Windows-1252 are detected. */
  encoding?: string | null;
  /** Commas, tabs, semicolons and bars are detected. */
  delimiter?: string | null;
  /** The decimal mark, which is otherwise told from the first rows. */
  decimal?: '.' | ',' | null;
  signal?: AbortSignal | null;
}

export const names: Parser<string[]> = (value, name) =>
  typeof value === 'string' ? [value] : listOf(text, LIMITS.labels)(value, name);

const className = checked<ClassName>(
  'a string, a number or a boolean',
  (value) => typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value),
);

const encoding: Parser<string> = (value, name) => {
  try {
    return new TextDecoder(text(value, name)).encoding;
  } catch {
    throw badOption(name, 'an encoding, such as utf-8, windows-1250 or shift_jis', value);
  }
};

const SCHEMA = {
  label: names,
  score: optional(names),
  predicted: optional(text),
  baseline: optional(names),
  weight: optional(text),
  by: withDefault(names, []),
  unit: optional(text),
  query: optional(text),
  task: optional(oneOf(...TASKS)),
  posLabel: optional(className),
  classes: optional(listOf(className, LIMITS.labels)),
  onInvalid: withDefault(oneOf('throw', 'skip'), 'throw'),
  where: optional(text),
  encoding: optional(encoding),
  delimiter: optional(
    checked<string>(
      'one character, other than a quote or a line end',
      (value) => typeof value === 'string' && /^[\t !#-~]$/.test(value),
    ),
  ),
  decimal: optional(oneOf('.', ',')),
  signal: abortSignal,
} satisfies Schema<ReadOptions>;

export type Settings = Parsed<typeof SCHEMA>;

export type Spell = (option: keyof Settings) => string;

/** The task that the columns imply. One column of scores leaves it open. */
export function impliedTask({ label, score, query }: Settings): Task | undefined {
  if (query !== null) return 'ranking';
  if (label.length > 1) return 'multilabel';
  if (!score) return 'classes';
  return score.length > 1 ? 'multiclass' : undefined;
}

function conflictIn(settings: Settings, spell: Spell): string | undefined {
  const { label, score, predicted, baseline, task, posLabel, classes, query } = settings;
  if (!score === (predicted === null))
    return `Name the predictions with either ${spell('score')} or ${spell('predicted')}.`;
  const width = score?.length ?? 1;
  if (baseline && baseline.length !== width)
    return `${spell('baseline')} must name as many columns as ${spell(score ? 'score' : 'predicted')}: ${width}.`;

  const oneScore = `one column in each of ${spell('label')} and ${spell('score')}`;
  const isOneScore = label.length === 1 && score?.length === 1;
  const needs: Record<Task, [isMet: boolean, need: string]> = {
    binary: [isOneScore, oneScore],
    regression: [isOneScore, oneScore],
    ranking: [isOneScore && query !== null, `${spell('query')}, and ${oneScore}`],
    classes: [
      label.length === 1 && !score,
      `${spell('predicted')}, and one column in ${spell('label')}`,
    ],
    multiclass: [
      label.length === 1 && width > 1,
      `one column in ${spell('label')}, and one for each class in ${spell('score')}`,
    ],
    multilabel: [
      label.length > 1 && label.length === width,
      `several columns in ${spell('label')}, and as many in ${spell('score')}`,
    ],
  };
  const chosen = task ?? impliedTask(settings) ?? 'binary';
  const [isMet, need] = needs[chosen];
  if (!isMet) return `The task ${chosen} needs ${need}.`;

  const unused = (option: keyof Settings): string =>
    `${spell(option)} does not apply to the task ${chosen}.`;
  if (query !== null && chosen !== 'ranking') return unused('query');
  if (posLabel !== null && !['binary', 'multilabel', 'ranking'].includes(chosen))
    return unused('posLabel');
  if (classes && ['regression', 'ranking'].includes(chosen)) return unused('classes');
  if (classes && chosen === 'binary' && posLabel === null)
    return `Name the positive one of ${spell('classes')} with ${spell('posLabel')}.`;
  if (classes && width > 1 && classes.length !== width)
    return `${spell('classes')} must name one class for each of the ${width} columns of ${spell('score')}.`;
  return undefined;
}

export function readSettings(options: unknown, spell: Spell): Settings {
  const settings = readOptions('readBatches', options, SCHEMA);
  const conflict = conflictIn(settings, spell);
  if (conflict) throw new ValueError('ERR_OPTION', conflict);
  return settings;
}
