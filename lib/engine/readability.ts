import { ValueError, type ValueErrorCode } from '../base/errors';
import { type Shape, sameShape } from '../input/tensor';
import { checkPooledShapes } from './shapes';
import type { State } from './state';
import type { Update } from './update';

/** So far below the largest double that no rounding, and no buffered rows, can close the gap. */
const SAFE_MAGNITUDE = 1e300;

/**
 * Whatever is accepted must be readable. Two things can spoil that and yet be seen by no one state:
 * sums that overflow only together, and shapes that differ between steps or folds. This
 * keeps enough of an account to see at once that an ordinary update does neither.
 */
export class Readability {
  magnitude = 0;
  /** Whether some inner metric has had two shapes. */
  hasMixedShapes = false;
  #shapes: Map<string, Shape> | undefined;

  /** Looks at a whole state. Throws if a window in it has mixed shapes. */
  static of(state: State, code: ValueErrorCode): Readability {
    const account = new Readability();
    const visit = (each: State): void => {
      for (const shape of each.extents()) account.#note(each.mergeKey, shape);
      for (const child of each.children()) visit(child);
    };
    visit(state);
    if (account.hasMixedShapes) checkPooledShapes({ state, group: 0 }, code);
    account.magnitude = state.magnitude();
    return account;
  }

  /** As `of`, for a state that an update has been tried on. */
  static after(update: Update, trial: State, isMerge: boolean): Readability {
    const account = Readability.of(trial, isMerge ? 'ERR_MERGE' : 'ERR_SHAPE');
    if (Number.isFinite(account.magnitude) || update.magnitude === 0) return account;
    throw new ValueError(
      isMerge ? 'ERR_MERGE' : 'ERR_VALUE',
      'Adding this would overflow the sum of the values or of the weights.',
    );
  }

  get isOrdinary(): boolean {
    return this.magnitude < SAFE_MAGNITUDE && !this.hasMixedShapes;
  }

  /** If so, the update has to be tried on a copy. */
  isInDoubt({ magnitude, extents }: Update, hasPools: boolean): boolean {
    if (!(this.magnitude + magnitude < SAFE_MAGNITUDE)) return true;
    if (!hasPools || extents.length === 0) return false;
    const after = new Readability();
    after.#shapes = new Map(this.#shapes);
    for (const [mergeKey, shape] of extents) after.#note(mergeKey, shape);
    return this.hasMixedShapes || after.hasMixedShapes;
  }

  add({ magnitude, extents }: Update): void {
    this.magnitude += magnitude;
    for (const [mergeKey, shape] of extents) this.#note(mergeKey, shape);
  }

  #note(mergeKey: string, shape: Shape): void {
    this.#shapes ??= new Map();
    this.hasMixedShapes ||= !sameShape(this.#shapes.get(mergeKey) ?? shape, shape);
    this.#shapes.set(mergeKey, shape);
  }
}
