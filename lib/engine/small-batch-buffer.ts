import type { LabelWatch, NumericArray } from '../../binding';
import {
  type Arity,
  type Batch,
  elementsOf,
  isInMemory,
  keysAt,
  rowsOf,
  unitsAt,
  weightsAt,
} from '../input/batch';
import { type Domain, WEIGHTS } from '../input/domains';
import { isPlainKey } from '../input/keys';
import type { Column, Tensor } from '../input/tensor';
import { isPlainUnit } from '../input/units';
import type { Context, Timing } from './context';
import { hasWarnedOfLabels } from './explain';
import { HeldColumn, type Part } from './held-column';
import { HeldColumns } from './held-columns';
import { HeldKeys } from './held-keys';
import type { Job } from './reduce';
import type { Update } from './update';

/** In elements. Copying a larger batch costs more than its own update does. */
const LARGEST_BATCH = 2048;

/** The buffer is full when it has both so many batches like the latest and so many elements. */
const BATCHES = 8;
const LEAST_BUFFERED = 8192;
export const MOST_BUFFERED = BATCHES * LARGEST_BATCH;

/** In batches. */
const LONGEST_PAUSE = 64;

const UNWATCHED: Record<LabelWatch, Domain> = {
  negative: { low: 0, high: Infinity, expected: '' },
  outsideUnit: { low: 0, high: 1, expected: '' },
  notBinary: { low: 0, high: 1, whole: true, expected: '' },
};

/** Labels that cause a warning go in at once, so that it is not late. */
function labelDomainsOf({ layout, reducer: { checks } }: Job): Domain[] {
  const decoded = layout.decoding?.labels?.domain;
  if (decoded) return [decoded];
  const isWatched = checks.watchLabels && !hasWarnedOfLabels();
  return isWatched ? [checks.labels, UNWATCHED[checks.watchLabels]] : [checks.labels];
}

const predictionDomainOf = ({ layout, reducer }: Job): Domain =>
  layout.decoding?.predictions?.domain ?? reducer.checks.predictions;

/** Not `batch[part]`, which V8 looks up in a table. */
const partOf = (batch: Batch, part: Part): Tensor =>
  (part === 'yPred'
    ? batch.yPred
    : part === 'yTrue'
      ? batch.yTrue
      : part === 'baseline'
        ? batch.baseline
        : batch.sampleWeight) as Tensor;

/** The predictions come first. */
function columnsLike(batch: Batch, jobs: readonly Job[], arity: Arity): HeldColumn[] {
  const { yTrue, yPred, baseline, sampleWeight } = batch;
  const labels = jobs.flatMap(labelDomainsOf);
  const scores = jobs.map(predictionDomainOf).concat(yTrue === yPred ? labels : []);
  const last = weightsAt(arity) - 1;
  const columns = [new HeldColumn('yPred', last, yPred, scores)];
  if (baseline) columns.push(new HeldColumn('baseline', last - 1, baseline, scores));
  if (yTrue !== yPred) columns.push(new HeldColumn('yTrue', last - columns.length, yTrue, labels));
  if (sampleWeight) columns.push(new HeldColumn('sampleWeight', last + 1, sampleWeight, [WEIGHTS]));
  return columns;
}

/**
 * Joins small batches into one, since taking a batch into a state costs far more than a few rows
 * do. It stands in front of the state, which therefore needs no second way in.
 *
 * A batch is held only if it is sure to be accepted: it has the form of one that just was, belongs
 * to the same step of every window, and has only values that need no refusal, skip or warning.
 */
export class SmallBatchBuffer {
  isOpen = false;
  #columns = new HeldColumns([]);
  readonly #keys: HeldKeys[] = [];
  readonly #units: HeldKeys | undefined;
  readonly #weightsAt: number;
  #context: Context | undefined;
  #predictsBooleans: boolean | undefined;
  #isWeighted = false;
  #rows = 0;
  /** The batches that have gone in by themselves since one was held. */
  #missed = 0;
  #nextTry = 2;

  /** `onFull` drains the buffer, and may reopen it. */
  constructor(
    private readonly arity: Arity,
    private readonly timings: readonly Timing[],
    private readonly onFull: () => void,
  ) {
    this.#weightsAt = weightsAt(arity);
    if (arity.keysAfterUnits !== undefined) this.#units = new HeldKeys('units', isPlainUnit);
  }

  static suits(batch: Batch<Column>): batch is Batch {
    if (!isInMemory(batch) || elementsOf(batch) > LARGEST_BATCH) return false;
    return (
      batch.yTrue.isPlain &&
      batch.yPred.isPlain &&
      (batch.baseline?.isPlain ?? true) &&
      !batch.baselineIsBooleans
    );
  }

