import { ValueError } from '../base/errors';
import {
  type Arity,
  type Batch,
  elementsOf,
  isInMemory,
  piecesOf,
  readInputs,
  wholeBatch,
  withKeys,
} from '../input/batch';
import type { Column } from '../input/tensor';
import { addingRows, copyOfPlace, merging } from './changes';
import { Context, type Timing } from './context';
import { Draft } from './draft';
import { MOST_KEYS, ROOT, TooManyKeys } from './groups';
import { Readability } from './readability';
import { SmallBatchBuffer } from './small-batch-buffer';
import type { Place, State } from './state';
import type { Update } from './update';

/** Where a metric finds what it remembers: in its own store, or inside a wrapper's. */
export interface Source<Reading = unknown> {
  /** Up to date, and valid until the next change. */
  place(): Place<State<Reading>>;
}

/** A source that stays at one place. */
export class FixedSource<Reading> implements Source<Reading> {
  constructor(private readonly fixed: Place<State<Reading>>) {}

  place(): Place<State<Reading>> {
    return this.fixed;
  }
}

export function read<Reading>(source: Source<Reading>): Reading {
  const { state, group } = source.place();
  return state.at(group);
}

/** How often an asynchronous update starts again before it stops letting others in. */
const RESTARTS = 2;

/** A live state, and every way in which it is changed. Each change is made whole or not at all. */
export class Store<Reading = unknown> implements Source<Reading> {
  readonly arity: Arity;
  readonly #timings: readonly Timing[];
  #state: State<Reading>;
  #readability = new Readability();
  #buffer: SmallBatchBuffer | undefined;
  #keyChanges = 0;
  #isChanging = false;

  /** The state is empty. */
  constructor(state: State<Reading>) {
    this.#state = state;
    this.arity = state.arity;
    this.#timings = state.timings;
  }

  /** A store for a state that is already filled, and is no one else's. */
  static holding<Reading>(state: State<Reading>): Store<Reading> {
    const store = new Store(state);
    store.#readability = Readability.of(state, 'ERR_FORMAT');
    return store;
  }

  /** A store that holds what a source does, and does not change with it. */
  static copying<Reading>(source: Source<Reading>): Store<Reading> {
    return Store.holding(copyOfPlace(source.place()));
  }

