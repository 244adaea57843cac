// Set operations. The last axis holds the sets, and may be ragged.

import { refusal, show, showShape } from '../base/errors';
import { boolean, withDefault } from '../base/options';
import { compareNames } from '../input/class-names';
import { canonical } from '../input/integers';
import { isScalar } from '../input/lists';
import { type NestedArray, nest, raggedRows } from '../input/nested';
import { type Shape, sameShape } from '../input/shape';
import { type Element, type Elements, readElements } from './elements';
import { fetch } from './ops';
import { anything, type Feed, read } from './options';

/** Sets by their members' canonical form, so that 1 and 1n are one member. */
type Members = Map<Element, Element>;

function readSets(feed: unknown, name: string): { sets: Members[]; shape: Shape } {
  let value = fetch(feed);
  if (!Array.isArray(value)) {
    const { data, shape } = readElements(value, name);
    value = nest(shape, name, (index) => data[index]);
  }
  const { rows, shape } = raggedRows(value, name);
  if (shape.length === 0 && rows[0].length === 0) return { sets: [], shape: [0] };
  if (shape.length === 0)
    throw refusal('ERR_SHAPE', name, 'a list of sets, of rank 2 or more', show(value));
  const member = (item: unknown): [Element, Element] => {
    if (!isScalar(item) || Number.isNaN(item))
      throw refusal('ERR_VALUE', `each member of ${name}`, 'a number or a string', show(item));
    return [canonical(item), item];
  };
  return { sets: rows.map((row) => new Map(Array.from(row, member))), shape };
}

function combine(a: unknown, b: unknown, keeps: (isInA: boolean, isInB: boolean) => boolean): Sets {
  const [left, right] = [readSets(a, 'a'), readSets(b, 'b')];
  if (!sameShape(left.shape, right.shape))
    throw refusal(
      'ERR_SHAPE',
      'b',
      `sets in the shape ${showShape(left.shape)}, as a is`,
      `the shape ${showShape(right.shape)}`,
    );
  return nest(left.shape, 'a', (i) => {
    const [inA, inB] = [left.sets[i], right.sets[i]];
    return [...new Map([...inB, ...inA])]
      .filter(([key]) => keeps(inA.has(key), inB.has(key)))
      .map(([, item]) => item)
      .sort(compareNames);
  }) as Sets;
}

/** Nested arrays whose innermost ones are sorted and hold each member once. */
export type Sets = NestedArray<Element>[][];

export interface SetOptions {
  /** Accepted, and changes nothing. */
  validate_indices?: boolean;
}

const SETS = { validate_indices: anything };

/** The members that each set of `a` shares with its set of `b`. */
export function set_intersection(a: Feed<Elements>, b: Feed<Elements>, options?: SetOptions): Sets {
  read(options, SETS);
  return combine(a, b, (isInA, isInB) => isInA && isInB);
}

/** The members of either of each two sets. */
export function set_union(a: Feed<Elements>, b: Feed<Elements>, options?: SetOptions): Sets {
  read(options, SETS);
  return combine(a, b, () => true);
}

/** Each set of `a` without its set of `b`; with `aminusb: false`, the other way round. */
export function set_difference(
  a: Feed<Elements>,
  b: Feed<Elements>,
  options?: SetOptions & { aminusb?: boolean },
): Sets {
  const { aminusb } = read(options, { ...SETS, aminusb: withDefault(boolean, true) });
  return combine(a, b, (isInA, isInB) => !(aminusb ? isInB : isInA));
}

/** The number of distinct members of each set. */
export function set_size(a: Feed<Elements>, options?: SetOptions): NestedArray<number>[] {
  read(options, SETS);
  const { sets, shape } = readSets(a, 'a');
  return nest(shape, 'a', (i) => sets[i].size) as NestedArray<number>[];
}
