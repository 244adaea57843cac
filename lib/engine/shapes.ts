import { refusal, showShape, type ValueErrorCode } from '../base/errors';
import { type Shape, sameShape } from '../input/tensor';
import type { Place } from './state';

/**
 * Checks that within each window, each metric has one shape, such as its number of classes, in all
 * slices and steps. Steps that differed could not be merged, and so the window could not be read.
 */
export function checkWindowShapes(
  { state, group }: Place,
  code: ValueErrorCode,
  path = 'metric',
  ofWindow?: Map<string, Shape>,
): void {
  const shapes = ofWindow ?? (state.isWindow ? new Map<string, Shape>() : undefined);
  if (!shapes && state.timings.length === 0) return;
  for (const [label, part] of state.parts(group))
    checkWindowShapes(part, code, path + label, shapes);
  for (const shape of state.extents(group)) {
    const known = shapes?.get(path) ?? shape;
    if (!sameShape(shape, known)) {
      throw refusal(
        code,
        `the data for ${path}`,
        `of a shape that ends in ${showShape(known)}, like the rest of the window`,
        `one that ends in ${showShape(shape)}`,
      );
    }
    shapes?.set(path, shape);
  }
}
