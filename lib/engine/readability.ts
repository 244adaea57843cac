import { ValueError, type ValueErrorCode } from '../base/errors';
import type { ClassName } from '../input/class-names';
import { type Shape, sameShape } from '../input/shape';
import { FoundNames } from './class-names';
import { checkPooledShapes } from './shapes';
import type { Place, State } from './state';
import type { Update } from './update';

/** So far below the largest double that no rounding, and no buffered rows, can close the gap. */
const SAFE_MAGNITUDE = 1e300;

/**
 * Whatever is accepted must be readable. Some things can spoil that and yet be seen by no one state:
 * sums that overflow only together, and shapes or classes that clash between steps or folds. This
 * keeps enough of an account to see at once that an ordinary update does neither.
 */
export class Readability {
  magnitude = 0;
  /** Whether some inner metric has had two shapes. */
  hasMixedShapes = false;
  #shapes: Map<string, Shape> | undefined;
  #names: FoundNames | undefined;

  /** Looks at a whole state. Throws if a window in it has mixed shapes. */
  static of(state: State, code: ValueErrorCode): Readability {
    const account = new Readability();
    const visit = (each: State): void => {
      for (const shape of each.extents()) account.#note(each.mergeKey, shape);
      account.#noteNames(each.mergeKey, each.classNames(), code);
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

  /** If not, a batch like the last may yet be refused, as by a slice of another shape. */
  get isOrdinary(): boolean {
    return this.magnitude < SAFE_MAGNITUDE && !this.hasMixedShapes;
  }

  /** If so, the update has to be tried on a copy. */
  isInDoubt({ magnitude, extents, classNames, pools }: Update): boolean {
    if (!(this.magnitude + magnitude < SAFE_MAGNITUDE)) return true;
    if (classNames.length > 0 && !this.#hasRoomFor(classNames)) return true;
    return pools.length > 0 && extents.length > 0 && this.#mayMix(extents, pools);
  }

  #hasRoomFor(classNames: Update['classNames']): boolean {
    const count = classNames.reduce((sum, [, names]) => sum + names.length, 0);
    const found = this.#names ?? new FoundNames();
    return count === 0 || classNames.every(([key, names]) => found.hasRoomFor(key, names, count));
  }

  #mayMix(extents: Update['extents'], pools: Update['pools']): boolean {
    if (!this.hasMixedShapes) {
      const after = new Readability();
      after.#shapes = new Map(this.#shapes);
      for (const [mergeKey, shape] of extents) after.#note(mergeKey, shape);
      return after.hasMixedShapes;
    }
    // Slices that each have a window may differ for good, so only those that are reached count.
    return pools.some(([state, groups]) =>
      Array.from(groups).some((group) => Readability.#wouldMix({ state, group }, extents)),
    );
  }

  static #wouldMix(window: Place, extents: Update['extents']): boolean {
    const account = new Readability();
    const visit = ({ state, group }: Place): void => {
      for (const shape of state.extents(group)) account.#note(state.mergeKey, shape);
      for (const [, part] of state.parts(group)) visit(part);
    };
    visit(window);
    for (const [mergeKey, shape] of extents) account.#note(mergeKey, shape);
    return account.hasMixedShapes;
  }

  add({ magnitude, extents, classNames }: Update): void {
    for (const [mergeKey, names] of classNames) this.#noteNames(mergeKey, names, 'ERR_TYPE');
    this.magnitude += magnitude;
    for (const [mergeKey, shape] of extents) this.#note(mergeKey, shape);
  }

  #noteNames(mergeKey: string, names: readonly ClassName[], code: ValueErrorCode): void {
    if (names.length === 0) return;
    this.#names ??= new FoundNames();
    this.#names.add(mergeKey, names, code);
  }

  #note(mergeKey: string, shape: Shape): void {
    this.#shapes ??= new Map();
    this.hasMixedShapes ||= !sameShape(this.#shapes.get(mergeKey) ?? shape, shape);
    this.#shapes.set(mergeKey, shape);
  }
}
