import { refusal, show } from '../base/errors';
import type { GroupIds, Groups } from '../engine/groups';
import { type Place, State } from '../engine/state';
import type { Update } from '../engine/update';
import type { Batch } from '../input/batch';
import { bookOf, type ClassName, idsUpTo } from '../input/class-names';
import { holdsText } from '../input/equality';
import { holdsIdsOfRows } from '../input/layout';
import { isString } from '../input/lists';
import { sameShape } from '../input/shape';
import { savedRecord } from '../serial/saved';
import { ClassSums, type ClassSumsSpec, type ClassTotals } from './class-sums';
import type { PairTable } from './confusion-counts';
import { CLASS_IDS } from './confusion-layout';
import { FoundClasses, pairTableFor } from './found-classes';

export interface AllTotals {
  readonly classes: readonly ClassName[];
  readonly totals: readonly ClassTotals[];
}

const FORM = {
  ...CLASS_IDS,
  advice: "For one score a label, set average: 'binary'.",
};

/** Whether the predictions are rows of scores, and not classes. */
export function predictsRows(batch: Batch): boolean {
  const { yTrue, yPred } = batch;
  if (yPred.shape.length < 2 || holdsText(yPred)) return false;
  return sameShape(yTrue.shape, yPred.shape) || yPred.shape.at(-1) !== 1 || holdsIdsOfRows(batch);
}

/**
 * The totals of each class, from batches of either form. Rows of scores are summed by column, and
 * predicted classes are counted in pairs, which costs nothing for the classes that a row lacks.
 */
export class ClassCounts extends State<AllTotals> {
  private constructor(
    readonly columns: ClassSums,
    readonly pairs: PairTable,
  ) {
    super();
    if (pairs instanceof FoundClasses) pairs.elsewhere = columns;
  }

  static of(spec: ClassSumsSpec): ClassCounts {
    const { labels, skipInvalid, extent } = spec;
    const pairs = pairTableFor({
      classes: extent?.[0] ?? null,
      labels,
      scores: null,
      form: FORM,
      skipInvalid,
    });
    return new ClassCounts(new ClassSums(spec), pairs);
  }

  get mergeKey(): string {
    return this.columns.mergeKey + this.pairs.mergeKey;
  }

  override get shareKey(): string | undefined {
    return this.columns.shareKey;
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    if (!predictsRows(batch)) {
      this.pairs.stage(batch, groups, update);
      return;
    }
    const [name] = this.pairs.classNames();
    if (isString(name)) {
      const { yPred } = batch;
      throw refusal(
        'ERR_TYPE',
        yPred.name,
        `names of classes, such as ${show(name)} before`,
        'rows of scores',
        'To pass both, name the columns with the option classes.',
      );
    }
    this.#noteColumns(update);
    this.columns.stage(batch, groups, update);
  }

  /** Columns that no option names are numbered classes, so no merge or window may add strings. */
  #noteColumns(update: Update): void {
    if (this.pairs instanceof FoundClasses && !this.columns.hasRows())
      update.classNames.push([this.pairs.mergeKey, [0]]);
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    if (update.isChecked && other.columns.hasRows()) this.#noteColumns(update);
    this.columns.stageMerge(other.columns, from, into, update);
    this.pairs.stageMerge(other.pairs, from, into, update);
  }

  at(group: number): AllTotals {
    const columns = this.columns.at(group);
    if (!this.pairs.hasRows(group)) {
      return {
        classes: this.columns.spec.labels.classes ?? idsUpTo(columns.length),
        totals: columns,
      };
    }
    const pairs = this.pairs.at(group);
    const { names } = pairs;
    const book = bookOf(names);
    const totals = pairs.totals.map((each) => ({ ...each }));
    // Unless the options name the columns, their names are their numbers.
    for (const [id, column] of columns.entries()) {
      const own = totals[this.columns.spec.labels.classes ? id : book.codeOf(id)];
      own.truePositives += column.truePositives;
      own.predicted += column.predicted;
      own.actual += column.actual;
    }
    return { classes: names, totals };
  }

  skippedIn(group: number): number {
    return this.columns.skippedIn(group) + this.pairs.skippedIn(group);
  }

  override rowCountOf(group: number): number {
    return this.columns.rowCountOf(group) + this.pairs.rowCountOf(group);
  }

  /** A pair counts up to three times in the totals. */
  magnitude(): number {
    return this.columns.magnitude() + 3 * this.pairs.magnitude();
  }

  override children(): Iterable<State> {
    return [this.columns, this.pairs];
  }

  override parts(group: number): [string, Place][] {
    return [['', { state: this.columns, group }]];
  }

  empty(): this {
    return new ClassCounts(this.columns.empty(), this.pairs.empty()) as this;
  }

  override skeleton(): this {
    return new ClassCounts(this.columns.skeleton(), this.pairs.skeleton()) as this;
  }

  save(groups: GroupIds): unknown {
    return { columns: this.columns.save(groups), pairs: this.pairs.save(groups) };
  }

  load(saved: unknown, count: number): void {
    const { columns, pairs } = savedRecord(saved, 'classes');
    this.columns.load(columns, count);
    this.pairs.load(pairs, count);
  }
}
