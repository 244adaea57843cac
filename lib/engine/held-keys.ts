import { ownCopy } from '../base/key-map';
import { isList } from '../base/typed-arrays';
import { Codebook } from '../input/codebook';
import { Tensor } from '../input/tensor';

/** The keys of earlier batches are kept for the next, up to so many. */
const MOST_REMEMBERED = 2 ** 13;

/** The held keys for one `Sliced`, or the held units, as codes. */
export class HeldKeys {
  readonly #codes: number[] = [];
  #book = new Codebook();

  constructor(
    private readonly name: string,
    private readonly isPlain: (key: unknown) => boolean,
  ) {}

  write(keys: unknown, held: number, rows: number): boolean {
    if (held === 0 && this.#book.length > MOST_REMEMBERED) this.#book = new Codebook();
    const isMany = isList(keys);
    if (isMany && keys.length !== rows) return false;
    for (let row = 0; row < rows; row++) {
      const key: unknown = isMany ? keys[row] : keys;
      if (!this.isPlain(key)) return false;
      this.#codes[held + row] = this.#book.find(key) ?? this.#book.codeOf(ownCopy(key));
    }
    return true;
  }

  tensor(rows: number): Tensor {
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++) codes[row] = this.#codes[row];
    return new Tensor(this.name, codes, [rows], undefined, this.#book);
  }
}
