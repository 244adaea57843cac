import { refusal } from '../base/errors';
import type { Timing } from '../engine/context';
import type { GroupIds, Groups } from '../engine/groups';
import { RowCounter } from '../engine/row-counter';
import { type Place, State } from '../engine/state';
import type { Update } from '../engine/update';
import { type Arity, type Batch, isEmpty, partsByRow, rowsOf } from '../input/batch';
import { shapeMismatch } from '../input/layout';
import { sizeOf } from '../input/shape';
import type { Column, Tensor } from '../input/tensor';
import { savedCounts, savedList, savedRecord, verify } from '../serial/saved';
import { FunctionMean } from '../states/function-mean';
import { type Deal, Dealing, shiftAfter } from './dealing';
import { FEWEST, FewUnits } from './few-units';
import { FoldIndex } from './fold-index';
import { Replicates } from './replicates';

interface FoldSpec extends Deal {
  readonly className: string;
  /** As in `Arity`. Undefined if rows are dealt one by one. */
  readonly keysAfterUnits: number | undefined;
}

/** All that is known of one group. */
export interface Sample {
  readonly group: number;
  readonly rows: number;
  /** Those that have rows. */
  readonly folds: number;
  readonly isLargeEnough: boolean;
  /** One for each model, the baseline first. */
  readonly models: readonly Replicates[];
}

let recent: WeakRef<WeakMap<FoldTable, Sample>> | undefined;

/** Members that share a state share its replicates, which are let go once the reading is over. */
function recentSamples(): WeakMap<FoldTable, Sample> {
  const samples = recent?.deref() ?? new WeakMap();
  if (recent?.deref() !== samples) recent = new WeakRef(samples);
  return samples;
}

/** Splits each group into folds, which are the groups of one inner state for each model. */
export class FoldTable extends State<Sample> {
  override readonly poolsParts = true;
  readonly #index = new FoldIndex();
  /** By the id of a fold. */
  readonly #rows = new RowCounter();
  readonly #units = new FewUnits();
  /** The running number of the next row, in whichever group. */
  #next = 0;

  /** A skeleton has as its `live` the table that it will join. */
  constructor(
    private readonly spec: FoldSpec,
    private readonly models: readonly State[],
    private readonly live?: FoldTable,
  ) {
    super();
    if (!live) return;
    this.#index.join(live.#index);
    this.#next = live.#next;
  }

