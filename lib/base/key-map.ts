import { createHash, randomInt } from 'node:crypto';

const SECRET = randomInt(2 ** 30);
/** V8 hashes a longer string by its length alone. */
const LONGEST_HASHED = 16_383;
/** A Map throws beyond this. */
const MOST_IN_MAP = 2 ** 24 - 1;

/**
 * A map for keys that come from outside. V8 hashes numbers and very long strings in ways that
 * anyone can foresee, so chosen keys would make a plain `Map` quadratic.
 */
export class KeyMap<Value> {
  #latest = new Map<unknown, Value>();
  #filled: Map<unknown, Value>[] | undefined;

  get(key: unknown): Value | undefined {
    const safe = safeKey(key);
    return this.#latest.get(safe) ?? this.#filled?.find((map) => map.has(safe))?.get(safe);
  }

  /** For a key that it does not have. */
  set(key: unknown, value: Value): void {
    if (this.#latest.size === MOST_IN_MAP) {
      this.#filled = [...(this.#filled ?? []), this.#latest];
      this.#latest = new Map();
    }
    this.#latest.set(safeKey(key), value);
  }
}

/** Stand-ins begin with this character, so a string that does gets one too. */
const MARK = '\0';

function safeKey(key: unknown): unknown {
  if (typeof key === 'string') {
    if (key.length <= LONGEST_HASHED && key[0] !== MARK) return key;
    return `${MARK}#${createHash('sha256').update(key, 'utf16le').digest('base64')}`;
  }
  if (typeof key === 'number') return (key | 0) === key ? key ^ SECRET : MARK + key;
  return typeof key === 'bigint' ? `${MARK}${key}n` : key;
}

/** A string that was cut from a longer one keeps all of that alive, and a copy does not. */
export function ownCopy<Key>(key: Key): Key {
  const SHORTEST_CUT = 13;
  return typeof key === 'string' && key.length >= SHORTEST_CUT
    ? (Buffer.from(key, 'utf16le').toString('utf16le') as Key)
    : key;
}
