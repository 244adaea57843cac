import { fingerprint } from '../base/fingerprint';
import type { Arity, Batch } from '../input/batch';
import type { Column } from '../input/tensor';
import { savedCount, savedList, savedRecord, verify } from '../serial/saved';
import { type Commit, commitAll, type Grouping, State } from '../states/state';
import type { Composite, Part } from './shapes';

/** Which state each member reads. */
interface Plan {
  readonly places: ReadonlyMap<string, number>;
  readonly arity: Arity;
  readonly meaning: string;
}

/** The states of a `MetricSet`'s members, each distinct one once. */
export class SharedStates extends State implements Composite {
  private constructor(
    private readonly plan: Plan,
    private readonly states: readonly State[],
  ) {
    super();
  }

  /** `members` have the class and the empty state of each member, by name. */
  static of(members: ReadonlyMap<string, { className: string; state: State }>): SharedStates {
    const states: State[] = [];
    const known = new Map<unknown, number>();
    const places = new Map<string, number>();
    const meanings: unknown[] = [];
    // Sorted, so that sets that list the same members in another order can merge.
    for (const [name, { className, state }] of [...members].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const identity = state.identity ?? state;
      const place = known.get(identity) ?? states.push(state) - 1;
      known.set(identity, place);
      places.set(name, place);
      meanings.push([name, className, place, state.meaning]);
    }
    const keys = states.reduce((most, state) => Math.max(most, state.arity.keys), 0);
    return new SharedStates(
      { places, arity: { keys, inputs: states[0].arity.inputs }, meaning: fingerprint(meanings) },
      states,
    );
  }

  member(name: string): State {
    return this.states[this.plan.places.get(name) as number];
  }

  *parts(): Generator<Part> {
    for (const [name, place] of this.plan.places) yield [`.${name}`, this.states[place]];
  }

  get meaning(): string {
    return this.plan.meaning;
  }

  override get arity(): Arity {
    return this.plan.arity;
  }

  get skipped(): number {
    return this.states.reduce((most, state) => Math.max(most, state.skipped), 0);
  }

  override get pieceSize(): number {
    return 1 / this.states.reduce((work, state) => work + 1 / state.pieceSize, 0);
  }

  override splits(batch: Batch<Column>): boolean {
    return this.states.every((state) => state.splits(batch));
  }

  stage(batch: Batch): Commit {
    return commitAll(this.states.map((state) => state.stage(batch)));
  }

  override update(batch: Batch): void {
    if (this.states.length === 1) this.states[0].update(batch);
    else super.update(batch);
  }

  override updateQuickly(yTrue: unknown, yPred: unknown): boolean {
    return this.states.length === 1 && this.states[0].updateQuickly(yTrue, yPred);
  }

  override fill(batch: Batch): void {
    for (const state of this.states) state.fill(batch);
  }

  override fillGroups(batch: Batch, grouping: () => Grouping<State>): boolean {
    const ofOnlyState = (): Grouping<State> => {
      const sets = grouping();
      return { ...sets, destination: (number) => (sets.destination(number) as this).states[0] };
    };
    return this.states.length === 1 && this.states[0].fillGroups(batch, ofOnlyState);
  }

  stageMerge(other: this): Commit {
    return commitAll(this.states.map((state, i) => state.stageMerge(other.states[i])));
  }

  empty(): this {
    return new SharedStates(
      this.plan,
      this.states.map((state) => state.empty()),
    ) as this;
  }

  override draft(): this {
    return new SharedStates(
      this.plan,
      this.states.map((state) => state.draft()),
    ) as this;
  }

  reset(): void {
    for (const state of this.states) state.reset();
  }

  /** The places are saved too, so that a later version may share states differently. */
  save(): unknown {
    return {
      places: [...this.plan.places.values()],
      states: this.states.map((state) => state.save()),
    };
  }

  load(saved: unknown): void {
    const record = savedRecord(saved, 'members');
    const places = savedList(record.places, 'members').map((place) => savedCount(place, 'members'));
    const states = savedList(record.states, 'members');
    verify(
      `${places}` === `${[...this.plan.places.values()]}` && states.length === this.states.length,
      'members',
    );
    for (const [i, state] of this.states.entries()) state.load(states[i]);
  }
}
