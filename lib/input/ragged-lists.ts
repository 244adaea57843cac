// JavaScript lists of any lengths, and `{ data, offsets }`, to `Ragged`.
import { isMap, isSet } from 'node:util/types';
import { refusal, show } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { isPlainObject } from '../base/options';
import { isList, isTypedArray } from '../base/typed-arrays';
import { addon } from '../runtime/addon';
import { checkUnmixed, isScalar, readLabelList, readMixedList, readNumberList } from './lists';
import { badElement, isNullIn, pathTo } from './nested';
import { type Lists, Ragged } from './ragged';
import type { Shape } from './shape';
import { NUMERIC, Tensor } from './tensor';
import { readData, readTypedArray } from './view';

type Row = ArrayLike<unknown>;

const NULL_ROW: Row = [null];

/** Joins a list for each element of `shape`, of numbers or of strings but not of both. */
export function raggedFrom(rows: readonly Row[], shape: Shape, name: string): Ragged {
  const offsets = new Float64Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) offsets[i + 1] = offsets[i] + rows[i].length;
  const advice = 'Use { data, offsets }.';
  checkLimit(`the size of ${name}`, offsets[rows.length], LIMITS.convertedElements, advice);
  const lists = { shape, offsets };
  const items: unknown[] = [];
  for (const [nth, row] of rows.entries()) {
    for (let i = 0; i < row.length; i++) {
      const item = row[i];
      if (!isScalar(item) && !isNullIn(row, i))
        throw badElement(pathTo(name, nth, shape), i, [row.length], 'a number or a string', item);
      items.push(item);
    }
  }
  const ragged = new Ragged(readMixedList(items, name), lists);
  checkUnmixed(ragged);
  return ragged;
}

function gradesOf(entries: Iterable<[unknown, unknown]>, row: string): unknown[] {
  return Array.from(entries, ([id, grade]) => {
    if (grade === null || grade === undefined || (isScalar(grade) && typeof grade !== 'string'))
      return grade;
    throw refusal('ERR_TYPE', `the grade of ${show(id)} in ${row}`, NUMERIC, show(grade));
  });
}

/** Each row is a list or a Set, a record or a Map from ids to their grades, or null. */
export function readRows(given: readonly unknown[], name: string, more: Partial<Lists>): Ragged {
  const rows: Row[] = [];
  const graded: unknown[][] = [];
  let hasRecords = false;
  for (let i = 0; i < given.length; i++) {
    const row = given[i];
    if (isList(row)) {
      rows.push(row);
    } else if (isNullIn(given, i)) {
      rows.push(NULL_ROW);
    } else if (isSet(row)) {
      rows.push([...row]);
    } else if (isMap(row) || isPlainObject(row)) {
      hasRecords ||= !isMap(row);
      rows.push(isMap(row) ? [...row.keys()] : Object.keys(row));
      graded[i] = gradesOf(isMap(row) ? row : Object.entries(row), `${name}[${i}]`);
    } else {
      throw refusal('ERR_SHAPE', `${name}[${i}]`, 'a list', show(row));
    }
  }
  const { items, lists } = raggedFrom(rows, [rows.length], name);
  const gradesIn = (row: Row, i: number): unknown[] => graded[i] ?? new Array(row.length).fill(1);
  const grades = graded.length > 0 ? readNumberList(rows.flatMap(gradesIn), name) : undefined;
  return new Ragged(items, { ...lists, ...more, grades: grades?.plain(), hasRecords });
}

/** The offsets are copied, so that what has been checked cannot change. */
function readOffsets(given: unknown, count: number, name: string): Float64Array {
  if (!isList(given) || given.length === 0) {
    const expected = 'a list of where each row begins and the last one ends';
    throw refusal('ERR_SHAPE', name, expected, show(given));
  }
  const read = isTypedArray(given) ? readTypedArray(given, name) : readNumberList(given, name);
  const { data, shape } = read.plain();
  const misfit = (at: number, expected: string): Error =>
    refusal('ERR_SHAPE', `${name}[${at}]`, expected, show(given[at]));
  if (shape.length !== 1 || Number(data[0]) !== 0) throw misfit(0, '0');
  const offsets = new Float64Array(data.length);
  const bad = addon.copyOffsets(data, offsets);
  if (bad >= 0) throw misfit(bad, `an integer of at least ${offsets[bad - 1]}, the one before it`);
  const last = offsets.length - 1;
  if (offsets[last] !== count) throw misfit(last, `${count}, the length of the data`);
  return offsets;
}

/** `{ data, offsets }`, whose data is read in place. */
export function readOffsetView(
  view: Readonly<Record<string, unknown>>,
  name: string,
  more: Partial<Lists>,
): Ragged {
  const { data, shape, dictionary, storage } = readData(view, name, readLabelList);
  if (shape.length !== 1) throw refusal('ERR_SHAPE', `${name}.data`, 'flat', show(view.data));
  const offsets = readOffsets(view.offsets, data.length, `${name}.offsets`);
  const items = new Tensor(name, data, shape, undefined, dictionary, storage);
  return new Ragged(items, { ...more, shape: [offsets.length - 1], offsets });
}
