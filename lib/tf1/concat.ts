import type { NumericArray } from '../../binding';
import { refusal, showShape } from '../base/errors';
import { badOption, integer, integerFrom, optional, withDefault } from '../base/options';
import { arrayTypeOf, typeOf } from '../base/typed-arrays';
import { type Shape, type Shaped, sameShape, sizeOf } from '../input/shape';
import { type Element, type ElementArray, type Elements, readElements } from './elements';
import { fetch, isLazy, type MetricOps, toOps } from './ops';
import { COLLECTIONS, type CollectionOptions, type Feed, read } from './options';

type Part = Shaped<ElementArray>;

/** An array that holds all the parts' elements: of their own type if they share one. */
function allocate(parts: readonly Part[], length: number): ElementArray {
  const arrays = parts.map(({ data }) => data);
  const types = new Set(arrays.map((data) => (Array.isArray(data) ? 'Array' : typeOf(data))));
  if (types.size === 1 && !types.has('Array'))
    return new (arrayTypeOf(arrays[0] as NumericArray))(length);
  const isNumber = (element: Element): boolean => typeof element === 'number';
  const holdsNumbers = (data: ElementArray): boolean =>
    Array.isArray(data) ? data.every(isNumber) : !typeOf(data).startsWith('Big');
  return types.size > 1 && arrays.every(holdsNumbers)
    ? new Float64Array(length)
    : new Array<Element>(length);
}

function copyRun(
  from: ElementArray,
  start: number,
  length: number,
  to: ElementArray,
  at: number,
): void {
  if (length < 32 || Array.isArray(from) || Array.isArray(to)) {
    for (let i = 0; i < length; i++) to[at + i] = from[start + i];
  } else {
    (to as Float64Array).set(from.subarray(start, start + length) as Float64Array, at);
  }
}

/** A copy of the parts joined along `axis`, and cut off there at `length`. */
function join(parts: readonly Part[], axis: number, length: number): Part {
  const shape = parts[0].shape.with(axis, length);
  const data = allocate(parts, sizeOf(shape));
  const outer = sizeOf(shape.slice(0, axis));
  const inner = sizeOf(shape.slice(axis + 1));
  let done = 0;
  for (const part of parts) {
    const own = part.shape[axis];
    const taken = Math.min(own, length - done);
    for (let i = 0; i < outer; i++)
      copyRun(part.data, i * own * inner, taken * inner, data, (i * length + done) * inner);
    done += taken;
  }
  return { data, shape };
}

/** Keeps a copy of each batch and joins them only to be read, so an update never moves old data. */
class Concatenation {
  #parts: Part[] = [];
  #length = 0;

  constructor(
    private readonly axis: number,
    private readonly maxSize: number,
  ) {}

  axisIn(shape: Shape): number {
    const { axis } = this;
    if (shape.length === 0) throw refusal('ERR_SHAPE', 'values', 'of rank 1 or more', 'a scalar');
    if (axis < -shape.length || axis >= shape.length)
      throw badOption('axis', `an axis of the shape ${showShape(shape)}`, axis);
    return axis < 0 ? axis + shape.length : axis;
  }

  append(batch: Part): number {
    if (batch.data.length === 0 && batch.shape.length === 1) return this.#length;
    const axis = this.axisIn(batch.shape);
    const first = this.#parts.at(0);
    if (first && !sameShape(first.shape.toSpliced(axis, 1), batch.shape.toSpliced(axis, 1))) {
      throw refusal(
        'ERR_SHAPE',
        'values',
        `of shape ${showShape(first.shape)} but for axis ${this.axis}`,
        `shape ${showShape(batch.shape)}`,
      );
    }
    const taken = Math.min(batch.shape[axis], this.maxSize - this.#length);
    if (taken > 0 || !first) this.#parts.push(join([batch], axis, taken));
    this.#length += taken;
    return this.#length;
  }

  value(): Part {
    const first = this.#parts.at(0);
    return first
      ? join(this.#parts, this.axisIn(first.shape), this.#length)
      : { data: [], shape: [0] };
  }

  reset(): void {
    this.#parts = [];
    this.#length = 0;
  }
}

export interface ConcatOptions extends CollectionOptions {
  /** Defaults to 0. A negative axis counts from the end. */
  axis?: number;
  /** The most entries to keep along the axis. The batch that crosses it is cut. */
  max_size?: number | null;
}

const CONCAT = {
  ...COLLECTIONS,
  axis: withDefault(integer, 0),
  max_size: optional(integerFrom(0)),
};

/**
 * Joins batches along an axis. The value is a new copy each time, of the batches' own element
 * type; the update gives the new length along the axis.
 */
export function streaming_concat(
  values: Feed<Elements>,
  options?: ConcatOptions,
): MetricOps<Shaped<ElementArray>, number> {
  const settings = read(options, CONCAT);
  const all = new Concatenation(settings.axis, settings.max_size ?? Infinity);
  if (!isLazy(values)) all.axisIn(readElements(values, 'values').shape);
  return toOps(
    {
      value: () => all.value(),
      update: () => all.append(readElements(fetch(values), 'values')),
      reset: () => all.reset(),
    },
    settings,
  );
}
