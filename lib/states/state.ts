import { type Arity, type Batch, isInMemory, piecesOf, wholeBatch } from '../input/batch';
import type { Column } from '../input/tensor';

/** The second half of a change. It cannot fail, and must run before the state changes otherwise. */
export type Commit = () => void;

export const NO_CHANGE: Commit = () => {};

export function commitAll(commits: readonly Commit[]): Commit {
  return () => {
    for (const commit of commits) commit();
  };
}

/** Row i belongs to `destination(numbers[i])`, where the numbers are below `count`. */
export interface Grouping<Destination> {
  readonly numbers: Int32Array;
  readonly count: number;
  destination(number: number): Destination;
}

export const LABELS_AND_PREDICTIONS: Arity = { keys: 0, inputs: 2 };
export const VALUES: Arity = { keys: 0, inputs: 1 };

/**
 * What a metric remembers. Every change has two steps, so that one refusal anywhere in a tree of
 * states leaves all of them as they were.
 */
export abstract class State {
  /** States merge only if this is equal. */
  abstract get meaning(): string;

  /** States with the same identity would always hold the same, so they can be one state. */
  get identity(): string | undefined {
    return undefined;
  }

  abstract get skipped(): number;

  get arity(): Arity {
    return LABELS_AND_PREDICTIONS;
  }

  /** About a millisecond's work, in elements. */
  get pieceSize(): number {
    return 2 ** 19;
  }

  /** Whether the batch means the same when it is cut along its first axis. */
  splits(_batch: Batch<Column>): boolean {
    return true;
  }

  /** Reads a batch and changes nothing. */
  abstract stage(batch: Batch): Commit;

  /** Checks `other`, which has the same meaning, and changes nothing. They will share no memory. */
  abstract stageMerge(other: this): Commit;

  /** Stages and commits. A state overrides this where one step is faster. */
  update(batch: Batch): void {
    this.stage(batch)();
  }

  /** A shortcut for a tiny batch, taken before the arguments are read. False if it does not apply. */
  updateQuickly(_yTrue: unknown, _yPred: unknown): boolean {
    return false;
  }

  /** As `update`, for a draft: after an error the state may be half changed. */
  fill(batch: Batch): void {
    this.update(batch);
  }

  /**
   * A shortcut for slices, which spares sorting a large batch by key: `fill` for several drafts like
   * this state at once. `grouping` is asked only if the shortcut may apply. False if it does not.
   */
  fillGroups(_batch: Batch, _grouping: () => Grouping<State>): boolean {
    return false;
  }

  abstract empty(): this;

  /** An empty state in which to gather a change, and then to merge into this one. */
  draft(): this {
    return this.empty();
  }

  abstract reset(): void;

  /** Plain data and typed arrays, which may alias the state. */
  abstract save(): unknown;

  /** Fills an empty state from what `save` gave, which it must not trust. */
  abstract load(saved: unknown): void;
}

function piecesFor(state: State, batch: Batch<Column>, size = state.pieceSize): Iterable<Batch> {
  return state.splits(batch) ? piecesOf(batch, size) : [wholeBatch(batch)];
}

export function stageInPieces(state: State, batch: Batch<Column>, size?: number): Commit {
  const draft = state.draft();
  for (const piece of piecesFor(state, batch, size)) draft.fill(piece);
  return state.stageMerge(draft);
}

export function feed(state: State, batch: Batch<Column>): void {
  if (isInMemory(batch)) state.update(batch);
  else stageInPieces(state, batch)();
}

/** As `feed`, pausing before each piece. No thread reads the batch during a pause. */
export function* feedInSteps(
  state: State,
  batch: Batch<Column>,
  signal: AbortSignal | null,
): Generator<void> {
  const draft = state.draft();
  signal?.throwIfAborted();
  for (const piece of piecesFor(state, batch)) {
    draft.fill(piece);
    yield;
    signal?.throwIfAborted();
  }
  state.stageMerge(draft)();
}
