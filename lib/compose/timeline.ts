import type { Context } from '../engine/context';
import { Step } from './step';

const FAN_OUT = 16;

/** `FAN_OUT ** level` steps, beginning at a multiple of that. */
interface Span {
  /** The number of steps in it that have rows. */
  count: number;
  summary?: Step | undefined;
}

/**
 * A window's steps by index. Spans of 16 steps, of 16 such spans and so on each keep their sum once
 * it has been asked for, so any range of steps is the sum of a few, and a late row spoils only the
 * spans that it lies in.
 */
export class Timeline {
  readonly steps = new Map<number, Step>();
  /** From level 1 up. */
  readonly #levels: Map<number, Span>[] = [];
  /** No step is older. */
  #oldest = Infinity;
  #lastAsked: { first: number; end: number; summary: Step | undefined } | undefined;

  /** No range that is asked for will be longer than `length`. */
  constructor(length: number) {
    for (let size = FAN_OUT; size < length; size *= FAN_OUT) this.#levels.push(new Map());
  }

  /** Adds a step, or notes that it has changed. */
  set(index: number, step: Step): void {
    this.#forgetSums(index, this.steps.has(index) ? 0 : 1);
    this.steps.set(index, step);
    this.#oldest = Math.min(this.#oldest, index);
  }

  deleteBefore(oldest: number): void {
    const gap = oldest - this.#oldest;
    if (!(gap > 0)) return;
    const candidates =
      gap < this.steps.size
        ? Array.from({ length: gap }, (_, i) => this.#oldest + i)
        : this.steps.keys();
    let next = gap < this.steps.size ? oldest : Infinity;
    for (const index of candidates) {
      if (index >= oldest) next = Math.min(next, index);
      else if (this.steps.delete(index)) this.#forgetSums(index, -1);
    }
    this.#oldest = next;
  }

  #forgetSums(index: number, added: number): void {
    const asked = this.#lastAsked;
    if (asked && index >= asked.first && index < asked.end) this.#lastAsked = undefined;
    let at = index;
    for (const spans of this.#levels) {
      at = Math.floor(at / FAN_OUT);
      const count = (spans.get(at)?.count ?? 0) + added;
      if (count > 0) spans.set(at, { count });
      else spans.delete(at);
    }
  }

  /** The sum of the steps from `first` up to `end`; undefined if there are none. */
  summaryOf(first: number, end: number, context: Context): Step | undefined {
    if (this.#lastAsked?.first !== first || this.#lastAsked.end !== end) {
      this.#lastAsked = undefined;
      const pieces = this.#piecesOf(first, end, this.#levels.length, context);
      this.#lastAsked = { first, end, summary: Step.summaryOf(pieces, context) };
    }
    return this.#lastAsked.summary;
  }

  /** Covers a range with spans of the given level and below, in order. */
  #piecesOf(first: number, end: number, level: number, context: Context): Step[] {
    const size = FAN_OUT ** level;
    const pieces: Step[] = [];
    // Counted from 0, since far from 0 adding 1 may change nothing.
    const firstSpan = Math.floor(first / size);
    for (let nth = 0; nth <= Math.floor((end - 1) / size) - firstSpan; nth++) {
      const at = firstSpan + nth;
      if (level === 0) {
        const step = this.steps.get(at);
        if (step) pieces.push(step);
        continue;
      }
      const span = this.#levels[level - 1].get(at);
      if (!span) continue;
      const [low, high] = [Math.max(first, at * size), Math.min(end, (at + 1) * size)];
      if (high - low < size) {
        pieces.push(...this.#piecesOf(low, high, level - 1, context));
      } else {
        span.summary ??= Step.summaryOf(this.#piecesOf(low, high, level - 1, context), context);
        if (span.summary) pieces.push(span.summary);
      }
    }
    return pieces;
  }
}
