import type { Dictionary } from './tensor';

/** A Map throws beyond 2^24 entries. */
const MOST_IN_MAP = 2 ** 24 - 1;

/** Numbers values in order of arrival. */
export class Codebook implements Dictionary {
  #codes = new Map<unknown, number>();
  readonly #filledMaps: Map<unknown, number>[] = [];
  readonly #values: unknown[] = [];

  get length(): number {
    return this.#values.length;
  }

  codeOf(value: unknown): number {
    return this.#codes.get(value) ?? this.#findOrAdd(value);
  }

  get(code: number): unknown {
    return this.#values[code];
  }

  #findOrAdd(value: unknown): number {
    for (const map of this.#filledMaps) {
      if (map.has(value)) return map.get(value) as number;
    }
    if (this.#codes.size === MOST_IN_MAP) {
      this.#filledMaps.push(this.#codes);
      this.#codes = new Map();
    }
    this.#codes.set(value, this.length);
    return this.#values.push(value) - 1;
  }
}
