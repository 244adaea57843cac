// The numbers in the result of one metric that is no wrapper.
import { isMap, isSet } from 'node:util/types';
import { checkLimit, LIMITS } from '../base/limits';
import { isList } from '../base/typed-arrays';
import { numbered } from '../compose/slice-names';
import { sizeOf, unravel } from '../input/shape';

export interface Item {
  /** The names of the fields that lead to it. */
  readonly path: readonly string[];
  /** Its position in each list that leads to it. */
  readonly indices: readonly number[];
  readonly fields: object;
}

export function isTensor(value: object): value is { data: ArrayLike<unknown>; shape: number[] } {
  const { data, shape } = value as { data?: unknown; shape?: unknown };
  return isList(data) && Array.isArray(shape) && sizeOf(shape) === data.length;
}

/** A boolean counts as 0 or 1, and null as NaN. Text is no value, and is left out. */
export function itemsIn(result: unknown, fieldsOf?: (item: unknown) => object | undefined): Item[] {
  const items: Item[] = [];
  const visit = (value: unknown, path: string[], indices: number[]): void => {
    checkLimit(
      'the depth of the result',
      path.length + indices.length,
      LIMITS.nesting + LIMITS.rank,
    );
    const isNumeric = value === null || ['number', 'bigint', 'boolean'].includes(typeof value);
    const fields = fieldsOf?.(value) ?? (isNumeric && { value: Number(value ?? NaN) });
    if (fields) items.push({ path, indices, fields });
    else if (typeof value !== 'object' || value === null) return;
    else if (isSet(value)) visit([...value], path, indices);
    else if (isList(value)) {
      for (let i = 0; i < value.length; i++) visit(value[i], path, [...indices, i]);
    } else if (isTensor(value)) {
      const { data, shape } = value;
      for (let i = 0; i < data.length; i++)
        visit(data[i], path, [...indices, ...unravel(i, shape)]);
    } else {
      for (const [name, field] of isMap(value) ? value : Object.entries(value))
        visit(field, [...path, String(name)], indices);
    }
  };
  visit(result, [], []);
  return items;
}

const CLASS_AXES = ['class', 'predicted'];

/** The fields that say where in its lists an item is. */
export function positionOf({ indices }: Item, classes: readonly unknown[] | undefined): object {
  return Object.fromEntries(
    indices.map((index, axis) => {
      if (!classes || axis >= CLASS_AXES.length) return [numbered('index', axis), index];
      const name = classes[index] ?? index;
      return [CLASS_AXES[axis], typeof name === 'bigint' ? String(name) : name];
    }),
  );
}
