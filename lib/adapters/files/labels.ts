// What the text of a label or a key means. These run once for each distinct text in a block.
import { badOption } from '../../base/options';
import { warnOnce } from '../../base/warnings';
import { findNotFinite, type Numbers } from './cells';
import { MISSING_WORDS } from './numbers';
import { impliedTask, type Settings, type Spell } from './options';
import { fold, showList } from './source';

export type Value = string | number | boolean;

export interface Vocabulary {
  /** Null for an invalid value. Undefined for one that shows the options to be wrong. */
  read(text: string): Value | null | undefined;
  /** Whether these are all labels as they are. If so, a column of numbers need not become text. */
  holds?(numbers: Numbers): boolean;
  /** Is told a block's texts before it reads them. */
  see?(texts: readonly string[]): void;
  readonly expected: string;
  /** For a text that is not understood, among the others of its column. */
  advise?(texts: readonly string[]): string;
}

const TRUTH = new Map<Value, number>([
  ['false', 0],
  ['true', 1],
  ['no', 0],
  ['yes', 1],
]);

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/;

/** One form for all the spellings of a label: 1, 1.0 and 1,0; Cat and cat. */
function normalize(label: Value): string | number {
  const text = fold(`${label}`);
  const digits = text.replace('\u2212', '-').replace(/,(?!\d{3}$)/, '.');
  // Longer integers would be rounded into each other.
  return DECIMAL.test(digits) && Math.abs(+digits) <= Number.MAX_SAFE_INTEGER ? +digits + 0 : text;
}

/** As `normalize`, with yes and true as 1. */
const canonicalLabel = (label: Value): Value => TRUTH.get(normalize(label)) ?? normalize(label);

export const isMissing = (text: string): boolean => MISSING_WORDS.includes(fold(text));

const found = (texts: readonly string[]): string => {
  const labels = texts.filter((text) => !isMissing(text)).map(normalize);
  return `The labels include ${showList([...new Set(labels)], 10)}.`;
};

function binary(spell: Spell): Vocabulary {
  return {
    expected: '0 or 1, true or false, or yes or no',
    holds(numbers) {
      // A product, since a branch on each label could not be predicted.
      for (let i = 0; i < numbers.length; i++)
        if (numbers[i] * (numbers[i] - 1) !== 0) return false;
      return true;
    },
    read(text) {
      const value = canonicalLabel(text);
      if (value === 0 || value === 1) return value;
      return isMissing(text) ? null : undefined;
    },
    advise: (texts) =>
      `${found(texts)} Name the positive one with ${spell('posLabel')}, or choose another ${spell('task')}.`,
  };
}

function oneAgainstRest(
  posLabel: Value,
  classes: readonly Value[] | null,
  spell: Spell,
): Vocabulary {
  const positive = canonicalLabel(posLabel);
  const known = classes && new Set(classes.map(canonicalLabel));
  if (known?.has(positive) === false)
    throw badOption(spell('posLabel'), `one of ${spell('classes')}`, posLabel);
  let negative: Value | undefined;
  return {
    expected: classes ? `one of ${showList(classes, 10)}` : 'a label',
    read(text) {
      const value = canonicalLabel(text);
      if (value === positive) return 1;
      if (known) return known.has(value) ? 0 : null;
      if (isMissing(text)) return null;
      negative ??= value;
      // A third label may be a slip of the positive one.
      if (value !== negative) {
        const message = `Several labels count as negative, such as ${showList([negative, value])}. If that is meant, list all the labels with ${spell('classes')}.`;
        warnOnce('NEGATIVE_LABELS', message);
      }
      return 0;
    },
  };
}

function numeric(spell: Spell): Vocabulary {
  return {
    expected: 'a number, true or false, or yes or no',
    holds: (numbers) => findNotFinite(numbers) < 0,
    read(text) {
      const value = canonicalLabel(text);
      if (typeof value === 'number') return value;
      return isMissing(text) ? null : undefined;
    },
    advise: (texts) => `${found(texts)} Name the positive one with ${spell('posLabel')}.`,
  };
}

/** Any of several lists may name the classes, but not one that contradicts an earlier. */
function listed(
  lists: readonly (readonly Value[])[],
  classes: readonly Value[],
  spell: Spell,
): Vocabulary {
  const exact = new Map(lists[0].map((name, i) => [`${name}`, i]));
  if (exact.size < lists[0].length) throw badOption('the classes', 'all different', lists[0]);
  const indices = new Map<Value, number | null>();
  const taken = lists.filter((list) => {
    const meanings = list.map(canonicalLabel);
    const isNumbered = [...indices.keys()].some((each) => typeof each === 'number');
    if (isNumbered && meanings.some((each) => typeof each === 'number')) return false;
    if (meanings.some((each, i) => (indices.get(each) ?? i) !== i)) return false;
    // Names that differ only in case must be written exactly.
    for (const [i, each] of meanings.entries())
      indices.set(each, indices.has(each) && indices.get(each) !== i ? null : i);
    return true;
  });
  return {
    expected: taken.map((list) => `one of ${showList(list, 10)}`).join('; or '),
    read: (text) =>
      classes[exact.get(text.trim()) ?? indices.get(canonicalLabel(text)) ?? -1] ?? null,
    advise: (texts) => `${found(texts)} Name the classes in order with ${spell('classes')}.`,
  };
}

/** Classes are numbers or names, and never both. The first block decides. */
function discovered(spell: Spell): Vocabulary {
  let areNumbers: boolean | undefined;
  return {
    expected: 'a class',
    see(texts) {
      const present = texts.filter((text) => !isMissing(text));
      if (present.length === 0) return;
      areNumbers ??=
        present.every((text) => typeof canonicalLabel(text) === 'number') &&
        present.some((text) => typeof normalize(text) === 'number');
    },
    read(text) {
      if (isMissing(text)) return null;
      if (!areNumbers) return `${normalize(text)}`;
      return Number.isInteger(canonicalLabel(text)) ? canonicalLabel(text) : undefined;
    },
    advise: () =>
      `Other classes are whole numbers. If this is a class too, list them all with ${spell('classes')}; if it is a score, use ${spell('score')}.`,
  };
}

/** Undefined if labels are plain numbers. */
export function vocabularyOf(settings: Settings, spell: Spell): Vocabulary | undefined {
  const { label, posLabel, classes, score } = settings;
  if (posLabel !== null) return oneAgainstRest(posLabel, label.length > 1 ? null : classes, spell);
  switch (settings.task ?? impliedTask(settings)) {
    case 'regression':
      return undefined;
    case 'binary':
    case 'multilabel':
      return binary(spell);
    case 'classes':
      return classes ? listed([classes], classes, spell) : discovered(spell);
    case 'multiclass': {
      const columns = score ?? [];
      const numbers = columns.map((_, i) => i);
      return listed([...(classes ? [classes] : []), columns, numbers], classes ?? numbers, spell);
    }
    default:
      return numeric(spell);
  }
}

/** A key is the same whether its file has types or not. NA is a key, as it is a country's code. */
export function keyOf(cell: string): Value | null {
  const text = cell.trim();
  if (/^(0|-?[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  return text === '' ? null : text.normalize('NFC');
}
