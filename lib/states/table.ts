import { refusal, showShape } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { checkLimit, LIMITS } from '../base/limits';
import { memoized } from '../base/memo';
import { type Cells, Moves } from '../cells/cells';
import { type GroupIds, type Groups, type Reached, ROOT } from '../engine/groups';
import type { Amounts, StoredSums } from '../engine/reduce';
import type { Reducer } from '../engine/reducer';
import { RowCounter } from '../engine/row-counter';
import { rowsByGroup } from '../engine/rows-by-group';
import { MOST_BUFFERED } from '../engine/small-batch-buffer';
import { State } from '../engine/state';
import type { Update } from '../engine/update';
import { type Batch, isEmpty } from '../input/batch';
import type { Layout } from '../input/layout';
import { refuseRagged } from '../input/ragged';
import { type Shape, sameShape, sizeOf } from '../input/shape';
import { savedCount, savedCounts, savedList, savedRecord, verify } from '../serial/saved';

export interface TableSpec {
  readonly skipInvalid: boolean;
  /** The extent, if the options fix it in advance. */
  readonly extent?: Shape | undefined;
  readonly advice?: string | undefined;
}

/** How a table takes one batch. */
export interface Plan {
  readonly reducer: Reducer;
  readonly layout: Layout;
  readonly extent?: Shape;
  /** Divides the sums. */
  readonly divisor?: number;
  /** Called when the amounts are committed, for a table that numbers its cells in its own way. */
  adapt?(amounts: Amounts): Amounts;
}

const NO_EXTENT: Shape = [];

/** An error's advice is no part of what is computed. */
const describe = memoized(({ skipInvalid: _, extent: __, advice: ___, ...rest }: TableSpec) =>
  fingerprint(rest),
);

function divide({ memory, first, length }: StoredSums, divisor: number): void {
  const sums = new Float64Array(memory, 8 * first, length);
  for (let i = 0; i < length; i++) sums[i] /= divisor;
}

/**
 * A state that a native reduction fills, with the cells of all its groups together.
 *
 * A group's extent is the part of a batch's shape that its size depends on, such as the number of
 * labels. Its first batch fixes that, and gives it a slot for each element of the extent.
 */
export abstract class Table<
  Spec extends TableSpec = TableSpec,
  Memory extends Cells = Cells,
  Reading = unknown,
