import type { Operand, Source } from '../../binding';
import { refusal, show } from '../base/errors';
import { bookOf, type ClassName } from './class-names';
import type { Codebook } from './codebook';
import { firstValid } from './equality';
import { canonical, holdsWide } from './integers';
import { isString } from './lists';
import type { Tensor } from './tensor';

/** A tensor whose numbers are its codes, if it has any, for a `Recoding` to make sense of. */
export const asCodes = (tensor: Tensor): Tensor =>
  tensor.dictionary ? tensor.withData(tensor.data) : tensor;

/** Gives some names a number each, as the kernels read them. */
export class Recoding {
  readonly #book: Codebook;
  readonly #numbers: number[] = [];
  readonly #keys: Float64Array;
  readonly #values: Float64Array;
  readonly #hasWideNames: boolean;

  /**
   * Of repeated names, the first counts. Any other value becomes `otherwise`, or without that stays
   * the number that it is. `source` says where the names are from, and `advice` what to do if labels
   * are strings although none of the names is.
   */
  constructor(
    private readonly entries: readonly (readonly [ClassName, number])[],
    private readonly otherwise: number | undefined,
    private readonly source: string,
    private readonly advice?: string,
  ) {
    this.#book = bookOf(entries.map(([name]) => name));
    for (const [name, number] of entries)
      this.#numbers[this.#book.codeOf(canonical(name))] ??= number;
    const names = this.#numbers.map((_, code) => this.#book.get(code));
    this.#hasWideNames = names.some((name) => typeof name === 'bigint');
    this.#keys = Float64Array.from(
      names.filter((name) => !isString(name)),
      Number,
    ).sort();
    this.#values = this.#keys.map((key) => this.numberOf(key));
  }

  has(value: unknown): boolean {
    return this.#book.find(canonical(value)) !== undefined;
  }

  numberOf(value: unknown): number {
    const code = this.#book.find(canonical(value));
    if (code !== undefined) return this.#numbers[code];
    return Number.isNaN(value) ? NaN : (this.otherwise ?? Number(value));
  }

  /** Whether it tells apart integers that a double cannot, and so needs them as codes. */
  needsCodes({ data }: Tensor): boolean {
    return this.#hasWideNames && holdsWide(data);
  }

  /** `operand` reads `asCodes(tensor)`. */
  apply(tensor: Tensor, operand: Operand): Source {
    this.#checkKind(tensor);
    if (tensor.dictionary) {
      return {
        operation: 'lookup',
        source: operand,
        values: this.#tableFor(tensor),
        parameter: NaN,
      };
    }
    if (this.entries.length === 0 && this.otherwise === undefined) return operand;
    const { otherwise } = this;
    return {
      operation: 'lookup',
      source: operand,
      keys: this.#keys,
      values: this.#values,
      parameter: otherwise,
      keepsOthers: otherwise === undefined,
    };
  }

  /** A dictionary may be far longer than the batch, and then only the entries in use are looked up. */
  #tableFor(tensor: Tensor): Float64Array {
    const { data, dictionary = { length: 0, get: () => null } } = tensor;
    const table = new Float64Array(dictionary.length).fill(NaN);
    const enter = (code: number): void => {
      const value = code >= 0 && code < table.length ? dictionary.get(code) : null;
      if (value !== null && value !== undefined) table[code] = this.numberOf(value);
    };
    if (data.length < table.length) for (const code of data) enter(Number(code));
    else for (let code = 0; code < table.length; code++) enter(code);
    return table;
  }

  /** A string never equals a number, so every label would be unknown or negative. */
  #checkKind(tensor: Tensor): void {
    const wantsText = isString(this.entries[0]?.[0]);
    if (!tensor.dictionary && !wantsText) return;
    const at = firstValid(tensor);
    if (at < 0 || isString(tensor.valueAt(at)) === wantsText) return;
    const isUnnamed = !wantsText && this.otherwise === undefined;
    throw refusal(
      'ERR_TYPE',
      tensor.showElement(at),
      isUnnamed ? 'a number' : `a ${wantsText ? 'string' : 'number'}, as in ${this.source}`,
      show(tensor.valueAt(at)),
      isUnnamed ? this.advice : undefined,
    );
  }
}
