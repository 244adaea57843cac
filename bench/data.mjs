// Synthetic, seeded data. A longer column starts with the values of a shorter one.

/**
 * @typedef {object} Batch
 * @property {Float32Array | Uint8Array} labels One for each score, or a class id for each row.
 * @property {Float32Array | Float64Array} scores
 * @property {Float32Array} [weights]
 * @property {number} [width] The scores in a row, if more than one.
 */

/** @param {number} seed */
export function seeded(seed) {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    // Marsaglia's xorshift, cut to the 24 bits that float32 keeps.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x9e3779b1) >>> 8) / 2 ** 24;
  };
}

/**
 * @param {number} length
 * @param {number} seed
 * @param {(random: () => number, index: number) => number} valueAt
 */
function column(length, seed, valueAt) {
  const random = seeded(seed);
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(random, i);
  return values;
}

/** @param {() => number} random A triangular distribution on (-1, 1). */
const noise = (random) => random() + random() - 1;

/** @param {number} logit */
const sigmoid = (logit) => 1 / (1 + Math.exp(-logit));

/** Columns of one length. Each is made at its first use, so a suite pays only for its own. */
export class Data {
  /** @type {Map<string, Float32Array>} */
  #columns = new Map();

  /** @param {number} length */
  constructor(length) {
    this.length = length;
  }

  /** @param {number} length */
  atMost(length) {
    return new Data(Math.min(this.length, length));
  }

  /**
   * @param {string} name
   * @param {Parameters<typeof column>[2]} valueAt
   */
  #column(name, valueAt, length = this.length) {
    const seed = [...name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, 0);
    const values = this.#columns.get(name) ?? column(length, seed, valueAt);
    this.#columns.set(name, values);
    return values;
  }

  /** Even scores, and labels that are 1 as often as their score says. */
  uniform() {
    const scores = this.#column('uniform', (random) => random());
    return { labels: this.#column('labels', (random, i) => +(random() < scores[i])), scores };
  }

  weighted() {
    return { ...this.uniform(), weights: this.#column('weights', (random) => random()) };
  }

  /** A confident model that is wrong on 3% of the rows. */
  logits() {
    const { labels } = this.uniform();
    const scores = this.#column('logits', (random, i) => {
      const side = (2 * labels[i] - 1) * (random() < 0.03 ? -1 : 1);
      return 8 * (side + noise(random));
    });
    return { labels, scores };
  }

  /** The same model's probabilities, most of which lie in the grid's two end buckets. */
  peaked() {
    const { labels, scores } = this.logits();
    return { labels, scores: this.#column('peaked', (_, i) => sigmoid(scores[i])) };
  }

  /** About one positive in a thousand, and scores as small. */
  rare() {
    const scores = this.#column('rare', (random) => sigmoid(4 * noise(random) - 8));
    return { labels: this.#column('rare labels', (random, i) => +(random() < scores[i])), scores };
  }

  /** Both classes crowded against 1. */
  saturated() {
    const { labels } = this.uniform();
    const logitAt = (/** @type {() => number} */ random, /** @type {number} */ i) =>
      7 + 2 * labels[i] + 4 * noise(random);
    return {
      labels,
      scores: this.#column('saturated', (random, i) => sigmoid(logitAt(random, i))),
    };
  }

  /**
   * Even scores, of which a tenth are relevant, with grades from 1 to 3. High scores are more often.
   * @param {number} queries
   * @param {number} width
   */
  queries(queries, width) {
    const length = queries * width;
    const scores = this.#column('query scores', (random) => random(), length);
    const gradeAt = (/** @type {() => number} */ random, /** @type {number} */ i) =>
      random() < 0.2 * scores[i] ? 1 + Math.floor(3 * random()) : 0;
    return { labels: this.#column('grades', gradeAt, length), scores, width };
  }

  /** @param {number} width Rows of that many scores, with a label for each score. */
  table(width) {
    return prefix({ ...this.uniform(), width }, this.length);
  }

  /** @param {number} width Rows of that many scores. In half, the label is set to the best class. */
  classes(width) {
    const { scores } = this.table(width);
    /** @type {Parameters<typeof column>[2]} */
    const labelAt = (random, row) =>
      random() < 0.5 ? argMax(scores, row * width, width) : Math.floor(random() * width);
    const labels = this.#column(`${width} classes`, labelAt, scores.length / width);
    return { labels, scores, width };
  }

  /** @param {number} count Integer keys below it, in random order. */
  keys(count) {
    return new Int32Array(column(this.length, count, (random) => Math.floor(random() * count)));
  }

  /** @param {number} count The same groups as `keys`, under numbers from all over 32 bits. */
  scatteredKeys(count) {
    return this.keys(count).map((key) => {
      // Each step is one to one, and the shift keeps the keys from being evenly spaced.
      const mixed = Math.imul(key, 0x85ebca6b);
      return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    });
  }
}

/**
 * The index, from `start`, of the first of the highest scores in a row.
 * @param {Batch['scores']} scores
 * @param {number} start
 * @param {number} width
 */
export function argMax(scores, start, width) {
  let best = 0;
  let highest = scores[start];
  for (let i = 1; i < width; i++) {
    if (scores[start + i] > highest) {
      highest = scores[start + i];
      best = i;
    }
  }
  return best;
}

/**
 * The whole rows among the first `count` scores, without a copy.
 * @param {Batch} batch
 * @param {number} count
 * @returns {Batch}
 */
export function prefix({ labels, scores, weights, width }, count) {
  const end = count - (count % (width ?? 1));
  return {
    labels: labels.subarray(0, labels.length === scores.length ? end : end / (width ?? 1)),
    scores: scores.subarray(0, end),
    weights: weights?.subarray(0, end),
    width,
  };
}

/** @param {Batch} batch */
export function arraysOf({ labels, scores, weights }) {
  return weights ? [labels, scores, weights] : [labels, scores];
}

/**
 * @param {Batch} batch
 * @param {ArrayLike<number>} array One of its arrays.
 */
export function shapeIn({ scores, width }, { length }) {
  return width && length === scores.length ? [length / width, width] : [length];
}

/** @typedef {import('./library.mjs').Input} Input */

/**
 * The arguments of `updateState`.
 * @param {Batch} batch
 */
export function argumentsOf(batch) {
  const inputs = arraysOf(batch).map((data) =>
    batch.width ? { data, shape: shapeIn(batch, data) } : data,
  );
  return /** @type {[Input, Input, Input?]} */ (inputs);
}
