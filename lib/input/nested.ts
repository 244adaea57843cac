import { refusal, show, showPath, type ValueError } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { isList } from '../base/typed-arrays';
import { checkNullElements } from './nulls';
import { checkEmptyLists, type Shape, sizeOf, unravel } from './shape';

export type NestedArray<T> = T | NestedArray<T>[];

/** A hole is a slip rather than data, and an array can have billions at no cost. */
export const isNullIn = (list: ArrayLike<unknown>, index: number): boolean =>
  list[index] === null || (list[index] === undefined && index in list);

function firstPresent(list: ArrayLike<unknown>): unknown {
  let index = 0;
  while (isNullIn(list, index)) index++;
  return list[index];
}

/** The shape that the first element at each depth suggests, nulls aside. */
export function nestedShape(value: unknown, name: string): number[] {
  const shape: number[] = [];
  for (let item = value; isList(item); item = firstPresent(item)) {
    shape.push(item.length);
    checkLimit(`the rank of ${name}`, shape.length, LIMITS.rank);
  }
  checkLimit(`the size of ${name}`, sizeOf(shape), LIMITS.convertedElements, 'Use a typed array.');
  checkEmptyLists(shape, name, LIMITS.rowLength);
  return shape;
}

export const pathTo = (name: string, index: number, shape: Shape): string =>
  showPath(name, unravel(index, shape));

/**
 * Calls `visit` with each innermost list and the flat index of its start. Refuses ragged input.
 * With `visitNull`, a null may stand for a list, and that gets the range of its elements.
 */
export function forEachRow(
  value: unknown,
  shape: Shape,
  name: string,
  visit: (row: ArrayLike<unknown>, start: number) => void,
  visitNull?: (begin: number, end: number) => void,
): void {
  let nullElements = 0;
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
    if (depth === shape.length - 1) {
      visit(item, index * length);
      return;
    }
    for (let i = 0, at = index * length; i < length; i++, at++) {
      if (visitNull && isNullIn(item, i)) {
        const width = sizeOf(shape.slice(depth + 1));
        nullElements += width;
        checkNullElements(nullElements, name);
        visitNull(at * width, (at + 1) * width);
      } else {
        descend(item[i], depth + 1, at);
      }
    }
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

/** The inverse of flattening: nested arrays of `shape`, filled by `valueAt` with flat indexes. */
export function nest<T>(shape: Shape, name: string, valueAt: (index: number) => T): NestedArray<T> {
  checkEmptyLists(shape, name, LIMITS.emptyLists);
  const build = (depth: number, index: number): NestedArray<T> => {
    if (depth === shape.length) return valueAt(index);
    const length = shape[depth];
    return Array.from({ length }, (_, i) => build(depth + 1, index * length + i));
  };
  return build(0, 0);
}
