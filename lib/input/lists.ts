// JavaScript values, alone or in nested lists, to tensors.
import { refusal, show } from '../base/errors';
import { Codebook } from './codebook';
import { exactly, isWide } from './integers';
import { badElement, forEachRow, isNullIn, nestedShape } from './nested';
import { NULL_CODE, nullWriter } from './nulls';
import { type Shape, sizeOf } from './shape';
import { newDoubles } from './small-arrays';
import { NUMERIC, Tensor } from './tensor';

export type ListReader = (value: unknown, name: string) => Tensor;

export function isScalar(value: unknown): value is number | boolean | bigint | string {
  const type = typeof value;
  return type === 'number' || type === 'boolean' || type === 'bigint' || type === 'string';
}

/** One look-up for each element, whatever it is. */
export function encodeList(value: unknown, shape: Shape, name: string): Tensor {
  const book = new Codebook();
  const codes = new Int32Array(sizeOf(shape));
  const encodeRow = (row: ArrayLike<unknown>, start: number): void => {
    for (let i = 0; i < row.length; i++) {
      const item = row[i];
      codes[start + i] = item === null || item === undefined ? NULL_CODE : book.codeOf(item);
    }
  };
  forEachRow(value, shape, name, encodeRow, nullWriter(codes));
  return new Tensor(name, codes, shape, undefined, book);
}

/** The elements as they are, in row-major order. */
export function flatten(value: unknown, shape: Shape, name: string): unknown[] {
  const items: unknown[] = [];
  forEachRow(
    value,
    shape,
    name,
    (row) => {
      for (let i = 0; i < row.length; i++) items.push(row[i] ?? null);
    },
    (begin, end) => {
      for (let at = begin; at < end; at++) items.push(null);
    },
  );
  return items;
}

const SHORT = 2 ** 10;
const NO_AXES: Shape = [];

/** Stops at the first item that is no number, and gives its index. */
function copyNumbers(row: ArrayLike<unknown>, data: Float64Array, start: number): number {
  const { length } = row;
  for (let i = 0; i < length; i++) {
    const item = row[i];
    if (typeof item !== 'number') return i;
    data[start + i] = item;
  }
  return length;
}

/** A number or a short flat list of them, for which walking a shape would be most of the work. */
function readTiny(value: unknown, name: string): Tensor | undefined {
  if (typeof value === 'number') {
    const data = newDoubles(1);
    data[0] = value;
    return new Tensor(name, data, NO_AXES);
  }
  if (!Array.isArray(value) || typeof value[0] !== 'number') return undefined;
  const { length } = value;
  if (length > SHORT) return undefined;
  const data = newDoubles(length);
  return copyNumbers(value, data, 0) === length ? new Tensor(name, data, [length]) : undefined;
}

/** At a string it gives up for `readStrings`, or without that throws. */
function convert(value: unknown, name: string, readStrings?: typeof encodeList): Tensor {
  const shape = nestedShape(value, name);
  const data = newDoubles(sizeOf(shape));
  const writeNull = nullWriter(data);
  let isRounded = false;
  let hasString = false;
  const convertRow = (row: ArrayLike<unknown>, start: number): void => {
    for (let i = copyNumbers(row, data, start); i < row.length && !hasString; i++) {
      const item = row[i];
      if (typeof item === 'number') {
        data[start + i] = item;
      } else if (typeof item === 'boolean' || typeof item === 'bigint') {
        data[start + i] = Number(item);
        isRounded ||= isWide(item);
      } else if (isNullIn(row, i)) {
        writeNull(start + i, start + i + 1);
      } else if (readStrings && typeof item === 'string') {
        hasString = true;
      } else {
        throw badElement(name, start + i, shape, NUMERIC, item);
      }
    }
  };
  forEachRow(value, shape, name, convertRow, writeNull);
  if (readStrings && hasString) return readStrings(value, shape, name);
  const tensor = new Tensor(name, data, shape);
  return isRounded ? exactly(tensor, flatten(value, shape, name)) : tensor;
}

/** Numbers, booleans, bigints and nulls. */
export const readNumberList: ListReader = (value, name) =>
  readTiny(value, name) ?? convert(value, name);

/** The first position whose value passes `test`, or -1, in what `encodeList` gave. */
function findCoded({ data, dictionary }: Tensor, test: (value: unknown) => boolean): number {
  for (let code = 0; code < (dictionary?.length ?? 0); code++) {
    if (test(dictionary?.get(code))) return (data as Int32Array).indexOf(code);
  }
  return -1;
}

function encodeScalars(value: unknown, shape: Shape, name: string): Tensor {
  const tensor = encodeList(value, shape, name);
  const at = findCoded(tensor, (item) => !isScalar(item));
  if (at >= 0) throw badElement(name, at, shape, 'a number or a string', tensor.valueAt(at));
  return tensor;
}

/** As `readNumberList`, but codes if there is any string. */
export const readMixedList: ListReader = (value, name) =>
  readTiny(value, name) ?? convert(value, name, encodeScalars);

export const isString = (value: unknown): value is string => typeof value === 'string';

/** Numbers or strings, but not both. */
export const readLabelList: ListReader = (value, name) => {
  const tensor = readMixedList(value, name);
  checkUnmixed(tensor);
  return tensor;
};

/** Refuses what `readMixedList` gave if it holds both numbers and strings. */
export function checkUnmixed(tensor: Tensor): void {
  if (!(tensor.dictionary instanceof Codebook)) return;
  const number = findCoded(tensor, (item) => !isString(item));
  if (number < 0) return;
  const string = findCoded(tensor, isString);
  const [first, odd] = [Math.min(number, string), Math.max(number, string)];
  throw mixOfKinds(tensor, odd, tensor, first);
}

/** The error for a string that meets a number, or the reverse. */
export function mixOfKinds(odd: Tensor, oddAt: number, first: Tensor, firstAt: number): Error {
  const kind = isString(first.valueAt(firstAt)) ? 'a string' : 'a number';
  return refusal(
    'ERR_TYPE',
    odd.showElement(oddAt),
    `${kind}, as ${first.showElement(firstAt)} is`,
    show(odd.valueAt(oddAt)),
  );
}
