import { KeyMap } from '../base/key-map';
import type { Dictionary } from './tensor';

/** Numbers values in order of arrival. */
export class Codebook implements Dictionary {
  readonly #codes = new KeyMap<number>();
  readonly #values: unknown[] = [];

  get length(): number {
    return this.#values.length;
  }

  find(value: unknown): number | undefined {
    return this.#codes.get(value);
  }

  codeOf(value: unknown): number {
    let code = this.find(value);
    if (code === undefined) {
      code = this.#values.push(value) - 1;
      this.#codes.set(value, code);
    }
    return code;
  }

  get(code: number): unknown {
    return this.#values[code];
  }
}
