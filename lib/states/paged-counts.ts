import { isAmount, savedNumbers, savedRecord, verify } from '../serial/saved';

const PAGE_BITS = 5;
export const PAGE = 2 ** PAGE_BITS;

// Spares `addPairs` most of its Map look-ups.
const RECENT = 1024;
const recentPages = new Int32Array(RECENT);
const recentStarts = new Int32Array(RECENT);

/** Sums over a large range of cells, of which only the pages in use take memory. */
export class PagedCounts {
  readonly #starts = new Map<number, number>();
  #pool = new Float64Array(0);
  #order: Int32Array | undefined;

  constructor(readonly size: number) {}

  /** Where a page lies in the pool, which this may replace. */
  #claim(page: number): number {
    let start = this.#starts.get(page);
    if (start !== undefined) return start;
    start = this.#starts.size * PAGE;
    if (start === this.#pool.length) {
      const pages = Math.min(Math.ceil(1.25 * this.#starts.size) + 4, Math.ceil(this.size / PAGE));
      const grown = new Float64Array(pages * PAGE);
      grown.set(this.#pool);
      this.#pool = grown;
    }
    this.#starts.set(page, start);
    this.#order = undefined;
    return start;
  }

  addPairs(pairs: Float64Array, factor = 1): void {
    recentPages.fill(-1);
    for (let i = 0; i < pairs.length; i += 2) {
      const cell = pairs[i] | 0;
      const page = cell >> PAGE_BITS;
      const slot = page & (RECENT - 1);
      if (recentPages[slot] !== page) {
        recentPages[slot] = page;
        recentStarts[slot] = this.#claim(page);
      }
      this.#pool[recentStarts[slot] + (cell & (PAGE - 1))] += pairs[i + 1] * factor;
    }
  }

  add(other: PagedCounts): void {
    for (const [page, from] of other.#starts) {
      const start = this.#claim(page);
      for (let i = 0; i < PAGE; i++) this.#pool[start + i] += other.#pool[from + i];
    }
  }

  /** The pages in use, rising. Page n holds the cells from `n * PAGE`. */
  get pages(): Int32Array {
    this.#order ??= Int32Array.from(this.#starts.keys()).sort();
    return this.#order;
  }

  get pool(): Float64Array {
    return this.#pool;
  }

  startOf(page: number): number {
    return this.#starts.get(page) as number;
  }

  /** Visits the cells that are not 0, rising. */
  forEach(visit: (cell: number, amount: number) => void): void {
    for (const page of this.pages) {
      const start = this.startOf(page);
      for (let i = 0; i < PAGE; i++) {
        if (this.#pool[start + i] !== 0) visit(page * PAGE + i, this.#pool[start + i]);
      }
    }
  }

  save(): unknown {
    const cells: number[] = [];
    const amounts: number[] = [];
    this.forEach((cell, amount) => {
      cells.push(cell);
      amounts.push(amount);
    });
    return { cells: Uint32Array.from(cells), amounts: Float64Array.from(amounts) };
  }

  load(saved: unknown): void {
    const record = savedRecord(saved, 'counts');
    const { cells } = record;
    verify(cells instanceof Uint32Array && cells.every((cell) => cell < this.size), 'cells');
    const amounts = savedNumbers(record.amounts, cells.length, isAmount);
    this.addPairs(
      new Float64Array(2 * cells.length).map((_, i) => (i % 2 ? amounts : cells)[i >> 1]),
    );
  }
}
