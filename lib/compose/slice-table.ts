import { ValueError } from '../base/errors';
import type { Arity, Batch } from '../input/batch';
import { keyAt, readKey, type SliceKey } from '../input/keys';
import type { Column } from '../input/tensor';
import { savedList, savedRecord, verify } from '../serial/saved';
import { isEmpty } from '../states/leaf';
import { type Commit, commitAll, NO_CHANGE, State, stageInPieces } from '../states/state';
import { forEachGroup, groupingOf } from './group-rows';
import type { Composite, Part } from './shapes';

export const OVERFLOW: unique symbol = Symbol.for('streamscore.overflow');

export type Place = SliceKey | typeof OVERFLOW;

/** Elements are sorted by key in a copy, so this bounds the memory that an update needs. */
const SORTED_AT_ONCE = 2 ** 20;

/** A state for each key, up to a cap, and one more for all keys past it. */
export class SliceTable extends State implements Composite {
  readonly slices = new Map<Place, State>();
  /** How many of this table's keys its base lacks. */
  #added = 0;
  #takenInBase = 0;

  /** A draft has as its `base` the table that it will join, and shares that table's cap. */
  constructor(
    readonly template: State,
    readonly className: string,
    readonly maxSlices: number,
    private readonly base?: SliceTable,
  ) {
    super();
  }

  get meaning(): string {
    return `Sliced(${this.className} ${this.template.meaning})`;
  }

  get skipped(): number {
    return [...this.slices.values()].reduce((sum, slice) => sum + slice.skipped, 0);
  }

  override get arity(): Arity {
    const { keys, inputs } = this.template.arity;
    return { keys: keys + 1, inputs };
  }

  override get pieceSize(): number {
    return Math.min(this.template.pieceSize, 2 ** 20) / 4;
  }

  override splits(batch: Batch<Column>): boolean {
    return this.template.splits(batch);
  }

  *parts(): Generator<Part> {
    for (const slice of this.slices.values()) yield ['', slice];
  }

  get #taken(): number {
    const { base } = this;
    if (base && base.#taken !== this.#takenInBase) {
      // Another update has reached the base meanwhile, perhaps with some of the same keys.
      this.#takenInBase = base.#taken;
      this.#added = [...this.slices.keys()].filter(
        (key) => key !== OVERFLOW && !base.#find(key),
      ).length;
    }
    return this.#added + this.#takenInBase;
  }

  #find(place: Place): State | undefined {
    return this.slices.get(place) ?? (this.base ? this.base.#find(place) : undefined);
  }

  #placeOf(key: Place, reserved = 0): Place {
    return this.#taken + reserved < this.maxSlices || this.#find(key) ? key : OVERFLOW;
  }

  #newSlice(place: Place): State {
    return this.#find(place)?.draft() ?? this.template.empty();
  }

  #insert(place: Place, slice: State): void {
    if (place !== OVERFLOW && !this.#find(place)) this.#added++;
    this.slices.set(place, slice);
  }

  /** Stages a change to a slice, which joins the table only if that is committed. */
  #stageIn(place: Place, stage: (slice: State) => Commit): Commit {
    const slice = this.slices.get(place) ?? this.#newSlice(place);
    return commitAll([stage(slice), () => this.#insert(place, slice)]);
  }

  stage(batch: Batch): Commit {
    const [keys, ...innerKeys] = batch.keys;
    if (keys.shape.length > 0) return stageInPieces(this, batch, SORTED_AT_ONCE);
    if (isEmpty(batch)) return NO_CHANGE;
    return this.#stageIn(this.#placeOf(keyAt(keys, 0)), (slice) =>
      slice.stage({ ...batch, keys: innerKeys }),
    );
  }

  #sliceFor(key: SliceKey): State {
    const place = this.#placeOf(key);
    if (!this.slices.has(place)) this.#insert(place, this.#newSlice(place));
    return this.slices.get(place) as State;
  }

  override fill(batch: Batch): void {
    const [keys, ...innerKeys] = batch.keys;
    const unsliced = { ...batch, keys: innerKeys };
    if (keys.shape.length === 0) {
      if (!isEmpty(batch)) this.#sliceFor(keyAt(keys, 0)).fill(unsliced);
      return;
    }
    const route = (key: SliceKey): State => this.#sliceFor(key);
    try {
      if (this.template.fillGroups(unsliced, () => groupingOf(batch, route))) return;
      forEachGroup(
        batch,
        route,
        (slice, rows) => slice.fill(rows),
        // Inner keys are served in order of arrival, and some states must see a batch whole.
        innerKeys.length > 0 || !this.splits(batch),
      );
    } catch (error) {
      // The error points into the sorted rows. The unsorted ones give it again, with the caller's index.
      if (error instanceof ValueError) this.template.empty().fill(unsliced);
      throw error;
    }
  }

  stageMerge(other: this): Commit {
    const commits: Commit[] = [];
    let overflow: State | undefined;
    let reserved = 0;
    for (const [key, slice] of other.slices) {
      if (this.#placeOf(key, reserved) === OVERFLOW) {
        overflow ??= this.#newSlice(OVERFLOW);
        overflow.stageMerge(slice)();
      } else {
        if (!this.#find(key)) reserved++;
        commits.push(this.#stageIn(key, (own) => own.stageMerge(slice)));
      }
    }
    if (overflow) commits.push(this.#stageIn(OVERFLOW, (own) => own.stageMerge(overflow)));
    return commitAll(commits);
  }

  empty(): this {
    return new SliceTable(this.template, this.className, this.maxSlices) as this;
  }

  override draft(): this {
    return new SliceTable(this.template, this.className, this.maxSlices, this) as this;
  }

  reset(): void {
    this.slices.clear();
    this.#added = 0;
  }

  /** The overflow slice has the key null. */
  save(): unknown {
    return Array.from(this.slices, ([key, slice]) => ({
      key: key === OVERFLOW ? null : key,
      state: slice.save(),
    }));
  }

  load(saved: unknown): void {
    for (const entry of savedList(saved, 'slices')) {
      const { key, state } = savedRecord(entry, 'slice');
      const place = key === null ? OVERFLOW : readKey(key, 'a key');
      verify(!this.slices.has(place) && this.#placeOf(place) === place, 'slice');
      const slice = this.template.empty();
      slice.load(state);
      this.#insert(place, slice);
    }
  }
}