  /**
   * May open the buffer to batches like one that `update` has just taken in. That costs about as
   * much as an update, and is in vain if the state is read after each, so it is tried less and less
   * often while no batch is held.
   */
  expect(batch: Batch, { jobs, context }: Update): void {
    if (++this.#missed < this.#nextTry) return;
    this.#nextTry = this.#missed + Math.min(this.#missed, LONGEST_PAUSE);
    this.#columns = new HeldColumns(columnsLike(batch, jobs, this.arity), this.#columns);
    while (this.#keys.length < batch.keys.length) this.#keys.push(new HeldKeys('keys', isPlainKey));
    this.#predictsBooleans = batch.predictsBooleans;
    this.#isWeighted = batch.sampleWeight !== undefined;
    this.#context = context;
    this.isOpen = true;
  }

  /** As `takes`, if the inputs are flat typed arrays. Reading those would take longer than this. */
  takesAsTheyAre(args: readonly unknown[], context: Context | undefined): boolean {
    if (!this.#isOpenAt(context) || this.#predictsBooleans) return false;
    const { list } = this.#columns;
    if (!this.#isWeighted && args.length > this.#weightsAt && args[this.#weightsAt] != null)
      return false;
    const first = args[list[0].argument];
    const rows = ArrayBuffer.isView(first) ? (first as NumericArray).length : 0;
    for (let i = 0; i < list.length; i++) {
      if (!list[i].fitsAsItIs(args[list[i].argument], rows)) return false;
    }
    if (!this.#makesRoom(rows)) return false;
    for (let i = 0; i < list.length; i++)
      list[i].write(args[list[i].argument] as NumericArray, this.#rows, this.#rows + rows);
    return this.#keeps(rows, args);
  }

  /** Holds a batch, whose keys are the first of `args`. False if it has to go in by itself. */
  takes(inputs: Batch<Column>, args: readonly unknown[], context: Context | undefined): boolean {
    if (!this.#isOpenAt(context) || !isInMemory(inputs) || inputs.baselineIsBooleans) return false;
    if (inputs.predictsBooleans !== this.#predictsBooleans) return false;
    if ((inputs.sampleWeight !== undefined) !== this.#isWeighted) return false;
    const { list } = this.#columns;
    const rows = rowsOf(inputs);
    for (let i = 0; i < list.length; i++) {
      if (!list[i].fits(partOf(inputs, list[i].part), rows)) return false;
    }
    if (!this.#makesRoom(rows)) return false;
    for (let i = 0; i < list.length; i++)
      list[i].write(partOf(inputs, list[i].part).data, this.#rows, this.#rows + rows);
    return this.#keeps(rows, args);
  }

  #makesRoom(rows: number): boolean {
    const { width } = this.#columns;
    const size = rows * width;
    if (size === 0 || size > LARGEST_BATCH) return false;
    const most = Math.max(LEAST_BUFFERED, BATCHES * size);
    if (this.#rows * width + size > most) this.onFull();
    this.#columns.reserve(this.#rows + rows, Math.floor(most / width));
    return this.isOpen;
  }

  /** Checks the rows that have just been written, and adds their keys. */
  #keeps(rows: number, args: readonly unknown[]): boolean {
    const first = this.#rows;
    if (!this.#columns.allowRows(first, first + rows)) return false;
    if (this.#units && !this.#units.write(args[unitsAt(this.arity)], first, rows)) return false;
    for (let level = 0; level < this.#keys.length; level++) {
      if (!this.#keys[level].write(args[keysAt(this.arity, level)], first, rows)) return false;
    }
    this.#rows += rows;
    this.#missed = 0;
    this.#nextTry = 1;
    return true;
  }

  #isOpenAt(context: Context | undefined): boolean {
    return this.isOpen && (!context || this.#isSameTime(context));
  }

  #isSameTime(context: Context): boolean {
    const own = this.#context as Context;
    return this.timings.every(
      (timing) =>
        context.clockStep(timing) === own.clockStep(timing) &&
        context.rowStep(timing) === own.rowStep(timing),
    );
  }

  /** Closes the buffer and gives what it held, which is valid until it takes more. */
  drain(): { batch: Batch; context: Context } | undefined {
    const rows = this.#rows;
    this.#rows = 0;
    this.isOpen = false;
    if (rows === 0) return undefined;
    const held = (wanted: Part): Tensor | undefined =>
      this.#columns.list.find(({ part }) => part === wanted)?.tensor(rows);
    const yPred = held('yPred') as Tensor;
    const batch = {
      yTrue: held('yTrue') ?? yPred,
      yPred,
      sampleWeight: held('sampleWeight'),
      keys: this.#keys.map((keys) => keys.tensor(rows)),
      predictsBooleans: this.#predictsBooleans,
      baseline: held('baseline'),
      baselineIsBooleans: false,
      units: this.#units?.tensor(rows),
    };
    return { batch, context: this.#context as Context };
  }

  reopen(): void {
    this.isOpen = true;
  }
}
