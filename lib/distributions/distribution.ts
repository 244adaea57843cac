import type { FloatArray } from '../../binding';
import type { Bounds } from '../curves/uncertainty';

/** What the sketch and exact mode both give. */
export interface Distribution {
  /** They never fall, and may repeat. */
  readonly values: FloatArray;
  /** Each is above 0. Undefined if all are 1. */
  readonly weights: Float64Array | undefined;
  /** The edges of the bucket that a value falls in; in exact mode, the value itself. */
  boundsOf(value: number): Bounds;
}

/** Fractional weights that are this near a tie, relatively, have missed it only by rounding. */
const TIE = 1e-12;

/** The weight of a distribution's first values, as a reader passes over them. */
export class Walk {
  /** The number of values passed. */
  at = 0;
  #sum = 0;
  /** What rounding took from the sum. Millions of weights would otherwise drift past a tie. */
  #lost = 0;

  constructor(private readonly distribution: Distribution) {}

  /** Infinity at the end. */
  get next(): number {
    const { values } = this.distribution;
    return this.at < values.length ? values[this.at] : Infinity;
  }

  get weight(): number {
    return this.#sum + this.#lost;
  }

  step(): void {
    const weight = this.distribution.weights?.[this.at] ?? 1;
    const sum = this.#sum + weight;
    this.#lost += Math.max(this.#sum, weight) - sum + Math.min(this.#sum, weight);
    this.#sum = sum;
    this.at++;
  }

  /** Passes all values up to and including `limit`, and gives the weight so far. */
  through(limit: number): number {
    while (this.at < this.distribution.values.length && this.next <= limit) this.step();
    return this.weight;
  }
}

export const totalWeightOf = (distribution: Distribution): number =>
  distribution.weights ? new Walk(distribution).through(Infinity) : distribution.values.length;

/** The share of the weight up to the first edge, from there up to the next, …, and above the last. */
export function sharesBetween(distribution: Distribution, edges: readonly number[]): number[] {
  const total = totalWeightOf(distribution);
  const walk = new Walk(distribution);
  const below = [...edges, Infinity].map((edge) => walk.through(edge));
  return below.map((weight, i) => (weight - (below[i - 1] ?? 0)) / total);
}

/** Halving first cannot overflow. */
const midpoint = (a: number, b: number): number => (a === b ? a : a / 2 + b / 2);

/**
 * NumPy's `averaged_inverted_cdf`, with weights as frequencies: the first value at which the weight
 * reaches the share q, or if it is exactly that, halfway to the next. There must be values.
 */
export function quantilesOf(distribution: Distribution, qs: readonly number[]): number[] {
  const { values, weights } = distribution;
  const last = values.length - 1;
  const total = totalWeightOf(distribution);
  const isWhole = Number.isSafeInteger(total) && (weights?.every(Number.isInteger) ?? true);
  const walk = new Walk(distribution);

  const quantileAt = (q: number): number => {
    if (q === 0 || q === 1) return values[q * last];
    const target = q * total;
    const slack = isWhole ? 0 : TIE * target;
    while (weights && walk.at <= last && (walk.at === 0 || walk.weight < target - slack))
      walk.step();
    const count = weights ? walk.at : Math.ceil(target);
    const isTie = (weights ? walk.weight : count) <= target + slack;
    return midpoint(values[count - 1], values[isTie ? Math.min(count, last) : count - 1]);
  };
  const quantiles = new Array<number>(qs.length);
  for (const i of [...qs.keys()].sort((a, b) => qs[a] - qs[b])) quantiles[i] = quantileAt(qs[i]);
  return quantiles;
}
