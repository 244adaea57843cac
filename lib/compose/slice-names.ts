// What slices and their keys are called in records, JSON and reports.
import { show, ValueError } from '../base/errors';
import { withJson } from '../base/json';
import { type AnySliceName, OVERFLOW, type SliceName } from './slice-index';

/** The option `by` of each `Sliced` on one way down a tree of metrics, outermost first. */
export type KeyPath = readonly (string | null)[];

/** `key`, `key2`, `key3` and so on, counted from 0. */
export const numbered = (name: string, nth: number): string =>
  nth === 0 ? name : name + (nth + 1);

export function keyNames(path: KeyPath): string[] {
  let unnamed = 0;
  return path.map((by) => by ?? numbered('key', unnamed++));
}

export function checkKeyNames(path: KeyPath): void {
  const repeated = keyNames(path).find((name, i, names) => names.indexOf(name) < i);
  if (repeated === undefined) return;
  throw new ValueError(
    'ERR_OPTION',
    `Two keys of nested slices are named ${show(repeated)}. Give each Sliced its own name in the option by.`,
  );
}

function textOf(key: AnySliceName): string {
  if (typeof key !== 'symbol') return String(key);
  return key === OVERFLOW ? '(overflow)' : '(missing)';
}

/** A distinct text for each key. A string that would read as another key is put in quotes. */
export function distinctTexts(keys: readonly AnySliceName[]): string[] {
  const others = new Set(keys.filter((key) => typeof key !== 'string').map(textOf));
  let strings: Set<unknown> | undefined;
  return keys.map((key) => {
    if (typeof key !== 'string' || !others.has(key)) return textOf(key);
    strings ??= new Set(keys);
    let quoted = `"${key}"`;
    while (strings.has(quoted)) quoted = `"${quoted}"`;
    return quoted;
  });
}

/**
 * A plain `Map`, which `JSON.stringify` writes as an object by key. If keys may be booleans or
 * null, loop over it as a `Map<AnySliceName, Result>`.
 */
export interface SliceResults<Result> extends Map<SliceName, Result> {
  get(key: AnySliceName): Result | undefined;
  has(key: AnySliceName): boolean;
}

function slicesToJson(this: Map<AnySliceName, unknown>): object {
  const texts = distinctTexts([...this.keys()]);
  return Object.fromEntries(Array.from(this.values(), (result, i) => [texts[i], result]));
}

export const sliceResults = <Result>(results: Map<AnySliceName, Result>): SliceResults<Result> =>
  withJson(results, slicesToJson) as SliceResults<Result>;
