// Makes a block of cells into a batch, and says where a value of the batch came from.
import { refusal, show, ValueError } from '../../base/errors';
import type { Block } from './blocks';
import { asTexts, type Cells, findNotFinite, isNumbers, type Numbers, type Texts } from './cells';
import { isMissing, keyOf, type Value, type Vocabulary, vocabularyOf } from './labels';
import { looksLikeNumber } from './numbers';
import type { Settings, Spell } from './options';
import { type Field, findCell } from './select';
import type { Reading } from './source';

/** Strings, and other values that repeat: each element of `data` is an index into `dictionary`. */
export interface CodedColumn {
  readonly data: Int32Array;
  readonly shape: readonly number[];
  readonly dictionary: readonly (string | number | boolean | null)[];
}

/** Numbers with a row for each line of a file, or rows of any length for each query. */
export type NumberColumn =
  | Float32Array
  | Float64Array
  | { readonly data: Float32Array | Float64Array; readonly shape: readonly number[] }
  | { readonly data: Float32Array | Float64Array; readonly offsets: Int32Array };

export interface FileBatch {
  yTrue: NumberColumn | CodedColumn;
  yPred: NumberColumn | CodedColumn;
  baseline?: NumberColumn | CodedColumn;
  sampleWeight?: Float32Array | Float64Array;
  /** A list if `by` names several columns. */
  keys?: CodedColumn | CodedColumn[];
  units?: CodedColumn;
}

export type Role = keyof FileBatch | 'query';

interface RoleField extends Field {
  readonly role: Role;
  /** For labels. */
  readonly vocabulary?: Vocabulary | undefined;
  /** For an id, which unlike a key cannot be missing. */
  readonly isId?: boolean;
}

function formFor(vocabulary: Vocabulary | undefined): Field['form'] {
  if (!vocabulary) return 'number';
  return vocabulary.holds ? 'either' : 'text';
}

/** The query, if there is one, comes last. */
export function fieldsOf(settings: Settings, spell: Spell): RoleField[] {
  const { label, score, predicted, baseline, weight, by, unit, query } = settings;
  const labels = vocabularyOf(settings, spell);
  const listed = (names: string[] | string | null): string[] => [names ?? []].flat();
  const values = (role: Role, names: string[] | string | null, vocabulary?: Vocabulary) =>
    listed(names).map((name): RoleField => ({ role, name, vocabulary, form: formFor(vocabulary) }));
  const keys = (role: Role, names: string[] | string | null, isId: boolean) =>
    listed(names).map((name): RoleField => ({ role, name, isId, form: 'text' }));
  const predictions = score ? undefined : labels;
  return [
    ...values('yTrue', label, labels),
    ...values('yPred', score ?? predicted, predictions),
    ...values('baseline', baseline, predictions),
    ...values('sampleWeight', weight),
    ...keys('keys', by, false),
    ...keys('units', unit, true),
    ...keys('query', query, true),
  ];
}

/** A field's cells, read. */
type Read = Numbers | { data: Int32Array; dictionary: (Value | null | undefined)[] };

function readField(cells: Numbers | Texts, { vocabulary }: RoleField): Read {
  if (isNumbers(cells)) return cells;
  return { data: cells.codes, dictionary: cells.texts.map(vocabulary?.read ?? keyOf) };
}

/** The first row from `start` on that is invalid, or -1. */
function findInvalid(read: Read, { vocabulary, isId }: RoleField, start = 0): number {
  if (isNumbers(read)) return vocabulary ? -1 : findNotFinite(read, start);
  if (vocabulary || isId) {
    const { data, dictionary } = read;
    if (start === 0 && dictionary.every((value) => (value ?? null) !== null)) return -1;
    for (let row = start; row < data.length; row++)
      if ((dictionary[data[row]] ?? null) === null) return row;
  }
  return -1;
}

