import { refusal, showShape, type ValueErrorCode } from '../base/errors';
import { type Shape, sameShape } from '../input/shape';
import type { Place, State } from './state';

/** Whether there is a window or a set of folds anywhere in a state. */
const hasPools = (state: State): boolean =>
  state.poolsParts || [...state.children()].some(hasPools);

/**
 * Checks that within each window or set of folds, each metric has one shape, such as its number of
 * classes. Steps or folds that differed could not be merged, and so could not be read.
 */
export function checkPooledShapes(
  { state, group }: Place,
  code: ValueErrorCode,
  path = 'metric',
  ofPool?: Map<string, Shape>,
): void {
  const shapes = ofPool ?? (state.poolsParts ? new Map<string, Shape>() : undefined);
  if (!shapes && !hasPools(state)) return;
  for (const [label, part] of state.parts(group))
    checkPooledShapes(part, code, path + label, shapes);
  for (const shape of state.extents(group)) {
    const known = shapes?.get(path) ?? shape;
    if (!sameShape(shape, known)) {
      throw refusal(
        code,
        `the data for ${path}`,
        `of a shape that ends in ${showShape(known)}, like the rest of its rows`,
        `one that ends in ${showShape(shape)}`,
      );
    }
    shapes?.set(path, shape);
  }
}
