import type { FloatArray } from '../../binding';
import { addon } from '../runtime/addon';
import { savedNumbers, savedRecord, verify } from '../serial/saved';

/** Scores, with their weights unless all are 1. A chunk never changes, so states may share it. */
export interface Chunk {
  readonly scores: FloatArray;
  readonly weights: Float64Array | undefined;
}

export const isDouble = ({ scores }: Chunk): boolean => scores.BYTES_PER_ELEMENT === 8;

function toFill<T extends FloatArray>(array: T): T {
  if (array.byteLength >= 2 ** 21) addon.expectFill(array);
  return array;
}

export function joinChunks(chunks: readonly Chunk[], double = chunks.some(isDouble)): Chunk {
  const length = chunks.reduce((sum, chunk) => sum + chunk.scores.length, 0);
  const scores = toFill(double ? new Float64Array(length) : new Float32Array(length));
  const weights = chunks.some((chunk) => chunk.weights)
    ? toFill(new Float64Array(length)).fill(1)
    : undefined;
  let at = 0;
  for (const chunk of chunks) {
    scores.set(chunk.scores, at);
    if (chunk.weights) weights?.set(chunk.weights, at);
    at += chunk.scores.length;
  }
  return { scores, weights };
}

/** A typed array costs some 200 bytes by itself, so chunks shorter than this are joined. */
const SHORT = 4096;

/** The scores of one class. They are a list of chunks, as growing one array would triple the peak. */
export class ScoreRun {
  #chunks: Chunk[] = [];
  #length = 0;
  #isSorted = false;

  get length(): number {
    return this.#length;
  }

  get weight(): number {
    const weightOf = ({ scores, weights }: Chunk): number =>
      weights?.reduce((sum, weight) => sum + weight, 0) ?? scores.length;
    return this.#chunks.reduce((sum, chunk) => sum + weightOf(chunk), 0);
  }

  get isDouble(): boolean {
    return this.#chunks.some(isDouble);
  }

  append(chunk: Chunk): void {
    if (chunk.scores.length === 0) return;
    this.#length += chunk.scores.length;
    this.#isSorted = false;
    // Joining like a binary counter copies each score only a few times.
    let last = chunk;
    for (
      let before = this.#chunks.at(-1);
      before && before.scores.length <= last.scores.length && last.scores.length < SHORT;
      before = this.#chunks.at(-1)
    ) {
      this.#chunks.pop();
      last = joinChunks([before, last]);
    }
    this.#chunks.push(last);
  }

  add(other: ScoreRun): void {
    for (const chunk of other.#chunks) this.append(chunk);
  }

  sorted(double: boolean): Chunk {
    if (!this.#isSorted || isDouble(this.#chunks[0]) !== double) {
      const joined = joinChunks(this.#chunks, double);
      addon.sortScores(joined.scores, joined.weights);
      this.#chunks = [joined];
      this.#isSorted = true;
    }
    return this.#chunks[0];
  }

  save(): unknown {
    const { scores, weights = null } =
      this.#chunks.length === 1 ? this.#chunks[0] : joinChunks(this.#chunks);
    return { scores, weights };
  }

  load(saved: unknown): void {
    const { scores, weights } = savedRecord(saved, 'scores');
    verify(
      (scores instanceof Float32Array || scores instanceof Float64Array) && !scores.includes(NaN),
      'scores',
    );
    this.append({
      scores,
      weights:
        weights === null ? undefined : savedNumbers(weights, scores.length, (weight) => weight > 0),
    });
  }
}
