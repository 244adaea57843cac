import { refusal } from '../base/errors';
import type { Timing } from '../engine/context';
import { type GroupIds, Groups } from '../engine/groups';
import { RowCounter } from '../engine/row-counter';
import { type Place, State } from '../engine/state';
import type { Update } from '../engine/update';
import { type Arity, type Batch, isEmpty, partsByRow, rowsOf } from '../input/batch';
import { keyAt, MISSING, readKey } from '../input/keys';
import type { Column } from '../input/tensor';
import { savedCounts, savedList, savedRecord, verify } from '../serial/saved';
import { type AnySliceName, OVERFLOW, SliceIndex } from './slice-index';

export interface SliceSpec {
  readonly className: string;
  readonly maxSlices: number;
}

/** Bytes hold no symbols. */
function saveKey(name: AnySliceName): unknown {
  if (name === OVERFLOW) return null;
  return name === MISSING ? undefined : name;
}

const loadKey = (saved: unknown): AnySliceName =>
  saved === null ? OVERFLOW : readKey(saved ?? null, 'a key');

/** Splits each group by key, up to a cap. Its slices are the groups of one inner state. */
export class SliceTable extends State<Place<SliceTable>> {
  index = new SliceIndex();
  readonly #rows = new RowCounter();

  constructor(
    private readonly spec: SliceSpec,
    readonly inner: State,
  ) {
    super();
  }

  get mergeKey(): string {
    return `Sliced(${this.spec.className} ${this.inner.mergeKey})`;
  }

  override get arity(): Arity {
    const { arity } = this.inner;
    return { ...arity, keys: arity.keys + 1 };
  }

  override get pieceSize(): number {
    return Math.min(this.inner.pieceSize, 2 ** 20) / 4;
  }

  override get timings(): readonly Timing[] {
    return this.inner.timings;
  }

  override splits(batch: Batch<Column>): boolean {
    return this.inner.splits(batch);
  }

  rowsIn(slice: number): number {
    return this.#rows.of(slice);
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    const keys = batch.keys[0];
    if (keys.shape.length > 0) {
      partsByRow(batch);
      if (keys.data.length !== rowsOf(batch))
        throw refusal('ERR_SHAPE', keys.name, 'one key for each row', keys.showShape());
    }
    if (isEmpty(batch)) return;

    const isOneKey = keys.data.length === 1;
    const partition = isOneKey ? groups.partition : groups.partition.splitBy(keys);
    const added = new SliceIndex(this.index);
    const ids: number[] = [];
    for (let part = 0; part < partition.sizes.length; part++) {
      const group = groups.ids[isOneKey ? part : partition.parents[part]];
      const key = keyAt(keys, isOneKey ? 0 : partition.firstRows[part]);
      ids.push(added.place(group, key, this.spec.maxSlices));
    }
    this.inner.stage({ ...batch, keys: batch.keys.slice(1) }, new Groups(partition, ids), update);
    this.#stageIndex(added, ids, partition.sizes, update);
  }

  #stageIndex(added: SliceIndex, ids: GroupIds, rows: ArrayLike<number>, update: Update): void {
    update.addsKeys ||= added.size > 0;
    this.#rows.stage(ids, rows, update);
    update.onCommit(() => {
      this.index.join(added);
      for (let i = 0; i < ids.length; i++) {
        if (this.index.nameOf(ids[i]) === OVERFLOW) update.context.hasOverflowed = true;
      }
    });
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const cap = update.purpose === 'summary' ? Infinity : this.spec.maxSlices;
    const added = new SliceIndex(this.index);
    const sources: number[] = [];
    const targets: number[] = [];
    for (let i = 0; i < from.length; i++) {
      for (const slice of other.index.idsIn(from[i])) {
        // Only a skeleton has slices without rows.
        if (other.rowsIn(slice) === 0) continue;
        sources.push(slice);
        targets.push(added.place(into[i], other.index.nameOf(slice), cap));
      }
    }
    this.inner.stageMerge(other.inner, sources, targets, update);
    const rows = sources.map((slice) => other.rowsIn(slice));
    this.#stageIndex(added, targets, rows, update);
  }

  at(group: number): Place<SliceTable> {
    return { state: this, group };
  }

  skippedIn(group: number): number {
    return this.index.idsIn(group).reduce((sum, slice) => sum + this.inner.skippedIn(slice), 0);
  }

  magnitude(): number {
    return this.inner.magnitude();
  }

  override children(): Iterable<State> {
    return [this.inner];
  }

  override parts(group: number): [string, Place][] {
    return this.index.idsIn(group).map((slice) => ['', { state: this.inner, group: slice }]);
  }

  empty(): this {
    return new SliceTable(this.spec, this.inner.empty()) as this;
  }

  override skeleton(): this {
    const skeleton = new SliceTable(this.spec, this.inner.skeleton());
    skeleton.index = this.index.copy();
    return skeleton as this;
  }

  /** `counts` has the number of slices of each group. */
  save(groups: GroupIds): unknown {
    const byGroup = Array.from(groups, (group) => this.index.idsIn(group));
    const slices = byGroup.flat();
    const names = slices.map((slice) => this.index.nameOf(slice));
    return {
      counts: Uint32Array.from(byGroup, (ids) => ids.length),
      keys: names.map(saveKey),
      rows: this.#rows.save(slices),
      inner: this.inner.save(slices),
    };
  }

  load(saved: unknown, count: number): void {
    const record = savedRecord(saved, 'slices');
    const keys = savedList(record.keys, 'slices');
    this.#rows.load(record.rows, keys.length);
    for (const [group, slices] of savedCounts(record.counts, count, 'slices').entries()) {
      for (let nth = 0; nth < slices; nth++) {
        const slice = this.index.size;
        const name = loadKey(keys[slice]);
        const isNew = this.index.place(group, name, this.spec.maxSlices) === slice;
        verify(isNew && (name === OVERFLOW || this.index.nameOf(slice) !== OVERFLOW), 'slice');
        verify(this.rowsIn(slice) !== 0, 'slice');
      }
    }
    verify(this.index.size === keys.length, 'slices');
    this.inner.load(record.inner, keys.length);
  }
}
