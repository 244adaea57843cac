import type { Batch } from '../input/batch';
import { addingRows, merging } from './changes';
import type { Context } from './context';
import { ROOT } from './groups';
import type { Place, State } from './state';
import type { Update } from './update';

/**
 * Gathers a change that takes several steps, such as the pieces of a large batch, beside the live
 * state that it is for. It cannot be read: all it can become is one update of that state.
 */
export class Draft {
  readonly #state: State;
  #magnitude = 0;

  constructor(
    live: State,
    private readonly context: Context,
  ) {
    this.#state = live.skeleton();
  }

  add(batch: Batch): void {
    this.#take(addingRows(this.#state, batch, this.context));
  }

  merge({ state, group }: Place, magnitude: number): void {
    this.#magnitude += magnitude;
    this.#take(merging(this.#state, state, 'merge', [group], ROOT, this.context));
  }

  #take(update: Update): void {
    update.commit();
    this.#magnitude += update.magnitude;
  }

  /** `context` tells the time at which it arrives. */
  joining(live: State, context: Context): Update {
    const update = merging(live, this.#state, 'merge', ROOT, ROOT, context);
    update.magnitude = this.#magnitude;
    return update;
  }
}
