import { createHash, randomInt } from 'node:crypto';

const SECRET = randomInt(2 ** 30);
/** V8 hashes a longer string by its length alone. */
const LONGEST_HASHED = 16_383;

/**
 * A map for keys that come from outside. V8 hashes numbers and very long strings in ways that
 * anyone can foresee, so chosen keys would make a plain `Map` quadratic.
 */
export class KeyMap<Value> {
  readonly #plain = new Map<unknown, Value>();
  #byText: Map<string, Value> | undefined;

  get(key: unknown): Value | undefined {
    const text = textOf(key);
    return text === undefined ? this.#plain.get(masked(key)) : this.#byText?.get(text);
  }

  set(key: unknown, value: Value): void {
    const text = textOf(key);
    if (text === undefined) {
      this.#plain.set(masked(key), value);
    } else {
      this.#byText ??= new Map();
      this.#byText.set(text, value);
    }
  }
}

const masked = (key: unknown): unknown => (typeof key === 'number' ? key ^ SECRET : key);

function textOf(key: unknown): string | undefined {
  if (typeof key === 'string') {
    if (key.length <= LONGEST_HASHED) return undefined;
    return `#${createHash('sha256').update(key, 'utf16le').digest('base64')}`;
  }
  if (typeof key === 'number') return (key | 0) === key ? undefined : `${key}`;
  return typeof key === 'bigint' ? `${key}n` : undefined;
}

/** A string that was cut from a longer one keeps all of that alive, and a copy does not. */
export function ownCopy<Key>(key: Key): Key {
  const SHORTEST_CUT = 13;
  return typeof key === 'string' && key.length >= SHORTEST_CUT
    ? (Buffer.from(key, 'utf16le').toString('utf16le') as Key)
    : key;
}
