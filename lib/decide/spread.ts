/** Replicates this close, for their size, differ only by the order of their additions. */
const ROUNDING = 64 * Number.EPSILON;

/** How one number varies over the replicates: the delete-d jackknife (Shao and Wu, 1989). */
export class Spread {
  #count = 0;
  #odds = 0;
  #mean = 0;
  #squares = 0;
  #lowest = Infinity;
  #highest = -Infinity;
  /** Keeps the squares in range. */
  readonly #unit: number;

  /** `size` is that of the values that the number was computed from. */
  constructor(private readonly size: number) {
    this.#unit = size || 1;
  }

  /** `odds` as in `Replicate`. */
  add(value: number, odds: number): void {
    const deviation = value / this.#unit - this.#mean;
    this.#count++;
    this.#squares += (deviation * deviation * odds * this.#odds) / (this.#odds + odds);
    this.#odds += odds;
    this.#mean += deviation * (odds / this.#odds);
    this.#lowest = Math.min(this.#lowest, value);
    this.#highest = Math.max(this.#highest, value);
  }

  get standardError(): number {
    if (this.#count === 0 || !Number.isFinite(this.#squares + this.size)) return NaN;
    if (this.#highest - this.#lowest <= ROUNDING * this.size) return 0;
    return this.#unit * Math.sqrt(this.#squares / this.#count);
  }

  /** Whether it was 0 in every replicate. */
  get isZero(): boolean {
    return Math.max(0, this.#highest, -this.#lowest) <= ROUNDING * this.size;
  }
}