  get #isByUnit(): boolean {
    return this.spec.keysAfterUnits !== undefined;
  }

  get #dealKey(): string {
    return `${this.models.length} ${this.spec.folds} ${this.spec.seed} ${this.#isByUnit}`;
  }

  get mergeKey(): string {
    return `Folds(${this.#dealKey} ${this.spec.className} ${this.models[0].mergeKey})`;
  }

  override get shareKey(): string | undefined {
    const { shareKey } = this.models[0];
    return shareKey && `Folds(${this.#dealKey} ${shareKey})`;
  }

  override get arity(): Arity {
    const { keysAfterUnits } = this.spec;
    return { ...this.models[0].arity, hasBaseline: this.models.length === 2, keysAfterUnits };
  }

  override get pieceSize(): number {
    return Math.min(this.models[0].pieceSize, 2 ** 20) / (2 * this.models.length);
  }

  override get timings(): readonly Timing[] {
    return this.models[0].timings;
  }

  #batchesOf<Part extends Column>({ baseline, units: _, ...batch }: Batch<Part>): Batch<Part>[] {
    if (this.models.length === 1) return [batch];
    const yPred = baseline as Part;
    const yTrue = batch.yTrue === batch.yPred ? yPred : batch.yTrue;
    return [{ ...batch, yTrue, yPred, predictsBooleans: batch.baselineIsBooleans === true }, batch];
  }

  override splits(batch: Batch<Column>): boolean {
    return this.#batchesOf(batch).every((each) => this.models[0].splits(each));
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    // Where the first axis is not one of rows, as in a `MeanTensor`, the batch is one observation.
    // A user's function is called with each fold's rows, as it is with each slice's.
    const hasRows = this.splits(batch) || this.models[0] instanceof FunctionMean;
    if (hasRows) partsByRow(batch);
    const rows = hasRows ? rowsOf(batch) : 1;
    const units = this.#isByUnit ? (batch.units as Tensor) : undefined;
    if (units && units.shape.length > 0 && units.size !== rows)
      throw refusal('ERR_SHAPE', units.name, 'one id for each row', units.showShape());
    if (this.#batchesOf(batch).every(isEmpty)) return;

    const dealing = units
      ? Dealing.byUnit(groups, this.spec, units)
      : Dealing.byRow(groups, this.spec, this.#next, rows);
    const added = new FoldIndex(this.#index);
    const folds = dealing.groupsBy((group, fold) => added.place(group, fold));
    update.pools.push([this, groups.ids]);
    this.#stageModels(batch, folds, update);
    if (units) this.#units.stage(units, groups, (group) => added.countIn(group), update);
    const { sizes } = folds.partition;
    this.#stageFolds(added, folds.ids, hasRows ? sizes : Array.from(sizes, () => 1), update);
  }

  #stageModels(batch: Batch, folds: Groups, update: Update): void {
    const { jobs } = update;
    const [first, second] = this.#batchesOf(batch).map((each, model) => {
      const start = jobs.length;
      this.models[model].stage(each, folds, update);
      return start;
    });
    if (!batch.baseline || second === undefined) return;
    const count = second - first;
    const unitsOf = (job: number): number => sizeOf(jobs[job].layout.shape);
    let areAlike = jobs.length - second === count;
    for (let i = 0; areAlike && i < count; i++) {
      areAlike = unitsOf(first + i) === unitsOf(second + i);
      update.twins.push([first + i, second + i]);
    }
    if (!areAlike) throw shapeMismatch(batch.baseline, batch.yPred);
  }

  #stageFolds(added: FoldIndex, ids: GroupIds, rows: ArrayLike<number>, update: Update): void {
    this.#rows.stage(ids, rows, update);
    update.onCommit(() => {
      this.#index.join(added);
      for (let i = 0; i < rows.length; i++) this.#next += rows[i];
      recent?.deref()?.delete(this);
    });
  }

  /** Only a skeleton has folds without rows. */
  #foldsIn(group: number): [fold: number, id: number][] {
    const all = this.#index.entriesOf(group);
    return this.live ? all.filter(([, id]) => this.#rows.of(id) > 0) : all;
  }

  #idsIn(group: number): number[] {
    return this.#foldsIn(group).map(([, id]) => id);
  }

  override rowCountOf(group: number): number {
    return this.#idsIn(group).reduce((sum, id) => sum + this.#rows.of(id), 0);
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    // A unit has one fold everywhere, and a skeleton has dealt on from where this table was.
    const keepsFolds = this.#isByUnit || other.live !== undefined;
    const added = new FoldIndex(this.#index);
    const rowsSoFar = new Map<number, number>();
    const sources: number[] = [];
    const targets: number[] = [];
    for (let i = 0; i < from.length; i++) {
      const group = into[i];
      let rows =
        rowsSoFar.get(group) ?? this.rowCountOf(group) + (this.live?.rowCountOf(group) ?? 0);
      const shift = keepsFolds ? 0 : shiftAfter(this.spec, rows);
      for (const [fold, id] of other.#foldsIn(from[i])) {
        sources.push(id);
        targets.push(added.place(group, (fold + shift) % this.spec.folds));
        rows += other.#rows.of(id);
      }
      rowsSoFar.set(group, rows);
    }
    update.pools.push([this, into]);
    for (const [model, state] of this.models.entries())
      state.stageMerge(other.models[model], sources, targets, update);
    if (this.#isByUnit) this.#units.stageMerge(other.#units, from, into, update);
    const rows = sources.map((id) => other.#rows.of(id));
    this.#stageFolds(added, targets, rows, update);
  }

  at(group: number): Sample {
    const known = recentSamples().get(this);
    if (known?.group === group) return known;
    const ids = this.#idsIn(group);
    const rows = this.rowCountOf(group);
    const sample = {
      group,
      rows,
      folds: ids.length,
      isLargeEnough: this.#isByUnit ? this.#units.hasEnough(group) : rows >= FEWEST,
      models: this.models.map((state) => new Replicates(state, ids)),
    };
    // A window inside would move on.
    if (this.timings.length === 0) recentSamples().set(this, sample);
    return sample;
  }

  /** The models skip the same rows. */
  skippedIn(group: number): number {
    return this.#idsIn(group).reduce((sum, id) => sum + this.models[0].skippedIn(id), 0);
  }

  /** With a little room, as the folds are added up in many orders. */
  magnitude(): number {
    return (1 + 1e-9) * Math.max(...this.models.map((state) => state.magnitude()));
  }

  override children(): Iterable<State> {
    return this.models;
  }

  override parts(group: number): [string, Place][] {
    return this.#idsIn(group).flatMap((id) =>
      this.models.map((state): [string, Place] => ['', { state, group: id }]),
    );
  }

  empty(): this {
    const models = this.models.map((state) => state.empty());
    return new FoldTable(this.spec, models) as this;
  }

  override skeleton(): this {
    const models = this.models.map((state) => state.skeleton());
    return new FoldTable(this.spec, models, this) as this;
  }

  /** `counts` has the number of folds of each group. */
  save(groups: GroupIds): unknown {
    const byGroup = Array.from(groups, (group) => this.#foldsIn(group));
    const entries = byGroup.flat();
    const ids = entries.map(([, id]) => id);
    return {
      counts: Uint32Array.from(byGroup, (folds) => folds.length),
      folds: Uint32Array.from(entries, ([fold]) => fold),
      rows: this.#rows.save(ids),
      units: this.#isByUnit ? this.#units.save(groups) : null,
      models: this.models.map((state) => state.save(ids)),
    };
  }

  load(saved: unknown, count: number): void {
    const record = savedRecord(saved, 'folds');
    const counts = savedCounts(record.counts, count, 'folds');
    let total = 0;
    for (const each of counts) total += each;
    const folds = savedCounts(record.folds, total, 'folds');
    this.#rows.load(record.rows, total);
    for (const [group, size] of counts.entries()) {
      for (let nth = 0; nth < size; nth++) {
        const id = this.#index.size;
        const isNew = this.#index.place(group, folds[id]) === id;
        verify(isNew && folds[id] < this.spec.folds && this.#rows.of(id) > 0, 'fold');
        this.#next += this.#rows.of(id);
      }
    }
    if (this.#isByUnit) this.#units.load(record.units, count);
    const models = savedList(record.models, 'models');
    verify(models.length === this.models.length, 'models');
    for (const [model, state] of this.models.entries()) state.load(models[model], total);
  }
}