/** Labels that are all numbers need no dictionary. */
function decoded(read: Read): Numbers | CodedColumn {
  if (isNumbers(read)) return read;
  const { data, dictionary } = read;
  if (dictionary.some((value) => (value ?? 0) !== Number(value ?? 0))) return coded(read);
  const values = Float64Array.from(dictionary, (value) => Number(value ?? NaN));
  const isNarrow = values.every((value) => Object.is(Math.fround(value), value));
  const numbers = new (isNarrow ? Float32Array : Float64Array)(data.length);
  for (let row = 0; row < data.length; row++) numbers[row] = values[data[row]];
  return numbers;
}

function coded({ data, dictionary }: Exclude<Read, Numbers>): CodedColumn {
  return { data, shape: [data.length], dictionary: dictionary.map((value) => value ?? null) };
}

function interleaved(columns: readonly Numbers[]): NumberColumn {
  const [width, rows] = [columns.length, columns[0].length];
  const isNarrow = columns.every((column) => column instanceof Float32Array);
  const data = new (isNarrow ? Float32Array : Float64Array)(rows * width);
  for (const [i, column] of columns.entries())
    for (let row = 0; row < rows; row++) data[row * width + i] = column[row];
  return { data, shape: [rows, width] };
}

export class BlockReader {
  readonly #cells: Cells[];
  readonly #reads: Read[];
  /** Where each query starts, and where the last ends. */
  readonly #offsets: Int32Array | undefined;

  constructor(
    readonly block: Block,
    private readonly fields: readonly RoleField[],
    private readonly reading: Reading,
  ) {
    const cells = block.cells.map((each, i) => {
      const { vocabulary } = fields[i];
      return isNumbers(each) && vocabulary && !vocabulary.holds?.(each) ? asTexts(each) : each;
    });
    this.#cells = cells;
    const labels = cells.filter((_, i) => fields[i].vocabulary) as Texts[];
    fields[0].vocabulary?.see?.(labels.flatMap(({ texts }) => texts));
    this.#reads = fields.map((field, i) => readField(cells[i], field));
    if (fields.at(-1)?.role !== 'query') return;
    const { codes } = cells.at(-1) as Texts;
    const starts = [0];
    for (let row = 1; row < codes.length; row++)
      if (codes[row] !== codes[row - 1]) starts.push(row);
    this.#offsets = Int32Array.from([...starts, codes.length]);
  }

  async toBatch(): Promise<FileBatch> {
    if (this.reading.settings.onInvalid === 'skip') await this.#blankInvalid();
    else await this.#refuseInvalid();
    const offsets = this.#offsets;
    if (offsets) await this.#keepOnePerQuery(offsets);

    const readsOf = (role: Role): Read[] =>
      this.#reads.filter((_, i) => this.fields[i].role === role);
    const valuesOf = (role: Role): NumberColumn | CodedColumn => {
      const columns = readsOf(role).map(decoded);
      if (offsets) return { data: columns[0] as Numbers, offsets };
      return columns.length > 1 ? interleaved(columns as Numbers[]) : columns[0];
    };
    const batch: FileBatch = { yTrue: valuesOf('yTrue'), yPred: valuesOf('yPred') };
    if (readsOf('baseline').length > 0) batch.baseline = valuesOf('baseline');
    for (const weights of readsOf('sampleWeight')) batch.sampleWeight = weights as Numbers;
    const keys = (readsOf('keys') as Exclude<Read, Numbers>[]).map(coded);
    if (keys.length > 0) batch.keys = keys.length > 1 ? keys : keys[0];
    // A row without a unit is left here only to be skipped, for which any unit will do.
    for (const { data, dictionary } of readsOf('units') as Exclude<Read, Numbers>[])
      batch.units = coded({ data, dictionary: dictionary.map((id) => `${id ?? ''}`) });
    return batch;
  }

  /** The file, line and column of an element of the batch, such as `yPred[row][item]`. */
  async placeOf(role: Role, row: number, item = 0): Promise<string> {
    const fields = this.fields.filter((field) => field.role === role);
    const cell = this.#offsets
      ? this.#find(fields[0], this.#offsets[row] + item)
      : this.#find(fields[item], row);
    return (await cell).place;
  }

