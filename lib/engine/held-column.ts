import type { FloatArray, NumericArray } from '../../binding';
import { floorToFloat32 } from '../base/float32';
import { isTypedArray, typeOf } from '../base/typed-arrays';
import { contains, type Domain } from '../input/domains';
import { type Shape, sizeOf } from '../input/shape';
import { Tensor } from '../input/tensor';

/** So many values take as long to copy or check one by one as a call takes that does it for all. */
export const FEW = 8;

/** Names are checked one by one, and so many take as long as an update of their own. */
const MOST_NAMED = 64;

/**
 * No term of such values overflows, and no sum of them swallows what a later batch would cancel.
 * Larger ones go in at once.
 */
const LARGEST_VALUE = 1e9;

const NOTHING = new Float32Array(0);

/** The kernels work in float32 where that is exact, and must do so for held values too. */
const isSingle = (data: NumericArray): boolean =>
  data instanceof Float32Array ||
  (!(data instanceof Float64Array) &&
    (data.BYTES_PER_ELEMENT <= 2 || typeOf(data) === 'Float32Array'));

/** Where a column's rows come from in an update. */
export type Part = 'yTrue' | 'yPred' | 'baseline' | 'sampleWeight';

/** The held values of one argument, and what is asked of those that join them. */
export class HeldColumn {
  /** The values in a row. */
  readonly width: number;
  readonly isSingle: boolean;
  readonly low: number = -LARGEST_VALUE;
  readonly high: number = LARGEST_VALUE;
  readonly isWhole: boolean = false;
  /** The domains that are no range. */
  readonly named: readonly Domain[];
  values: FloatArray = NOTHING;
  readonly #name: string;
  readonly #shape: Shape;
  /** The class of a typed array that fits as it is, if any does. */
  readonly #flatType: unknown;

  /** Takes the form of a batch that has been accepted, and the values that all its checks allow. */
  constructor(
    readonly part: Part,
    readonly argument: number,
    { name, data, shape }: Tensor,
    domains: readonly Domain[],
  ) {
    this.#name = name;
    // Weights are held as one for each row, whatever their form.
    this.#shape = part === 'sampleWeight' ? [1] : shape;
    this.width = sizeOf(this.#shape) / (this.#shape[0] ?? 1);
    this.isSingle = isSingle(data);
    this.named = domains.filter(({ accepts }) => accepts);
    const isFlat = this.#shape.length === 1 && typeof data[0] === 'number';
    this.#flatType = isFlat && this.named.length === 0 ? data.constructor : null;
    for (const { low, high, safe, whole = false, accepts } of domains) {
      if (accepts) continue;
      this.low = Math.max(this.low, low, safe?.low ?? low);
      this.high = Math.min(this.high, high, safe?.high ?? high);
      this.isWhole ||= whole;
    }
    if (this.isSingle)
      [this.low, this.high] = [-floorToFloat32(-this.low), floorToFloat32(this.high)];
  }

  /** Whether an argument fits without being read into a tensor. */
  fitsAsItIs(given: unknown, rows: number): given is NumericArray {
    return isTypedArray(given) && given.constructor === this.#flatType && given.length === rows;
  }

  fits({ data, shape, isPlain }: Tensor, rows: number): boolean {
    if (!isPlain || typeof data[0] !== 'number') return false;
    if (this.part === 'sampleWeight') {
      const isByRow = shape.length <= 1 && (data.length === 1 || data.length === rows);
      return isByRow && (!this.isSingle || isSingle(data));
    }
    const own = this.#shape;
    if (shape.length !== own.length || data.length !== rows * this.width) return false;
    for (let axis = 1; axis < own.length; axis++) {
      if (shape[axis] !== own[axis]) return false;
    }
    return isSingle(data) === this.isSingle && (data.length <= MOST_NAMED || !this.named.length);
  }

  /** Writes the rows from `first` to `end`. A lone value stands for all of them. */
  write(data: NumericArray, first: number, end: number): void {
    const { values, width } = this;
    const { length } = data;
    const begin = first * width;
    if (length > FEW) values.set(data as FloatArray, begin);
    else if (length < end - first) values.fill(data[0] as number, first, end);
    else for (let i = 0; i < length; i++) values[begin + i] = data[i] as number;
  }

  /** As the addon's `allowsRows`. */
  allowsRows(first: number, end: number): boolean {
    const { values, width, low, high, isWhole } = this;
    for (let at = first * width; at < end * width; at++) {
      const value = values[at];
      if (!(value >= low && value <= high) || (isWhole && (value | 0) !== value)) return false;
    }
    return true;
  }

  knowsNames(first: number, end: number): boolean {
    const { values, width } = this;
    for (const domain of this.named) {
      for (let at = first * width; at < end * width; at++) {
        if (!contains(domain, values[at])) return false;
      }
    }
    return true;
  }

  tensor(rows: number): Tensor {
    const shape = [rows, ...this.#shape.slice(1)];
    return new Tensor(this.#name, this.values.subarray(0, rows * this.width), shape);
  }
}
