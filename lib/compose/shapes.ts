import { refusal, showShape, type ValueErrorCode } from '../base/errors';
import { type Shape, sameShape } from '../input/tensor';
import { LeafState } from '../states/leaf';
import type { State } from '../states/state';

/** States of the same inner metric have the same label. */
export type Part = readonly [label: string, state: State];

/** A state that is made of others. */
export interface Composite {
  parts(): Iterable<Part>;
}

/**
 * Checks that each metric within the states has one shape, such as its number of classes, in all
 * their slices and steps. Gives those shapes as a text to compare, empty if no metric has one.
 */
export function commonShapes(states: Iterable<State>, code: ValueErrorCode): string {
  const shapes = new Map<string, Shape>();
  const visit = (path: string, state: State & Partial<Composite>): void => {
    for (const [label, part] of state.parts?.() ?? []) visit(path + label, part);
    const shape = state instanceof LeafState ? state.extent : undefined;
    if (!shape?.length) return;
    const known = shapes.get(path) ?? shape;
    if (!sameShape(shape, known)) {
      throw refusal(
        code,
        `the data for ${path}`,
        `of a shape that ends in ${showShape(known)}, like the rest of the window`,
        `one that ends in ${showShape(shape)}`,
      );
    }
    shapes.set(path, shape);
  };
  for (const state of states) visit('metric', state);
  return [...shapes].join(' ');
}
