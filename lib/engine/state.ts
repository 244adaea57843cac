import type { Arity, Batch } from '../input/batch';
import type { ClassName } from '../input/class-names';
import type { Shape } from '../input/shape';
import type { Column } from '../input/tensor';
import type { Timing } from './context';
import type { GroupIds, Groups } from './groups';
import type { Update } from './update';

export const LABELS_AND_PREDICTIONS: Arity = { keys: 0, inputs: 2 };
export const RAGGED_ROWS: Arity = { keys: 0, inputs: 2, isRagged: true };
export const VALUES: Arity = { keys: 0, inputs: 1 };

/** One group of a state: all that a metric, a slice or a member remembers. */
export interface Place<S extends State = State> {
  readonly state: S;
  readonly group: number;
}

/**
 * What a metric remembers, for any number of groups of rows. A lone metric has the group 0; a
 * wrapper gives each of its slices another. A group that has had no rows takes no memory.
 *
 * A state changes only by the commits that it leaves with an `Update`, so one refusal anywhere in a
 * tree of states leaves all of them as they were.
 */
export abstract class State<Reading = unknown> {
  /** Whether a group is read by adding up its parts, as a window's steps are. */
  readonly poolsParts: boolean = false;

  /** States merge only if this is equal. */
  abstract get mergeKey(): string;

  /** States for which this is equal would always hold the same, so a set keeps one of them. */
  get shareKey(): string | undefined {
    return undefined;
  }

  get arity(): Arity {
    return LABELS_AND_PREDICTIONS;
  }

  /** About a millisecond's work, in elements. */
  get pieceSize(): number {
    return 2 ** 19;
  }

  /** Those of every window in the state. */
  get timings(): readonly Timing[] {
    return [];
  }

  /** Whether the batch means the same when it is cut along its first axis. */
  splits(_batch: Batch<Column>): boolean {
    return true;
  }

  /** The one way in for rows: each goes to its group. */
  abstract stage(batch: Batch, groups: Groups, update: Update): void;

  /** Adds the group `from[i]` of `other`, which has the same merge key, to the group `into[i]`. */
  abstract stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void;

  /** What a metric computes its result from. It is valid until the state next changes. */
  abstract at(group: number): Reading;

  abstract skippedIn(group: number): number;

  /** A group's rows, whatever their weights. NaN if it is not known. */
  rowCountOf(_group: number): number {
    return NaN;
  }

  /** No sum that reading or pooling the groups can form is larger than this. */
  abstract magnitude(): number;

  /** The states that this one is made of. */
  children(): Iterable<State> {
    return [];
  }

  /** The places that a group is made of. Those of one inner metric have the same label. */
  parts(_group: number): Iterable<readonly [label: string, place: Place]> {
    return [];
  }

  /** The shapes that its own groups' cells have, such as their numbers of classes. */
  extents(_group?: number): Iterable<Shape> {
    return [];
  }

  /** The classes that it has found in the data. */
  classNames(): readonly ClassName[] {
    return [];
  }

  abstract empty(): this;

  /** As `empty`, but it serves the same keys and expects the same shapes. See `Draft`. */
  skeleton(): this {
    return this.empty();
  }

  /** Plain data and typed arrays, which may alias the state. */
  abstract save(groups: GroupIds): unknown;

  /** Fills the first `count` groups of an empty state from what `save` gave, without trusting it. */
  abstract load(saved: unknown, count: number): void;
}
