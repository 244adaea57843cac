/** A seeded generator of numbers in [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
export function seeded(seed) {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Float32 scores, and labels that are 1 as often as their score says. */
export function scoredRows(rows, seed = 1) {
  const random = seeded(seed);
  const scores = new Float32Array(rows).map(random);
  return { labels: scores.map((score) => random() < score), scores };
}

export const oneOf = (random, items) => items[Math.floor(random() * items.length)];