  place(): Place<State<Reading>> {
    return { state: this.#settled(), group: 0 };
  }

  /** Takes the arguments of `updateState`. */
  addArguments(args: readonly unknown[], timeMs?: number): void {
    const context = this.#timings.length > 0 ? new Context(timeMs) : undefined;
    if (!this.#buffer?.takesAsTheyAre(args, context)) this.#readAndAdd(args, context);
  }

  #readAndAdd(args: readonly unknown[], context: Context | undefined): void {
    const inputs = readInputs(args, this.arity);
    if (this.#buffer?.takes(inputs, args, context)) return;
    const batch = withKeys(inputs, args, this.arity);
    const update = this.add(batch, context);
    if (update && SmallBatchBuffer.suits(batch) && this.#mayRepeat(update)) {
      this.#buffer ??= new SmallBatchBuffer(this.arity, this.#timings, () => this.#flush(true));
      this.#buffer.expect(batch, update);
    }
  }

  /** Gives the update if it took only one. */
  add(batch: Batch<Column>, context = new Context()): Update | undefined {
    const state = this.#settled();
    if (isInMemory(batch) || !this.#isWorthCutting(batch)) {
      try {
        return this.#addWhole(isInMemory(batch) ? batch : wholeBatch(batch), context);
      } catch (error) {
        if (!(error instanceof TooManyKeys)) throw error;
      }
    }
    const draft = new Draft(state, context);
    for (const piece of piecesOf(batch, MOST_KEYS)) draft.add(piece);
    this.#change((live) => draft.joining(live, context), context, false);
    return undefined;
  }

  /** As `add`, pausing before each piece. No thread reads the batch during a pause. */
  addInSteps(batch: Batch<Column>, signal: AbortSignal | null): Iterator<void> {
    const context = new Context();
    for (const timing of this.#timings) context.clockStep(timing);
    return this.#steps(batch, context, signal);
  }

  *#steps(batch: Batch<Column>, context: Context, signal: AbortSignal | null): Generator<void> {
    signal?.throwIfAborted();
    const { pieceSize } = this.#state;
    const isLarge = elementsOf(batch) > pieceSize && this.#state.splits(batch);
    for (let attempt = 0; isLarge && attempt <= RESTARTS; attempt++) {
      const state = this.#settled();
      const keyChanges = this.#keyChanges;
      const draft = new Draft(state, context);
      for (const piece of piecesOf(batch, pieceSize)) {
        draft.add(piece);
        yield;
        signal?.throwIfAborted();
        if (this.#state !== state) break;
      }
      // The draft chose which keys to serve by those that the state had. If that choice is out of
      // date, a key's rows would end up partly in its slice and partly in the overflow.
      const isOutdated =
        this.#settled() !== state || (context.hasOverflowed && this.#keyChanges !== keyChanges);
      if (isOutdated) continue;
      const arrival = new Context();
      this.#change((live) => draft.joining(live, arrival), arrival, false);
      return;
    }
    this.add(batch, new Context(undefined, context));
  }

  /** The source has this state's merge key. */
  mergeOne(source: Source): void {
    const context = new Context();
    const other = source === this ? Store.copying(source) : Store.#of(source);
    const { state, group } = other.place();
    const { magnitude } = other.#readability;
    const updateOf = (live: State): Update => {
      const update = merging(live, state, 'merge', [group], ROOT, context);
      update.magnitude = magnitude;
      return update;
    };
    this.#change(updateOf, context, true);
  }

  /** As `mergeOne`, for all of them or none. Each may change once the next has been asked for. */
  mergeAll(sources: Iterable<Source>): void {
    const context = new Context();
    const draft = new Draft(this.#settled(), context);
    for (const source of sources) {
      const other = Store.#of(source);
      draft.merge(other.place(), other.#readability.magnitude);
    }
    this.#change((live) => draft.joining(live, context), context, true);
  }

  /** A view is copied, as measuring it where it lies would read all the other slices too. */
  static #of(source: Source): Store {
    return source instanceof Store ? source : Store.copying(source);
  }

  reset(): void {
    this.#checkIdle();
    this.#buffer?.drain();
    this.#state = this.#state.empty();
    this.#readability = new Readability();
  }

  #isWorthCutting(batch: Batch<Column>): boolean {
    return elementsOf(batch) > this.#state.pieceSize / 8 && this.#state.splits(batch);
  }

  #settled(): State<Reading> {
    if (this.#buffer?.isOpen) this.#flush(false);
    return this.#state;
  }

  #flush(goesOn: boolean): void {
    const buffer = this.#buffer as SmallBatchBuffer;
    const held = buffer.drain();
    const update = held && this.#addWhole(held.batch, held.context);
    if (goesOn && (!update || this.#mayRepeat(update))) buffer.reopen();
  }

  #mayRepeat(update: Update): boolean {
    return update.isRepeatable && update.jobs.length > 0 && this.#readability.isOrdinary;
  }

  #addWhole(batch: Batch, context: Context): Update {
    return this.#change((state) => addingRows(state, batch, context), context, false);
  }

  /** What has been staged, such as the numbers of new slices, holds only while nothing else changes. */
  #checkIdle(): void {
    if (!this.#isChanging) return;
    throw new ValueError(
      'ERR_OPTION',
      'A metric cannot be changed from inside its own update or merge. Change it afterwards.',
    );
  }

  #change(updateOf: (state: State) => Update, context: Context, isMerge: boolean): Update {
    this.#checkIdle();
    this.#settled();
    this.#isChanging = true;
    try {
      return this.#apply(updateOf, context, isMerge);
    } finally {
      this.#isChanging = false;
    }
  }

  #apply(updateOf: (state: State) => Update, context: Context, isMerge: boolean): Update {
    let update = updateOf(this.#state);
    if (this.#readability.isInDoubt(update)) {
      const trial = copyOfPlace({ state: this.#state, group: 0 }, context);
      updateOf(trial).commit();
      const readability = Readability.after(update, trial, isMerge);
      update = updateOf(this.#state);
      this.#readability = readability;
    } else {
      this.#readability.add(update);
    }
    if (update.addsKeys) this.#keyChanges++;
    update.commit();
    return update;
  }
}