> extends State<Reading> {
  /** By group. Those that have had no rows are missing. */
  readonly #firstSlots: number[] = [];
  readonly #extents: Shape[] = [];
  readonly #skipped: number[] = [];
  readonly #rows = new RowCounter();
  #slots = 0;
  /** In a skeleton, the extents of the live table, so that a misfit is blamed on the batch. */
  #awaited: readonly Shape[] | undefined;

  constructor(
    readonly spec: Spec,
    readonly cells: Memory,
  ) {
    super();
  }

  /** Undefined if the batch holds nothing to count. */
  protected abstract plan(batch: Batch, groups: GroupIds, update: Update): Plan | undefined;

  /** The length of an extent, or undefined if it may be any. */
  protected get extentRank(): number | undefined {
    return 0;
  }

  /** Throws if a group would be too large. */
  protected checkExtent(_extent: Shape): void {}

  get mergeKey(): string {
    return this.constructor.name + describe(this.spec);
  }

  override get shareKey(): string | undefined {
    return `${this.mergeKey} ${this.spec.skipInvalid} ${this.spec.extent}`;
  }

  protected extentOf(group: number): Shape | undefined {
    return this.#extents[group] ?? this.spec.extent;
  }

  /** The nth slot of a group; -1 if it has had no rows. */
  protected slotOf(group: number, nth = 0): number {
    const first = this.#firstSlots[group];
    return first === undefined ? -1 : first + nth;
  }

  hasRows(group?: number): boolean {
    return group === undefined ? this.#slots > 0 : this.slotOf(group) >= 0;
  }

  skippedIn(group: number): number {
    return this.#skipped[group] ?? 0;
  }

  override rowCountOf(group: number): number {
    return this.#rows.of(group);
  }

  magnitude(): number {
    return this.cells.magnitude();
  }

  override extents(group?: number): Iterable<Shape> {
    if (this.extentRank === 0) return [];
    const shapes = group === undefined ? this.#extents : [this.#extents[group]];
    return new Set(shapes.filter((shape) => shape?.length));
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    if (isEmpty(batch)) return;
    if (!this.arity.isRagged) refuseRagged(batch);
    let slots = this.#slots;
    if (this.splits(batch)) {
      slots += this.#stageJob(batch, groups.reached, update);
    } else {
      update.isRepeatable = false;
      for (const [group, rows] of rowsByGroup(batch, groups))
        slots += this.#stageJob(rows, { ids: [group], grouping: undefined }, update);
    }
    this.cells.reserve(slots);
    this.#rows.stage(groups.ids, groups.partition.sizes, update);
  }

  /** Gives the number of slots that it will add. */
  #stageJob(batch: Batch, { ids, grouping }: Reached, update: Update): number {
    const plan = this.plan(batch, ids, update);
    if (!plan) return 0;
    const { reducer, layout, extent = NO_EXTENT, divisor = 1 } = plan;
    const size = sizeOf(extent);
    let added = 0;
    for (let i = 0; i < ids.length; i++) {
      if (this.#firstSlots[ids[i]] === undefined) added += size;
    }
    if (this.extentRank !== 0) {
      this.#checkFit(extent, ids, batch);
      if (added > 0) update.extents.push([this.mergeKey, extent]);
    }
    const mayGrow =
      ids !== ROOT && !this.cells.hasRoomFor(this.#slots + added + MOST_BUFFERED * size);
    if (mayGrow || reducer.checks.otherFault || layout.sideInput) update.isRepeatable = false;
    const commit = (amounts: Amounts): void =>
      this.#add(plan.adapt?.(amounts) ?? amounts, ids, extent, divisor);
    update.jobs.push({ reducer, layout, grouping, commit, members: update.members });
    return added;
  }

  #checkFit(extent: Shape, ids: GroupIds, { yPred }: Batch): void {
    for (let i = 0; i < ids.length; i++) {
      const expected = this.extentOf(ids[i]) ?? this.#awaited?.[ids[i]];
      if (!expected || sameShape(extent, expected)) continue;
      throw refusal(
        'ERR_SHAPE',
        yPred.name,
        `of a shape that ends in ${showShape(expected)}, like the metric's state`,
        yPred.showShape(),
      );
    }
    this.checkExtent(extent);
  }

  #add(amounts: Amounts, ids: GroupIds, extent: Shape, divisor: number): void {
    const { sums, skipped } = amounts;
    const size = sizeOf(extent);
    const moves = Moves.withRoomFor(ids.length);
    for (let i = 0; i < ids.length; i++) {
      moves.push(this.#claim(ids[i], extent), i * size, size);
      if (skipped) this.#skip(ids[i], skipped[i]);
    }
    if (sums && divisor !== 1) divide(sums, divisor);
    this.cells.add(amounts, moves);
  }

  #claim(group: number, extent: Shape): number {
    if (this.#firstSlots[group] === undefined) {
      this.#firstSlots[group] = this.#slots;
      if (this.extentRank !== 0) this.#extents[group] = extent;
      this.#slots += sizeOf(extent);
    }
    return this.#firstSlots[group];
  }

  #skip(group: number, count: number): void {
    if (count > 0) this.#skipped[group] = this.skippedIn(group) + count;
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const coming: Shape[] = [];
    let slots = this.#slots;
    let noted = NO_EXTENT;
    for (let i = 0; i < from.length; i++) {
      const isEmpty = other.#firstSlots[from[i]] === undefined;
      const extent = other.extentOf(from[i]) ?? NO_EXTENT;
      if (isEmpty && extent === NO_EXTENT) continue;
      const own = this.extentOf(into[i]) ?? coming[into[i]] ?? extent;
      if (!sameShape(extent, own)) {
        const [expected, received] = [own, extent].map(showShape);
        throw refusal(
          'ERR_MERGE',
          'the state to merge',
          `of shape ${expected}`,
          `shape ${received}`,
        );
      }
      if (isEmpty) continue;
      if (this.#firstSlots[into[i]] === undefined && !coming[into[i]]) slots += sizeOf(extent);
      coming[into[i]] = extent;
      if (!sameShape(extent, noted)) update.extents.push([this.mergeKey, extent]);
      noted = extent;
    }
    this.cells.reserve(slots);
    this.#rows.stageMerge(other.#rows, from, into, update);
    update.onCommit(() => {
      this.#merge(other, from, into);
      if (update.purpose === 'pool') this.cells.settle?.();
    });
  }

  #merge(other: this, from: GroupIds, into: GroupIds): void {
    const moves = Moves.withRoomFor(from.length);
    for (let i = 0; i < from.length; i++) {
      const source = other.#firstSlots[from[i]];
      if (source === undefined) continue;
      const extent = other.#extents[from[i]] ?? NO_EXTENT;
      moves.push(this.#claim(into[i], extent), source, sizeOf(extent));
      this.#skip(into[i], other.skippedIn(from[i]));
    }
    if (moves.length > 0) this.cells.merge(other.cells, moves);
  }

  empty(): this {
    return new (this.constructor as new (spec: Spec) => this)(this.spec);
  }

  override skeleton(): this {
    const skeleton = this.empty();
    skeleton.#awaited = this.#extents;
    return skeleton;
  }

  /** `shapes` lists the distinct extents, and `shapeOf` counts them from 1; 0 is a group with none. */
  save(groups: GroupIds): unknown {
    const known = new Map<string, number>();
    const shapes: Shape[] = [];
    const slots: number[] = [];
    const shapeOf = Uint32Array.from(groups, (group) => {
      const first = this.#firstSlots[group];
      if (first === undefined) return 0;
      const extent = this.#extents[group] ?? NO_EXTENT;
      for (let nth = 0, size = sizeOf(extent); nth < size; nth++) slots.push(first + nth);
      if (!known.has(`${extent}`)) known.set(`${extent}`, shapes.push(extent));
      return known.get(`${extent}`) as number;
    });
    if (slots.length === 0) return null;
    const skipped = Float64Array.from(groups, (group) => this.skippedIn(group));
    return {
      shapes,
      shapeOf,
      skipped: skipped.some(Boolean) ? skipped : null,
      rows: this.#rows.save(groups),
      cells: this.cells.save(new Uint32Array(slots)),
    };
  }

  load(saved: unknown, count: number): void {
    if (saved === null) return;
    const record = savedRecord(saved, 'state');
    const shapes = savedList(record.shapes, 'shapes').map((shape) => this.#savedExtent(shape));
    const skipped = record.skipped === null ? [] : savedCounts(record.skipped, count, 'skipped');
    for (const [group, nth] of savedCounts(record.shapeOf, count, 'shapes').entries()) {
      verify(nth <= shapes.length, 'shape');
      if (nth === 0) continue;
      this.#claim(group, shapes[nth - 1]);
      this.#skip(group, skipped[group] ?? 0);
    }
    this.#rows.load(record.rows, count);
    this.cells.load(record.cells, this.#slots);
  }

  #savedExtent(saved: unknown): Shape {
    const shape = savedList(saved, 'shape').map((length) => savedCount(length, 'shape'));
    checkLimit('the rank of a state', shape.length, LIMITS.rank);
    verify(!shape.includes(0) && shape.length === (this.extentRank ?? shape.length), 'shape');
    verify(sameShape(shape, this.spec.extent ?? shape), 'shape');
    this.checkExtent(shape);
    return shape;
  }
}
