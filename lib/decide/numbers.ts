// The numbers in a result of any form.

import { isMap } from 'node:util/types';
import { withJsonOf } from '../base/json';
import { isPlainObject } from '../base/options';
import { isList } from '../base/typed-arrays';
import { isTensor } from '../results/items';

/**
 * A copy of `result` with each number replaced. `replace` also gets the number at the same place in
 * `other`, or NaN if that has none, or has a list of another length there.
 */
export function replaceNumbers(
  result: unknown,
  other: unknown,
  replace: (own: number, other: number) => unknown,
): unknown {
  if (typeof result === 'number') return replace(result, typeof other === 'number' ? other : NaN);
  if (isList(result)) {
    const items = isList(other) && other.length === result.length ? other : [];
    return Array.from(result, (item, i) => replaceNumbers(item, items[i], replace));
  }
  if (isMap(result)) {
    const copy = new Map<unknown, unknown>();
    for (const [key, item] of result)
      copy.set(key, replaceNumbers(item, isMap(other) ? other.get(key) : undefined, replace));
    return withJsonOf(result, copy);
  }
  if (!isPlainObject(result)) return result;
  const fields = isPlainObject(other) ? other : {};
  if (isTensor(result))
    return { ...result, data: replaceNumbers(result.data, fields.data, replace) };
  return Object.fromEntries(
    Object.entries(result).map(([name, item]) => [
      name,
      replaceNumbers(item, fields[name], replace),
    ]),
  );
}

/** The numbers of `other`, in the places and order of those of `result`. */
export function numbersLike(result: unknown, other: unknown): number[] {
  const numbers: number[] = [];
  replaceNumbers(result, other, (_, number) => numbers.push(number));
  return numbers;
}

/**
 * Rewrites lists by the classes `own` as lists by the classes `all`. A class that is missing has no
 * value, and in a matrix no count.
 */
export function byClasses(
  result: unknown,
  own: readonly unknown[],
  all: readonly unknown[],
): unknown {
  if (!Array.isArray(result) || result.length !== own.length || own.length === all.length)
    return result;
  const positions = new Map(own.map((name, i) => [name, i]));
  const spread = (list: readonly unknown[], missing: unknown): unknown[] =>
    all.map((name) => list[positions.get(name) ?? -1] ?? missing);
  if (!Array.isArray(result[0])) return spread(result, NaN);
  return spread(result, []).map((row) => spread(row as unknown[], 0));
}
