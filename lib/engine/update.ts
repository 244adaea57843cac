import type { ClassName } from '../input/class-names';
import type { Shape } from '../input/shape';
import type { MemberPath } from './blame';
import type { Context } from './context';
import type { GroupIds } from './groups';
import { type Amounts, type Job, reduce } from './reduce';
import type { State } from './state';
import { skipTogether, type Twins } from './twins';

/** Why states are being changed, which decides what is checked. */
export type Purpose =
  /** A caller adds rows, or another metric. */
  | 'rows'
  | 'merge'
  /** What has been accepted moves elsewhere, and nothing is refused again. */
  | 'copy'
  /** A copy that will be read many times, so its sums are worth adding up at once. */
  | 'pool'
  /** A copy that serves every key, so that it can stand in for its sources in a later one. */
  | 'summary';

export interface PlannedJob extends Job {
  commit(amounts: Amounts): void;
}

/**
 * One change to a tree of states, in three steps. The states stage their work here, which may throw.
 * `prepare` reads the batch, once for all of them, and may throw. `commit` cannot fail.
 */
export class Update {
  readonly jobs: PlannedJob[] = [];
  /** The jobs of a `Compared`, in pairs. */
  readonly twins: Twins[] = [];
  /** A bound on what the change adds to `State.magnitude`. */
  magnitude = 0;
  /** The shapes that it brings, with the merge keys of the states that get them. */
  readonly extents: [mergeKey: string, extent: Shape][] = [];
  /** The same for the classes that it adds. */
  readonly classNames: [mergeKey: string, names: readonly ClassName[]][] = [];
  /** The windows and sets of folds that it reaches. */
  readonly pools: [state: State, groups: GroupIds][] = [];
  addsKeys = false;
  /** The members whose state is being staged. After a refusal, those that it came from. */
  members: MemberPath | undefined = undefined;
  /** Whether more rows like these, with values that the jobs' checks allow, are sure to be taken. */
  isRepeatable = true;

  #amounts: readonly Amounts[] = [];
  readonly #commits: (() => void)[] = [];

  constructor(
    readonly context: Context,
    readonly purpose: Purpose,
  ) {}

  get isChecked(): boolean {
    return this.purpose === 'rows' || this.purpose === 'merge';
  }

  /** Commits run in order, after those of the jobs. */
  onCommit(commit: () => void): void {
    this.#commits.push(commit);
  }

  /** `commit` must follow before any other update is prepared. */
  prepare(): this {
    this.#amounts = reduce(this.jobs);
    if (this.twins.length > 0 && skipTogether(this.jobs, this.twins, this.#amounts))
      this.#amounts = reduce(this.jobs);
    for (const { magnitude } of this.#amounts) this.magnitude += magnitude;
    return this;
  }

  commit(): void {
    for (let i = 0; i < this.jobs.length; i++) this.jobs[i].commit(this.#amounts[i]);
    for (const commit of this.#commits) commit();
  }
}
