import { refusal, show, type ValueError } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { type Shape, sizeOf, Tensor, unravel } from './tensor';

export type NestedArray<T> = T | NestedArray<T>[];

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** The shape that the first element at each depth suggests. */
export function nestedShape(value: unknown, name: string): number[] {
  const shape: number[] = [];
  for (let item = value; isList(item); item = item[0]) {
    shape.push(item.length);
    checkLimit(`the rank of ${name}`, shape.length, LIMITS.rank);
  }
  checkLimit(`the size of ${name}`, sizeOf(shape), LIMITS.convertedElements, 'Use a typed array.');
  return shape;
}

const pathTo = (name: string, index: number, shape: Shape): string =>
  name +
  unravel(index, shape)
    .map((at) => `[${at}]`)
    .join('');

/** Calls `visit` with each innermost list and the flat index of its start. Refuses ragged input. */
export function forEachRow(
  value: unknown,
  shape: Shape,
  name: string,
  visit: (row: ArrayLike<unknown>, start: number) => void,
): void {
  const descend = (item: unknown, depth: number, index: number): void => {
    const length = shape[depth];
    if (!isList(item) || item.length !== length) {
      const received = isList(item) ? `one of length ${item.length}` : show(item);
      throw refusal(
        'ERR_SHAPE',
        pathTo(name, index, shape.slice(0, depth)),
        `a list of length ${length}`,
        received,
      );
    }
    if (depth === shape.length - 1) visit(item, index * length);
    else for (let i = 0; i < length; i++) descend(item[i], depth + 1, index * length + i);
  };
  if (shape.length === 0) visit([value], 0);
  else descend(value, 0, 0);
}

export function badElement(
  name: string,
  index: number,
  shape: Shape,
  expected: string,
  item: unknown,
): ValueError {
  return refusal(
    isList(item) ? 'ERR_SHAPE' : 'ERR_TYPE',
    pathTo(name, index, shape),
    expected,
    show(item),
  );
}

/** Converts a scalar or nested lists of numbers, booleans and bigints. */
export function readNested(value: unknown, name: string): Tensor {
  const shape = nestedShape(value, name);
  const data = new Float64Array(sizeOf(shape));
  let wideIntegers = 0;
  let rounded = false;
  forEachRow(value, shape, name, (row, start) => {
    for (let i = 0; i < row.length; i++) {
      const item = row[i];
      if (typeof item === 'number') {
        data[start + i] = item;
      } else if (typeof item === 'boolean' || typeof item === 'bigint') {
        data[start + i] = Number(item);
        if (typeof item === 'bigint' && BigInt.asIntN(64, item) === item) wideIntegers++;
        rounded ||= !Number.isSafeInteger(data[start + i]);
      } else {
        throw badElement(name, start + i, shape, 'a number, a boolean or a bigint', item);
      }
    }
  });
  if (!rounded || wideIntegers < data.length) return new Tensor(name, data, shape);

  // Hashes and ids past 2^53 would collide as doubles.
  const exact = new BigInt64Array(data.length);
  forEachRow(value, shape, name, (row, start) => exact.set(row as ArrayLike<bigint>, start));
  return new Tensor(name, exact, shape);
}

/** The innermost lists of nested arrays, which may differ in length, and the shape around them. */
export function raggedRows(
  value: unknown,
  name: string,
): { rows: ArrayLike<unknown>[]; shape: Shape } {
  const shape = nestedShape(value, name).slice(0, -1);
  const rows: ArrayLike<unknown>[] = [];
  forEachRow(value, shape, name, (lists) => {
    for (const row of Array.from(lists)) {
      if (!isList(row))
        throw refusal('ERR_SHAPE', pathTo(name, rows.length, shape), 'a list', show(row));
      rows.push(row);
    }
  });
  return { rows, shape };
}

/** The inverse of flattening: nested arrays of `shape`, whose leaves `leaf` makes by flat index. */
export function nest<T>(shape: Shape, leaf: (index: number) => T, index = 0): NestedArray<T> {
  if (shape.length === 0) return leaf(index);
  const [length, ...inner] = shape;
  return Array.from({ length }, (_, i) => nest(inner, leaf, index * length + i));
}
