import { fingerprint } from '../base/fingerprint';
import type { Readers } from '../engine/blame';
import type { Timing } from '../engine/context';
import type { GroupIds, Groups } from '../engine/groups';
import { type Place, State } from '../engine/state';
import type { Update } from '../engine/update';
import type { Arity, Batch } from '../input/batch';
import type { Column } from '../input/tensor';
import { savedCount, savedList, savedRecord, verify } from '../serial/saved';

/** What all the copies of a set have in common. */
interface Plan {
  /** Which state each member reads, in the order of their names. */
  readonly places: ReadonlyMap<string, number>;
  /** For each state, the members that read it. */
  readonly readers: readonly Readers[];
  /** For each state, the first column of keys that is its own. Without this they all read the same. */
  readonly firstKeys?: readonly number[];
  readonly arity: Arity;
  readonly mergeKey: string;
}

/** The states of a `MetricSet`'s members, each distinct one once. */
export class SharedStates extends State<Place<SharedStates>> {
  private constructor(
    private readonly plan: Plan,
    private readonly states: readonly State[],
  ) {
    super();
  }

  /** `members` have the class and the empty state of each member, by name. */
  static of(members: ReadonlyMap<string, { className: string; state: State }>): SharedStates {
    const states: State[] = [];
    const readers: string[][] = [];
    const known = new Map<unknown, number>();
    const places = new Map<string, number>();
    const mergeKeys: unknown[] = [];
    // Sorted, so that sets that list the same members in another order can merge.
    for (const [name, { className, state }] of [...members].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const shareKey = state.shareKey ?? state;
      if (!known.has(shareKey)) {
        known.set(shareKey, states.push(state) - 1);
        readers.push([]);
      }
      const place = known.get(shareKey) as number;
      places.set(name, place);
      readers[place].push(name);
      mergeKeys.push([name, className, state.mergeKey]);
    }
    const keys = states.reduce((most, state) => Math.max(most, state.arity.keys), 0);
    const reader = states.find((state) => !state.arity.fitsAnyInputs) ?? states[0];
    const afterUnits = states.flatMap((state) => state.arity.keysAfterUnits ?? []);
    const arity = {
      ...reader.arity,
      keys,
      isRagged: states.some((state) => state.arity.isRagged),
      hasBaseline: states.some((state) => state.arity.hasBaseline),
      keysAfterUnits: afterUnits.length > 0 ? Math.max(...afterUnits) : undefined,
    };
    return new SharedStates({ places, readers, arity, mergeKey: fingerprint(mergeKeys) }, states);
  }

  /** The same members, each with columns of keys of its own, in the order of `names`. */
  withOwnKeys(names: readonly string[]): SharedStates {
    const { places, arity, mergeKey } = this.plan;
    const firstKeys: number[] = [];
    let keys = 0;
    for (const name of names) {
      firstKeys[places.get(name) as number] = keys;
      keys += this.member(name).arity.keys;
    }
    const plan = { firstKeys, arity: { ...arity, keys }, mergeKey: `own keys ${mergeKey}` };
    return new SharedStates({ ...this.plan, ...plan }, this.states);
  }

  member(name: string): State {
    return this.states[this.plan.places.get(name) as number];
  }

  get mergeKey(): string {
    return this.plan.mergeKey;
  }

  override get arity(): Arity {
    return this.plan.arity;
  }

  override get pieceSize(): number {
    return 1 / this.states.reduce((work, state) => work + 1 / state.pieceSize, 0);
  }

  override get timings(): readonly Timing[] {
    return this.states.flatMap((state) => state.timings);
  }

  override splits(batch: Batch<Column>): boolean {
    return this.states.every((state) => state.splits(batch));
  }

  #stageEach(update: Update, stage: (state: State, readers: Readers, nth: number) => void): void {
    const outer = update.members;
    for (let i = 0; i < this.states.length; i++) {
      const readers = this.plan.readers[i];
      update.members = { readers, outer };
      stage(this.states[i], readers, i);
    }
    update.members = outer;
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    const { firstKeys } = this.plan;
    this.#stageEach(update, (state, _, nth) => {
      const own = firstKeys ? { ...batch, keys: batch.keys.slice(firstKeys[nth]) } : batch;
      state.stage(own, groups, update);
    });
  }

  /** By name, since sets whose members differ in `onInvalid` share their states differently. */
  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    this.#stageEach(update, (state, [name]) =>
      state.stageMerge(other.member(name), from, into, update),
    );
  }

  at(group: number): Place<SharedStates> {
    return { state: this, group };
  }

  skippedIn(group: number): number {
    return this.states.reduce((most, state) => Math.max(most, state.skippedIn(group)), 0);
  }

  magnitude(): number {
    return this.states.reduce((most, state) => Math.max(most, state.magnitude()), 0);
  }

  override children(): Iterable<State> {
    return this.states;
  }

  override parts(group: number): [string, Place][] {
    return this.states.map((state, i) => [`.${this.plan.readers[i][0]}`, { state, group }]);
  }

  #like(map: (state: State) => State): this {
    return new SharedStates(this.plan, this.states.map(map)) as this;
  }

  empty(): this {
    return this.#like((state) => state.empty());
  }

  override skeleton(): this {
    return this.#like((state) => state.skeleton());
  }

  /** The places are saved too, so that a later version may share states differently. */
  save(groups: GroupIds): unknown {
    return {
      places: [...this.plan.places.values()],
      states: this.states.map((state) => state.save(groups)),
    };
  }

  /** What was saved of each of this set's states. */
  savedStates(saved: unknown): unknown[] {
    const record = savedRecord(saved, 'members');
    const places = savedList(record.places, 'members').map((place) => savedCount(place, 'members'));
    const states = savedList(record.states, 'members');
    verify(
      `${places}` === `${[...this.plan.places.values()]}` && states.length === this.states.length,
      'members',
    );
    return states;
  }

  load(saved: unknown, count: number): void {
    for (const [i, each] of this.savedStates(saved).entries()) this.states[i].load(each, count);
  }
}