  #find(field: Field, row: number): ReturnType<typeof findCell> {
    const [source, nth] = this.block.originOf(row);
    return findCell(source, field, nth, this.reading);
  }

  async #refuseInvalid(): Promise<void> {
    const rows = this.#reads.map((read, i) => findInvalid(read, this.fields[i]));
    const first = rows.reduce((least, row) => (row >= 0 && row < least ? row : least), Infinity);
    if (first < Infinity) throw await this.#refusal(rows.indexOf(first), first);
  }

  /** A row that is invalid in one field becomes so in all, so that every metric skips it. */
  async #blankInvalid(): Promise<void> {
    const isInvalid = new Uint8Array(this.block.rows);
    // Labels come last: one that is not understood counts only in a row that is otherwise sound.
    for (const [i, read] of [...this.#reads.entries()].reverse()) {
      const field = this.fields[i];
      for (let row = findInvalid(read, field); row >= 0; row = findInvalid(read, field, row + 1)) {
        if (!isInvalid[row] && !this.#isSkippable(i, row)) throw await this.#refusal(i, row);
        isInvalid[row] = 1;
      }
    }
    if (!isInvalid.includes(1)) return;
    for (const [i, read] of this.#reads.entries()) {
      if (!['yTrue', 'yPred', 'baseline'].includes(this.fields[i].role)) continue;
      const [data, blank] = isNumbers(read)
        ? [read, NaN]
        : [read.data, read.dictionary.push(null) - 1];
      for (let row = 0; row < data.length; row++) if (isInvalid[row]) data[row] = blank;
    }
  }

  #isSkippable(index: number, row: number): boolean {
    const read = this.#reads[index];
    return isNumbers(read) || read.dictionary[read.data[row]] === null;
  }

  async #refusal(index: number, row: number): Promise<ValueError> {
    const { spell } = this.reading;
    const field = this.fields[index];
    const { place, text } = await this.#find(field, row);
    const { vocabulary, isId } = field;
    const advice: (string | undefined)[] = [];
    if (vocabulary && !isMissing(text))
      advice.push(vocabulary.advise?.((this.#cells[index] as Texts).texts));
    const mark = /[.,]/.exec(text)?.[0];
    if (!vocabulary && mark && looksLikeNumber(text) && !/e/i.test(text))
      advice.push(`If ${show(mark)} is the file's decimal mark, say so with ${spell('decimal')}.`);
    else if (this.#isSkippable(index, row))
      advice.push(`To leave out and count such rows, use ${spell('onInvalid')}.`);
    const expected = vocabulary?.expected ?? (isId ? 'an id' : 'a finite number');
    const received = text.trim() === '' ? 'an empty cell' : show(text);
    const { message } = refusal('ERR_VALUE', 'the value', expected, received, advice.join(' '));
    return new ValueError('ERR_VALUE', `${place}: ${message}`);
  }

  /** A weight, a key or a unit belongs to a query, so all its rows must agree. */
  async #keepOnePerQuery(offsets: Int32Array): Promise<void> {
    for (const [i, read] of this.#reads.entries()) {
      const field = this.fields[i];
      if (!['keys', 'units', 'sampleWeight'].includes(field.role)) continue;
      const data = isNumbers(read) ? read : read.data;
      const valueAt = (row: number): unknown =>
        isNumbers(read) ? data[row] : read.dictionary[data[row]];
      const kept = data.slice(0, offsets.length - 1);
      for (let query = 0; query < kept.length; query++) {
        const first = offsets[query];
        kept[query] = data[first];
        for (let row = first + 1; row < offsets[query + 1]; row++) {
          if (valueAt(row) === valueAt(first) || Number.isNaN(data[row] + data[first])) continue;
          const { place, text } = await this.#find(field, row);
          const expected = `${show(valueAt(first))}, as in the query's first row`;
          const { message } = refusal('ERR_VALUE', 'the value', expected, show(text));
          throw new ValueError('ERR_VALUE', `${place}: ${message}`);
        }
      }
      this.#reads[i] = isNumbers(read) ? (kept as Numbers) : { ...read, data: kept as Int32Array };
    }
  }
}
